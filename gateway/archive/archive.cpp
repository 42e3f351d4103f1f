#include "gateway/archive/archive.hpp"

#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>

#include "common/base/error.hpp"
#include "common/telegram/messages.hpp"
#include "gateway/archive/alarms.hpp"
#include "gateway/archive/transit.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> archive_migrations();
}

namespace railward::gateway {
namespace {

/// Work for the archive's thread, on which another thread waits. That one owns the work, and may give up.
class Errand {
public:
    explicit Errand(const std::function<void(store::Database&)>& work) : work_(&work) {}

    void run(store::Database& database) {
        const std::scoped_lock lock{mutex_};
        if (work_ == nullptr) {
            return;
        }
        failure_ = nullptr;
        try {
            database.savepoint([&] { (*work_)(database); });
        } catch (const store::DiskError&) {
            throw;
        } catch (...) {
            failure_ = std::current_exception();
        }
    }

    void mark_done() {
        const std::scoped_lock lock{mutex_};
        is_done_ = true;
        done_.notify_one();
    }

    /// False once `writer` has trouble. Rethrows what the work threw.
    bool await(const store::Writer& writer) {
        std::unique_lock lock{mutex_};
        while (!done_.wait_for(lock, std::chrono::seconds{1}, [&] { return is_done_; })) {
            if (!writer.trouble().empty()) {
                work_ = nullptr;
                return false;
            }
        }
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        return true;
    }

private:
    std::mutex mutex_;
    std::condition_variable done_;
    const std::function<void(store::Database&)>* work_;
    std::exception_ptr failure_;
    bool is_done_ = false;
};

}  // namespace

store::Format archive_format() {
    return {"archive", 0x52574152 /* RWAR */, embedded::archive_migrations()};
}

void Archive::Gap::operator()(store::Database& database) const {
    database.run("INSERT INTO gaps (from_ms, to_ms, telegrams) VALUES (?, ?, ?)",
                 {from_ms, to_ms, telegrams});
}

Archive::Archive(const std::filesystem::path& file, std::vector<Line> lines, std::size_t most_waiting)
    : file_(file),
      newest_lines_(&lines_.emplace_back()),
      filers_{{records::Kind::alarm, file_alarm}, {records::Kind::unit_started, file_unit_start}},
      writer_(file, archive_format(), most_waiting) {
    if (const std::string trouble = writer_.trouble(); !trouble.empty()) {
        throw InputError{trouble};
    }
    for (Line& line : lines) {
        learn(std::move(line));
    }
}

void Archive::learn(Line line) {
    const telegram::Fingerprint fingerprint = telegram::fingerprint(line);
    const std::scoped_lock lock{learning_};
    KnownLines& known = lines_.emplace_back(lines());
    known.insert_or_assign(fingerprint, std::move(line));
    newest_lines_ = &known;
}

void Archive::add(std::shared_ptr<const Bytes> telegram, std::int64_t received_ms) {
    const ByteView bytes = *telegram;
    keep(bytes, received_ms, [this, telegram = std::move(telegram), received_ms](store::Database& database) {
        store_changes(database, *telegram, received_ms, lines());
    });
}

void Archive::add_for(std::string depot, std::shared_ptr<const Bytes> telegram, std::int64_t received_ms) {
    const ByteView bytes = *telegram;
    keep(bytes, received_ms,
         [depot = std::move(depot), telegram = std::move(telegram), received_ms](store::Database& database) {
             put_in_transit(database, depot, *telegram, received_ms);
         });
}

bool Archive::add_relayed(std::vector<Change> changes, std::function<void()> stored) {
    return writer_.offer(
        [this, changes = std::move(changes)](store::Database& database) {
            for (const Change& change : changes) {
                store_relayed(database, change, lines());
            }
        },
        std::move(stored));
}

void Archive::keep(ByteView telegram, std::int64_t received_ms, store::Writer::Record record) {
    const std::optional<telegram::Envelope> envelope = telegram::peek(telegram);
    if (!envelope || envelope->kind == telegram::Kind::train_report) {
        return;
    }
    const bool accepted = writer_.offer([record = std::move(record), gap = gap_](store::Database& database) {
        if (gap) {
            (*gap)(database);
        }
        record(database);
    });
    if (accepted) {
        gap_.reset();
    } else {
        const Gap so_far = gap_.value_or(Gap{.from_ms = received_ms});
        gap_ = {so_far.from_ms, received_ms, so_far.telegrams + 1};
    }
}

bool Archive::upload(Uploader from, Bytes packed, Committed committed) {
    const auto count = std::make_shared<std::optional<std::uint64_t>>();
    return writer_.offer(
        [this, count, from = std::move(from), packed = std::move(packed)](store::Database& database) {
            if (const std::optional<upload::Batch> batch = upload::unpack(packed)) {
                *count = file_batch(database, from, *batch, filers_);
            }
        },
        [count, committed = std::move(committed)] { committed(*count); });
}

void Archive::commit(const std::function<void(store::Database&)>& work) {
    const auto errand = std::make_shared<Errand>(work);
    if (!writer_.offer([errand](store::Database& database) { errand->run(database); },
                       [errand] { errand->mark_done(); }) ||
        !errand->await(writer_)) {
        throw store::DiskError{
            fmt::format("{}: the disk is full, failing or too busy, so the change may not have been stored; "
                        "look again, and repeat it if need be",
                        file_.string())};
    }
}

void Archive::finish() {
    writer_.finish(gap_ ? store::Writer::Record{*gap_} : nullptr);
}

}  // namespace railward::gateway
