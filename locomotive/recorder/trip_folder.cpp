#include "locomotive/recorder/trip_folder.hpp"

#include <algorithm>
#include <atomic>
#include <fstream>
#include <list>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/log/log.hpp"
#include "common/trip/file.hpp"
#include "common/trip/salvage.hpp"

namespace railward::recorder {
namespace {

using Path = std::filesystem::path;

/// Half a day of running.
constexpr std::uintmax_t least_free_space = 64 * mebibyte;
/// An empty file of this ending beside a log spares the radio: the log is not offered again at each start.
constexpr std::string_view archived_ending = ".archived";

Path beside(Path file, std::string_view ending) {
    return file += ending;
}

bool is_there(const Path& file) {
    std::error_code absent;
    return exists(file, absent);
}

std::uintmax_t size_on_disk(const Path& file) {
    std::uintmax_t total = 0;
    for (const Path& part : {file, beside(file, "-wal")}) {
        std::error_code absent;
        const std::uintmax_t size = file_size(part, absent);
        total += absent ? 0 : size;
    }
    return total;
}

std::int64_t number_in(const store::Database& database, std::string_view sql) {
    store::Statement row = database.query(sql);
    return row.next() ? row.integer(0) : 0;
}

bool is_numbered_in_order(const store::Database& database) {
    return trip::has_blocks(database) &&
           number_in(database, "SELECT min(id) = 0 AND max(id) + 1 = count(*) FROM blocks") == 1;
}

/// Makes one plain file of a log that was cut off, so that a copy of it lacks nothing. Its version stays.
void fold_side_files(const Path& file) {
    if (!is_there(beside(file, "-wal"))) {
        return;
    }
    try {
        store::Format format = trip::file_format();
        const auto version = number_in({file, format, store::Access::read}, "PRAGMA user_version");
        format.migrations = format.migrations.first(version);
        const store::Database folded_on_closing{file, format, store::Access::write};
    } catch (const InputError& error) {
        log::warning("{}", error.what());
    }
}

/// One log while it is uploaded. It keeps no connection open, which would hinder the running log's closing.
class OpenLog {
public:
    OpenLog(Path file, bool is_running) : file_(std::move(file)) {
        // Of version 1, or tampered with: the archive is to have that one too, as it is.
        if (!is_running && !is_numbered_in_order({file_, trip::file_format(), store::Access::read})) {
            in_memory_ = trip::read_file_blocks(file_);
        }
        header_ = trip::read_blocks(blocks(0, 0)).header;
    }

    const std::optional<trip::Header>& header() const { return header_; }
    upload::Stream stream() const { return upload::Stream{header_->epoch}; }

    std::uint64_t size() const {
        return in_memory_ ? in_memory_->size()
                          : number_in({file_, trip::file_format(), store::Access::read},
                                      "SELECT max(id) + 1 FROM blocks");
    }

    std::optional<upload::Batch> batch(std::uint64_t from, std::size_t room) const {
        upload::Batch batch{stream(), from + 1};
        for (Bytes& bytes : blocks(from, room)) {
            if (bytes.size() > records::largest_payload) {
                refuse("{}: holds a block that no unit wrote; `railward trip verify` names it",
                       file_.string());
            }
            const trip::Block block = trip::split_block(bytes);
            const std::int64_t at_us = block.records.empty() ? 0 : block.records.back().at_us;
            batch.records.push_back(
                {records::Kind::trip_block, header_->started_ms + trip::nearest_ms(at_us), std::move(bytes)});
        }
        return batch.records.empty() ? std::nullopt : std::optional{std::move(batch)};
    }

    bool ends_at(std::uint64_t count) const {
        return count > 0 && trip::read_blocks(blocks(count - 1, 0)).duration_ms;
    }

private:
    /// At least one, if there is any.
    std::vector<Bytes> blocks(std::uint64_t from, std::size_t room) const {
        std::vector<Bytes> taken;
        std::size_t filled = 0;
        const auto take = [&](Bytes block) {
            filled += block.size() + 1;
            if (taken.empty() || filled <= records::largest_payload) {
                taken.push_back(std::move(block));
            }
            return filled < std::min(room, records::largest_payload);
        };
        if (in_memory_) {
            while (from < in_memory_->size() && take((*in_memory_)[from])) {
                ++from;
            }
            return taken;
        }
        const store::Database database{file_, trip::file_format(), store::Access::read};
        store::Statement row = database.query("SELECT bytes FROM blocks WHERE id >= ? ORDER BY id", {from});
        for (bool has_room = true; has_room && row.next();) {
            has_room = take(row.bytes(0));
        }
        return taken;
    }

    Path file_;
    std::optional<std::vector<Bytes>> in_memory_;
    std::optional<trip::Header> header_;
};

struct Log {
    enum class State : std::uint8_t {
        waiting,
        archived,
        leaving,  ///< its last block is offered again: the archive may have been restored from a backup since
    };

