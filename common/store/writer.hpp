#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "common/store/database.hpp"
#include "common/units/instant.hpp"

namespace railward::store {

/// Writes one database from a thread of its own. Records that the disk refuses are kept, and tried again.
class Writer {
public:
    /// Runs on the writer's thread within a transaction, and again if that fails: it must own what it stores,
    /// and change nothing but the database.
    using Record = std::function<void(Database&)>;

    /// Having one wait longer than this is a fault.
    static constexpr Seconds longest_wait = 5_s;

    /// Opens the file at once. If that fails, `trouble` says why, and it is tried again with the first
    /// record.
    Writer(std::filesystem::path file, const Format& format, std::size_t most_waiting);
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    ~Writer() { close(); }

    /// Never waits for the disk. False, and the record is lost, if too many wait already.
    /// `stored` is called on the writer's thread once the record is on the disk.
    bool offer(Record record, std::function<void()> stored = {});
    /// Waits for room. Throws an `InputError` once the disk fails.
    void put(Record record);

    /// Empty while the disk keeps up.
    std::string trouble() const;

    /// Stores what waits and then `last`, and closes the file. Throws an `InputError` if any of it is lost.
    void finish(Record last = {});

private:
    struct Job {
        Record record;
        std::function<void()> stored{};
    };

    void run();
    std::string try_to_store(const std::vector<Job>& batch);
    void close();

    std::filesystem::path file_;
    Format format_;
    std::size_t most_waiting_;
    std::optional<Database> database_;

    mutable std::mutex mutex_;  ///< never held while the disk is touched
    std::condition_variable changed_;
    std::vector<Job> waiting_;
    std::size_t unstored_ = 0;  ///< those that wait, and those in the thread's hands
    Instant last_progress_;
    std::string failure_;
    bool closing_ = false;
    std::thread thread_;
};

}  // namespace railward::store
