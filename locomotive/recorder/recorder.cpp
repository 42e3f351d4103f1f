#include "locomotive/recorder/recorder.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/line_file/line_file.hpp"
#include "common/store/writer.hpp"
#include "common/trip/file.hpp"
#include "locomotive/recorder/arrival_record.hpp"
#include "locomotive/recorder/cycle_record.hpp"
#include "locomotive/recorder/entries.hpp"
#include "locomotive/recorder/setup.hpp"

namespace railward::recorder {
namespace {

using Path = std::filesystem::path;

/// Each sample seals a block. Every eighth cycle leaves room for a late one, and the disk, within the second.
constexpr Seconds sample_period = 0.75_s;
/// Nearly an hour of blocks.
constexpr std::size_t most_waiting = 4096;
// Only a flood of messages reaches these two.
constexpr std::size_t most_waiting_bytes = 64 * mebibyte;
constexpr std::size_t full_block = trip::largest_block / 8;

void check_replaceable(const Path& file) {
    std::error_code absent;
    if (!exists(file, absent) || (is_regular_file(file) && is_empty(file))) {
        return;
    }
    if (is_regular_file(file)) {
        try {
            const store::Database earlier{file, trip::file_format(), store::Access::read};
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

/// Gives the file its name only once it has its tables, so that no kill can leave one that does not open.
Path made_ready(const Path& file) {
    const Path draft = file.string() + ".part";
    std::error_code shows_when_writing;
    try {
        if (!exists(file, shows_when_writing)) {
            {
                const store::Database empty{draft, trip::file_format(), store::Access::write};
            }
            std::filesystem::rename(draft, file, shows_when_writing);
        }
    } catch (const InputError& /*shows_when_writing*/) {
        std::filesystem::remove(draft, shows_when_writing);
        remove_side_files(draft);
    }
    return file;
}

/// A block on its way to the disk, counted for as long as it is in memory.
class WaitingBlock {
public:
    WaitingBlock(Bytes bytes, std::atomic<std::size_t>& total) : bytes_(std::move(bytes)), total_(&total) {
        *total_ += bytes_.size();
    }
    WaitingBlock(const WaitingBlock&) = delete;
    WaitingBlock& operator=(const WaitingBlock&) = delete;
    ~WaitingBlock() { *total_ -= bytes_.size(); }

    ByteView bytes() const { return bytes_; }

private:
    Bytes bytes_;
    std::atomic<std::size_t>* total_;
};

}  // namespace

class Recorder::Parts {
public:
    Parts(const Path& file, const Trip& trip, const Line& line)
        : line_(&line),
          provenance_(trip.provenance),
          journal_(line),
          sealer_(provenance_ ? provenance_->signer : nullptr),
          draft_(trip.pace == Pace::simulated ? std::make_unique<Draft>(file) : nullptr),
          writer_(draft_ ? draft_->path() : made_ready(file), trip::file_format(), most_waiting) {
        trip::Header header = header_of(trip, line);
        std::vector<trip::Record> pieces;
        if (provenance_) {
            pieces = trip::line_records(line_to_text(line));
            // Packing a large line puts off the first cycle, whose UTC the header is to give.
            header.started_ms += draft_ ? 0 : (steady_now().microseconds - asked_.microseconds) / 1000;
        }
        add(trip::to_record(header));
        seal();
        for (trip::Record& piece : pieces) {
            add(std::move(piece));
            seal();
        }
    }

    std::vector<Event> record(const Cycle& cycle) {
        if (!began_) {
            begin(cycle.now);
        }
        now_ = cycle.now;
        if (provenance_) {
            add_exchange(cycle);
        }
        std::vector<Event> events = journal_.observe(cycle);
        if (!events.empty() || now_ >= next_sample_) {
            next_sample_ = now_ + sample_period;
            add_sample(cycle, events);
            seal();
        }
        return events;
    }

    bool fault() const { return lost_.records > 0 || !writer_.trouble().empty(); }

    void finish() {
        // A log that lacks its last records must look cut off.
        if (lost_.records > 0) {
            writer_.finish();
            refuse("the last {} records of the trip are lost; check the trip folder's disk", lost_.records);
        }
        add({trip::Kind::end, time_of(now_)});
        writer_.finish(to_store(sealer_.seal(open_)));
        if (draft_) {
            draft_->publish();
        }
    }

private:
    std::int64_t time_of(Instant instant) const {
        return instant.microseconds - began_.value_or(now_).microseconds;
    }

    void begin(Instant now) {
        began_ = next_sample_ = now;
        if (provenance_) {
            const std::string json = to_json(Setup{provenance_->settings, provenance_->epoch, now}).compact();
            add({trip::Kind::settings, 0, {json.begin(), json.end()}});
        }
    }

    void add_exchange(const Cycle& cycle) {
        if (cycle.exchange == nullptr) {
            throw std::logic_error{"a cycle of a signed trip came without its inputs"};
        }
        for (const locomotive::Arrival& arrival : cycle.exchange->arrivals) {
            add(to_record(arrival, time_of(arrival.at)));
            if (open_bytes_ > full_block) {
                seal();
            }
        }
        add({trip::Kind::cycle, time_of(now_), cycles_.write(cycle)});
    }

    void add_sample(const Cycle& cycle, std::vector<Event> events) {
        const bool after_loss = lost_.records > 0 || lost_.samples > 0;
        const bool with_train =
            after_loss || std::ranges::count(events, EventKind::train_data, &Event::kind) > 0;
        if (after_loss) {
            // Whoever drives now may have signed on among what was lost.
            if (!cycle.driver.empty()) {
                events.insert(events.begin(),
                              {{}, EventKind::driver, std::string{cycle.driver}, "A driver is signed on"});
            }
            events.insert(
                events.begin(),
                {{},
                 EventKind::records_lost,
                 std::to_string(lost_.samples),
                 fmt::format("{} samples before this one were lost, with all that came between them: "
                             "the disk had failed",
                             lost_.samples)});
        }
        for (trip::Record& record :
             records_of(trip::nearest_ms(time_of(now_)), cycle, events, with_train, *line_)) {
            add(std::move(record));
        }
    }

    void add(trip::Record record) {
        constexpr std::size_t framing = 16;
        open_bytes_ += record.payload.size() + framing;
        open_.push_back(std::move(record));
    }

    store::Writer::Record to_store(Bytes block) {
        return [waiting = std::make_shared<WaitingBlock>(std::move(block), waiting_bytes_)](
                   store::Database& database) { trip::append_block(database, waiting->bytes()); };
    }

    /// A block that finds no room is taken back, so that the chain goes on unbroken with word of the loss.
    void seal() {
        const std::vector<trip::Record> records = std::exchange(open_, {});
        open_bytes_ = 0;
        trip::Sealer advanced = sealer_;
        store::Writer::Record block = to_store(advanced.seal(records));
        if (draft_) {
            writer_.put(std::move(block));
        } else if ((began_ && waiting_bytes_ > most_waiting_bytes) || !writer_.offer(std::move(block))) {
            lost_.records +=
                records.size() - std::ranges::count(records, trip::Kind::gap, &trip::Record::kind);
            lost_.samples += std::ranges::count(records, trip::Kind::sample, &trip::Record::kind);
            add(trip::gap_record(time_of(now_), lost_.records));
            cycles_ = {};
            return;
        }
        sealer_ = advanced;
        lost_.records = 0;
        // The event that tells of a loss comes only with a sample.
        if (std::ranges::count(records, trip::Kind::sample, &trip::Record::kind) > 0) {
            lost_.samples = 0;
        }
    }

    struct Loss {
        std::size_t records = 0;
        std::size_t samples = 0;
    };

    Instant asked_ = steady_now();
    const Line* line_;
    std::optional<Provenance> provenance_;
    Journal journal_;
    CycleWriter cycles_;
    trip::Sealer sealer_;
    std::vector<trip::Record> open_;
    std::size_t open_bytes_ = 0;
    std::atomic<std::size_t> waiting_bytes_ = 0;
    std::unique_ptr<Draft> draft_;
    store::Writer writer_;
    std::optional<Instant> began_;
    Instant now_;
    Instant next_sample_;
    Loss lost_;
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
