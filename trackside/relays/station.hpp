#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/calendar/timestamp.hpp"
#include "common/json/field.hpp"
#include "common/records/station.hpp"
#include "trackside/relays/circuits.hpp"

namespace railward::relays {

using records::VariableRole;

/// A place in a station's `sensed`.
using SensedIndex = std::uint32_t;

inline constexpr Seconds streaming_period = 0.0125_s;
inline constexpr std::size_t most_sensed = 8192;

/// A button or a relay that has a sensor node or a spare contact.
struct Sensed {
    VariableId variable = 0;
    VariableRole role = VariableRole::input;

    std::string node;                      ///< empty if it has a contact instead
    Seconds period = streaming_period;     ///< between the node's readings while nothing changes
    std::optional<std::uint16_t> contact;  ///< a discrete input of the I/O module
    bool is_back_contact = false;

    bool is_track_relay = false;
    Seconds pick_up_window;
    Seconds drop_window;
    std::optional<Date> fitted;  ///< when another is, what was remembered of this one is forgotten

    Feed feed;
    std::vector<SensedIndex> before;  ///< the others whose contacts are in its circuit
    std::vector<SensedIndex> behind;  ///< the other relays in whose circuits it has a contact

    Seconds window(bool to_pick_up) const { return to_pick_up ? pick_up_window : drop_window; }
};

struct WatchedPoint {
    std::string name;
    std::array<SensedIndex, 2> detection{};  ///< the relay of each end position
    Seconds longest_throw;
};

/// A relay interlocking, as docs/relays.md gives its file. It never changes once read.
struct Station {
    records::Station description;
    std::shared_ptr<const ladder::Logic> logic;
    Circuits circuits;
    std::vector<Sensed> sensed;
    std::vector<std::optional<SensedIndex>> sensor_of;  ///< by variable
    std::vector<WatchedPoint> points;

    const std::string& name(SensedIndex index) const { return logic->variables[sensed[index].variable].name; }
    bool rests_up(SensedIndex index) const { return logic->variables[sensed[index].variable].initial != 0; }
    std::optional<SensedIndex> find(std::string_view name) const;
};

std::shared_ptr<const Station> read_station_file(const std::filesystem::path& file);
/// With `logic` in place of the files that it names.
std::shared_ptr<const Station> read_station(const json::Field& root,
                                            std::shared_ptr<const ladder::Logic> logic);

}  // namespace railward::relays
