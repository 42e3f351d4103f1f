#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "common/store/database.hpp"
#include "locomotive/recorder/event.hpp"

namespace railward::recorder {

/// Reads a trip log, even one that a running unit is still writing.
class TripReader {
public:
    /// Refuses a file that is no trip log, or of a newer format, with an `InputError`.
    explicit TripReader(const std::filesystem::path& file);

    /// Those stored since the last call, in order.
    std::vector<Event> new_events();

    /// For queries on the other tables.
    const store::Database& database() const { return database_; }

private:
    std::filesystem::path file_;
    store::Database database_;
    std::int64_t last_read_ = 0;
};

}  // namespace railward::recorder
