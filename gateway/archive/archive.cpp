#include "gateway/archive/archive.hpp"

#include "common/base/error.hpp"
#include "common/telegram/messages.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> archive_migrations();
}

namespace railward::gateway {
namespace {

KnownLines by_fingerprint(std::vector<Line> lines) {
    KnownLines known;
    for (Line& line : lines) {
        const telegram::Fingerprint fingerprint = telegram::fingerprint(line);
        known.insert_or_assign(fingerprint, std::move(line));
    }
    return known;
}

}  // namespace

store::Format archive_format() {
    return {"archive", 0x52574152 /* RWAR */, embedded::archive_migrations()};
}

void Archive::Gap::operator()(store::Database& database) const {
    database.run("INSERT INTO gaps (from_ms, to_ms, telegrams) VALUES (?, ?, ?)",
                 {from_ms, to_ms, telegrams});
}

Archive::Archive(const std::filesystem::path& file, std::vector<Line> lines, std::size_t most_waiting)
    : lines_(by_fingerprint(std::move(lines))), writer_(file, archive_format(), most_waiting) {
    if (const std::string trouble = writer_.trouble(); !trouble.empty()) {
        throw InputError{trouble};
    }
}

void Archive::add(std::shared_ptr<const Bytes> telegram, std::int64_t received_ms) {
    const std::optional<telegram::Envelope> envelope = telegram::peek(*telegram);
    if (!envelope || envelope->kind == telegram::Kind::train_report) {
        return;
    }
    const bool accepted = writer_.offer([telegram = std::move(telegram), received_ms, gap = gap_,
                                         &lines = lines_](store::Database& database) {
        if (gap) {
            (*gap)(database);
        }
        store_changes(database, *telegram, received_ms, lines);
    });
    if (accepted) {
        gap_.reset();
    } else {
        const Gap so_far = gap_.value_or(Gap{.from_ms = received_ms});
        gap_ = {so_far.from_ms, received_ms, so_far.telegrams + 1};
    }
}

void Archive::finish() {
    writer_.finish(gap_ ? store::Writer::Record{*gap_} : nullptr);
}

}  // namespace railward::gateway
