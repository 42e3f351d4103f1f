#include "common/release/line_store.hpp"

#include "common/base/durable.hpp"
#include "common/base/error.hpp"
#include "common/line_file/line_file.hpp"
#include "common/log/log.hpp"

namespace railward::release {
namespace {

constexpr std::string_view taken_up = "release";
constexpr std::string_view waiting = "waiting";

bool is_absent(const std::filesystem::path& file) {
    std::error_code unreadable;
    return status(file, unreadable).type() == std::filesystem::file_type::not_found;
}

}  // namespace

LineStore::LineStore(const std::filesystem::path& installed, std::filesystem::path folder)
    : folder_(std::move(folder)), in_force_(std::make_shared<Line>(read_line_file(installed))) {
    if (const LineData& data = in_force_->data(); data.owner) {
        lineage_ = lineage_of(data.name, *data.owner);
    }
    if (!lineage_ || is_absent(file(taken_up))) {
        return;
    }
    try {
        const Release received = read_release(file(taken_up));
        if (received.heading.revision > in_force_->data().revision) {
            in_force_ = std::make_shared<Line>(open(received, file(taken_up).string()));
        }
    } catch (const InputError& error) {
        refuse("{}. Or else install the present revision as {}, and remove this one", error.what(),
               installed.string());
    }
}

std::filesystem::path LineStore::file(std::string_view extension) const {
    return folder_ / fmt::format("{:016x}.{}", static_cast<std::uint64_t>(lineage_.value()), extension);
}

void LineStore::start(const std::function<void(const Line&)>& begin) {
    try {
        if (take_up(begin)) {
            log::info("revision {} of the line data is taken up", in_force_->data().revision);
            return;
        }
    } catch (const InputError& error) {
        log::error("{}. Revision {} of the line data stays in force.", error.what(),
                   in_force_->data().revision);
    }
    begin(*in_force_);
}

bool LineStore::take_up(const std::function<void(const Line&)>& begin) {
    if (!lineage_ || is_absent(file(waiting))) {
        return false;
    }
    const std::string origin = file(waiting).string();
    const Release release = read_release(origin);
    if (release.heading.revision <= in_force_->data().revision) {
        return false;
    }
    check_succession(release.heading, in_force_->data(), origin);
    on_trial_ = std::make_shared<Line>(open(release, origin));
    unfit_ = release.heading.revision;
    begin(*on_trial_);
    std::error_code failure;
    if (rename(file(waiting), file(taken_up), failure); failure) {
        refuse("{}: cannot be renamed ({}); check its disk", origin, failure.message());
    }
    sync_folder_of(origin);
    unfit_.reset();
    in_force_ = std::move(on_trial_);
    return true;
}

void LineStore::keep_waiting(const Release& release) const {
    write_release(file(waiting), release);
}

}  // namespace railward::release
