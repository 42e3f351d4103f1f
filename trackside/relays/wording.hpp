#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/records/alarm.hpp"
#include "trackside/relays/reading.hpp"
#include "trackside/relays/station.hpp"

// Every alarm of a relay interlocking, in the words that a technician reads.
namespace railward::relays::wording {

using records::Alarm;

struct Suspect {
    Contact contact;
    bool should_be_made = false;
};

/// How a relay differs from the replica.
struct Difference {
    enum class Kind : std::uint8_t { stuck, moved, moved_briefly };

    SensedIndex relay = 0;
    Kind kind = Kind::stuck;
    bool should_be_up = false;
    std::int64_t at_ms = 0;
    std::vector<Suspect> suspects;  ///< in the order in which to check them
};

Alarm wrong_relay(const Station& station, const Difference& difference);
Alarm chatter(const Station& station, SensedIndex relay, const std::vector<Suspect>& suspects);
Alarm bobbing(const Station& station, SensedIndex track, bool showed_clear, Seconds lasted);
Alarm slow_point(const Station& station, const WatchedPoint& point, SensedIndex left_from);
Alarm undetected_point(const Station& station, const WatchedPoint& point);
Alarm point_detected_both_ways(const Station& station, const WatchedPoint& point);
Alarm creeping(const Station& station, SensedIndex relay, Seconds at_first, Seconds lately, int weeks);

Alarm node_silent(const Station& station, SensedIndex index, Seconds patience);
Alarm node_out_of_band(const Station& station, SensedIndex index, const Reading& reading);
Alarm node_frozen(const Station& station, SensedIndex index, const Reading& reading);
Alarm node_patchy(const Station& station, SensedIndex index, Seconds gap);
Alarm nodes_patchy(const Station& station, std::size_t patchy, std::size_t all);
Alarm nodes_silent(const Station& station, std::size_t silent, std::size_t all);
Alarm contacts_patchy(const Station& station, Seconds gap);
Alarm contacts_unreadable(const Station& station);

}  // namespace railward::relays::wording
