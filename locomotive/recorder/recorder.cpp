#include "locomotive/recorder/recorder.hpp"

#include <unistd.h>

#include <algorithm>

#include "common/base/error.hpp"
#include "locomotive/recorder/tables.hpp"

namespace railward::recorder {
namespace {

using Path = std::filesystem::path;

/// Leaves room for a late cycle within the second.
constexpr Seconds sample_period = 0.7_s;
/// Three quarters of an hour of samples.
constexpr std::size_t most_waiting = 4096;

void check_replaceable(const Path& file) {
    std::error_code absent;
    if (!exists(file, absent) || (is_regular_file(file) && is_empty(file))) {
        return;
    }
    if (is_regular_file(file)) {
        try {
            const store::Database earlier{file, trip_format(), store::Access::read};
            if (earlier.query("SELECT 1 FROM trip WHERE simulated").next()) {
                return;
            }
        } catch (const InputError& error) {
            refuse("{}: is not replaced, so choose another name ({})", file.string(), error.what());
        }
    }
    refuse("{}: is not the log of a simulated trip and is not replaced; choose another name", file.string());
}

void remove_side_files(const Path& file) {
    for (const char* ending : {"-wal", "-shm"}) {
        std::error_code absent;
        std::filesystem::remove(file.string() + ending, absent);
    }
}

/// Where a simulation writes until it has succeeded.
class Draft {
public:
    explicit Draft(const Path& file)
        : file_(file), path_(fmt::format("{}.{}.part", file.string(), getpid())) {
        check_replaceable(file);
    }
    Draft(const Draft&) = delete;
    Draft& operator=(const Draft&) = delete;
    ~Draft() {
        std::error_code absent;
        std::filesystem::remove(path_, absent);
        remove_side_files(path_);
    }

    const Path& path() const { return path_; }

    void publish() const {
        remove_side_files(file_);
        std::filesystem::rename(path_, file_);
    }

private:
    Path file_;
    Path path_;
};

}  // namespace

class Recorder::Parts {
public:
    Parts(const Path& file, const Trip& trip, const Line& line)
        : line_(&line),
          journal_(line),
          draft_(trip.pace == Pace::simulated ? std::make_unique<Draft>(file) : nullptr),
          writer_(draft_ ? draft_->path() : file, trip_format(), most_waiting) {
        store(trip_record(trip, line));
    }

    std::vector<Event> record(const Cycle& cycle) {
        began_ = began_.value_or(cycle.now);
        at_ = cycle.now - *began_;
        std::vector<Event> events = journal_.observe(cycle);
        if (!events.empty() || at_ >= next_sample_) {
            next_sample_ = at_ + sample_period;
            store_cycle(cycle, events);
        }
        return events;
    }

    bool fault() const { return lost_ > 0 || !writer_.trouble().empty(); }

    void finish() {
        // A log that lacks its last records must look cut off.
        writer_.finish(lost_ == 0 ? end_record(at_) : nullptr);
        if (lost_ > 0) {
            refuse("the last {} records of the trip are lost; check the trip folder's disk", lost_);
        }
        if (draft_) {
            draft_->publish();
        }
    }

private:
    bool store(store::Writer::Record record) {
        if (draft_) {
            writer_.put(std::move(record));
            return true;
        }
        return writer_.offer(std::move(record));
    }

    void store_cycle(const Cycle& cycle, std::vector<Event> events) {
        const bool with_train =
            lost_ > 0 || std::ranges::count(events, EventKind::train_data, &Event::kind) > 0;
        if (lost_ > 0) {
            events.insert(events.begin(),
                          {at_, EventKind::records_lost, std::to_string(lost_),
                           fmt::format("{} records before this one were lost: the disk had failed", lost_)});
        }
        lost_ = store(cycle_record(at_, cycle, std::move(events), with_train, *line_)) ? 0 : lost_ + 1;
    }

    const Line* line_;
    Journal journal_;
    std::unique_ptr<Draft> draft_;
    store::Writer writer_;
    std::optional<Instant> began_;
    Seconds at_;
    Seconds next_sample_;
    std::size_t lost_ = 0;
};

Recorder::Recorder(const Path& file, const Trip& trip, const Line& line)
    : parts_(std::make_unique<Parts>(file, trip, line)) {}
Recorder::~Recorder() = default;

std::vector<Event> Recorder::record(const Cycle& cycle) {
    return parts_->record(cycle);
}

bool Recorder::fault() const {
    return parts_->fault();
}

void Recorder::finish() {
    parts_->finish();
}

}  // namespace railward::recorder