    Path file;
    State state = State::waiting;
    std::uint64_t acknowledged = 0;
    std::optional<OpenLog> open{};
};

}  // namespace

class TripFolder::Logs {
public:
    Logs(const Path& running, std::string unit, std::uintmax_t limit)
        : folder_(absolute(running).parent_path()),
          unit_(std::move(unit)),
          limit_(limit),
          running_{absolute(running)} {}

    std::optional<upload::Batch> waiting(std::size_t room) {
        if (!listed_) {
            list();
        }
        offered_ = nullptr;
        while (Log* log = next_old_log()) {
            if (auto batch = offer_old(*log, room)) {
                offered_ = log;
                return batch;
            }
            // It is not this unit's to upload, nor to drop.
            forget(*log);
        }
        if (!running_.open || !running_.open->header()) {
            running_.open.emplace(running_.file, true);
        }
        offered_ = running_.open->header() ? &running_ : nullptr;
        return offered_ ? running_.open->batch(running_.acknowledged, room) : std::nullopt;
    }

    void archived(upload::Stream stream, std::uint64_t count) {
        Log* log = std::exchange(offered_, nullptr);
        if (log == nullptr || log->open->stream() != stream) {
            return;
        }
        log->acknowledged = count;
        if (log == &running_) {
            if (log->open->ends_at(count)) {
                mark_archived(log->file);
                all_archived_ = true;
            }
        } else if (count >= log->open->size()) {
            log->open.reset();
            if (std::exchange(log->state, Log::State::archived) == Log::State::leaving) {
                drop(*log);
            } else {
                mark_archived(log->file);
            }
        }
    }

    bool is_all_archived() const { return all_archived_; }

private:
    void list() {
        std::vector<Path> files;
        for (const auto& entry : std::filesystem::directory_iterator{folder_}) {
            if (entry.path().extension() == ".sqlite" && entry.is_regular_file() &&
                entry.path() != running_.file && trip::begins_as_trip(entry.path())) {
                files.push_back(entry.path());
            }
        }
        std::ranges::sort(files);
        for (const Path& file : files) {
            old_.push_back(
                {file, is_there(beside(file, archived_ending)) ? Log::State::archived : Log::State::waiting});
        }
        listed_ = true;
    }

    /// Making room comes first, because a full disk loses what is happening now.
    Log* next_old_log() {
        const auto first_that_is = [&](Log::State state) {
            const auto found = std::ranges::find(old_, state, &Log::state);
            return found == old_.end() ? nullptr : &*found;
        };
        if (Log* leaving = first_that_is(Log::State::leaving)) {
            return leaving;
        }
        if (Log* archived = first_that_is(Log::State::archived); archived != nullptr && needs_room()) {
            archived->state = Log::State::leaving;
            return archived;
        }
        return first_that_is(Log::State::waiting);
    }

    bool needs_room() {
        if (!old_bytes_) {
            old_bytes_ = 0;
            for (const Log& log : old_) {
                *old_bytes_ += size_on_disk(log.file);
            }
        }
        return *old_bytes_ + size_on_disk(running_.file) > limit_ ||
               space(folder_).available < least_free_space;
    }

    std::optional<upload::Batch> offer_old(Log& log, std::size_t room) {
        try {
            if (!log.open) {
                const auto& header = log.open.emplace(log.file, false).header();
                if (!header || header->unit != unit_ || header->simulated) {
                    return std::nullopt;
                }
                fold_side_files(log.file);
                old_bytes_.reset();
                log.acknowledged = log.state == Log::State::leaving ? log.open->size() - 1 : 0;
            }
            return log.open->batch(log.acknowledged, room);
        } catch (const InputError& error) {
            log::warning("a trip is not uploaded before the next start: {}", error.what());
            return std::nullopt;
        }
    }

    static void mark_archived(const Path& file) { const std::ofstream empty{beside(file, archived_ending)}; }

    void drop(const Log& log) {
        std::error_code failure;
        if (std::filesystem::remove(log.file, failure)) {
            log::info("dropped {} to make room; the archive has it", log.file.string());
            for (const std::string_view ending : names("-wal", "-shm", archived_ending)) {
                std::filesystem::remove(beside(log.file, ending), failure);
            }
        }
        forget(log);
    }

    void forget(const Log& log) {
        old_.remove_if([&](const Log& other) { return &other == &log; });
        old_bytes_.reset();
    }

    Path folder_;
    std::string unit_;
    std::uintmax_t limit_;
    Log running_;
    std::list<Log> old_;
    bool listed_ = false;
    std::optional<std::uintmax_t> old_bytes_;
    Log* offered_ = nullptr;
    std::atomic<bool> all_archived_ = false;
};

TripFolder::TripFolder(const Path& running, std::string unit, std::uintmax_t limit)
    : logs_(std::make_unique<Logs>(running, std::move(unit), limit)) {}
TripFolder::~TripFolder() = default;

std::optional<upload::Batch> TripFolder::waiting(std::size_t room) {
    return logs_->waiting(room);
}

void TripFolder::archived(upload::Stream stream, std::uint64_t count) {
    logs_->archived(stream, count);
}

bool TripFolder::is_all_archived() const {
    return logs_->is_all_archived();
}

}  // namespace railward::recorder
