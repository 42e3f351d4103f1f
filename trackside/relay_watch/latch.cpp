#include "trackside/relay_watch/latch.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <utility>

#include "common/base/descriptor.hpp"
#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/log/log.hpp"

namespace railward::relays {
namespace {

constexpr Seconds retry_period = 5_s;

bool store(const std::filesystem::path& file, const std::string& note) {
    try {
        write_file(file, note);
        // A new name outlasts a power cut only once its folder is on the disk too.
        const Descriptor folder{
            open(absolute(file).parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
        if (!folder.is_open() || fsync(folder.number()) != 0) {
            refuse("{}: its folder cannot be flushed to the disk", file.string());
        }
        return true;
    } catch (const std::exception& error) {
        log::error("{}; until it is written, a restart could lift the hold at Stop", error.what());
        return false;
    }
}

}  // namespace

Latch::Latch(std::filesystem::path file, std::string note) : file_(std::move(file)), note_(std::move(note)) {
    std::error_code unknown;
    is_set_ = is_stored_ = exists(file_, unknown) || unknown;
}

Latch::~Latch() {
    if (is_set_ && !is_stored_ && !(storing_.valid() && storing_.get())) {
        store(file_, note_);
    }
}

void Latch::keep(Instant now) {
    if (storing_.valid() && storing_.wait_for(std::chrono::seconds{0}) == std::future_status::ready) {
        is_stored_ = storing_.get();
    }
    if (is_set_ && !is_stored_ && !storing_.valid() && now >= next_try_) {
        next_try_ = now + retry_period;
        storing_ = std::async(std::launch::async, store, file_, note_);
    }
}

}  // namespace railward::relays
