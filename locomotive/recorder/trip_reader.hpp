#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <vector>

#include "locomotive/recorder/event.hpp"

namespace railward::store {
class Database;
}

namespace railward::recorder {

/// Reads a trip log, even one that a running unit is still writing.
class TripReader {
public:
    /// Refuses a file that is no trip log, or of a newer format, with an `InputError`.
    explicit TripReader(const std::filesystem::path& file);
    TripReader(const TripReader&) = delete;
    TripReader& operator=(const TripReader&) = delete;
    ~TripReader();

    /// Those stored since the last call, in order.
    std::vector<Event> new_events();

private:
    std::unique_ptr<store::Database> database_;
    std::int64_t last_read_ = 0;
};

}  // namespace railward::recorder
