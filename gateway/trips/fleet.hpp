#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gateway/archive/changes.hpp"

// What many trips say together. Each function takes the time from `from_ms` up to `to_ms`, in UTC since 1970.
namespace railward::trips {

struct WarnedSignal {
    std::string line;  ///< its name
    std::string name;
    std::string id{};  ///< empty unless the gateway has the line's data
    /// Without that data, where the trains were.
    std::optional<GeoPoint> at{};
    std::int64_t warnings = 0;  ///< approaches with a warning or a brake
    std::int64_t brakes = 0;
    std::int64_t last_ms = 0;
    std::int64_t last_trip = 0;
    std::int64_t last_at_ms = 0;  ///< within that trip
};

/// The most warned first.
std::vector<WarnedSignal> warned_signals(const store::Database& archive, const gateway::KnownLines& lines,
                                         std::int64_t from_ms, std::int64_t to_ms);

struct PoorPlace {
    GeoPoint at;
    std::int64_t passages = 0;
    std::int64_t no_link = 0;  ///< of those passages
    std::int64_t no_gnss = 0;
};

/// Every square of 200 m in which a train lacked either. It counts whole days.
std::vector<PoorPlace> poor_places(const store::Database& archive, std::int64_t from_ms, std::int64_t to_ms);

}  // namespace railward::trips
