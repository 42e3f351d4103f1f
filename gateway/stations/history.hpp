#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/json/value.hpp"
#include "common/store/database.hpp"

// What the archive knows of a station, as the depot's API gives it.
namespace railward::stations {

/// Up to but without its end.
struct Period {
    std::int64_t from_ms = 0;
    std::int64_t to_ms = 0;
};

struct StoredStation {
    std::int64_t id = 0;
    std::string name;
    std::optional<std::int64_t> last_event_ms;
};

struct StoredRelay {
    std::int64_t id = 0;
    std::string name;
};

inline constexpr std::size_t most_events_in_an_answer = 200'000;

std::optional<StoredStation> find_station(const store::Database& archive, std::string_view name);
/// All of them, or the one of that name.
std::vector<StoredRelay> relays_of(const store::Database& archive, const StoredStation& station,
                                   const std::optional<std::string>& name = std::nullopt);

json::Value station_list(const store::Database& archive);

/// As its unit described it at that time, with any other relays that a logger has reported.
json::Value description_at(const store::Database& archive, const StoredStation& station, std::int64_t at_ms);
/// Changes whenever `description_at` does.
std::string edition_at(const store::Database& archive, const StoredStation& station, std::int64_t at_ms);

/// For each relay and witness, its state as the period begins and its events in it. Refuses too many.
json::Value traces(const store::Database& archive, const std::vector<StoredRelay>& relays, Period period);

/// The least, median and greatest pick-up time in each step of the period that has any.
json::Value pick_ups(const store::Database& archive, const StoredRelay& relay, Period period,
                     std::int64_t step_ms);

/// A JSON list of the newest of those that were open at some time in the period.
std::string alarms_during(const store::Database& archive, const StoredStation& station, Period period);

}  // namespace railward::stations
