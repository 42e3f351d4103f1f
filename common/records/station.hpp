#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/base/names.hpp"
#include "common/records/rung.hpp"

// What the depot needs to draw a relay interlocking. A unit sends it each time it starts.
namespace railward::records {

/// Of a station or a variable, in bytes.
inline constexpr std::size_t longest_relay_name = 100;

enum class VariableRole : std::uint8_t {
    internal,  ///< only the replica has it, as with a timer's output
    button,    ///< on the signaller's panel
    input,     ///< from the field, such as a track relay; it drives the replica
    relay,     ///< the replica works it out, and a sensor may tell what it really does
};
constexpr auto names_of(VariableRole /*unused*/) {
    return names("internal", "button", "input", "relay");
}

struct StationVariable {
    std::string name;
    VariableRole role = VariableRole::internal;
    std::string purpose;  ///< "proves the route over point 1"
    /// The rack's row that holds it, if any. Shelves and their relays are drawn in the order of the list.
    std::string shelf;
    // How long it may lag the replica. Zero for one that is not compared.
    std::uint32_t pick_up_window_ms = 0;
    std::uint32_t drop_window_ms = 0;

    bool operator==(const StationVariable&) const = default;
};

enum class PanelShape : std::uint8_t {
    track,   ///< a line through all its spots
    signal,  ///< at its first spot, for trains that run towards its second
    point,   ///< a lamp with its label; draw its legs as tracks
    button,
    lamp,
    label,
};
constexpr auto names_of(PanelShape /*unused*/) {
    return names("track", "signal", "point", "button", "lamp", "label");
}

enum class PanelColour : std::uint8_t { dark, white, red, yellow, green, blue };
constexpr auto names_of(PanelColour /*unused*/) {
    return names("dark", "white", "red", "yellow", "green", "blue");
}

/// Rightwards and downwards. The drawing is scaled to fit; letters are 14 high, so make it about 1,000 wide.
struct PanelSpot {
    std::int32_t x = 0;
    std::int32_t y = 0;

    bool operator==(const PanelSpot&) const = default;
};

/// A colour that shows while all of `up` are up and all of `down` are down. These are variables' names.
struct PanelLight {
    PanelColour colour = PanelColour::dark;
    std::vector<std::string> up;
    std::vector<std::string> down;

    bool operator==(const PanelLight&) const = default;
};

struct PanelItem {
    PanelShape shape = PanelShape::label;
    std::string label;
    std::vector<PanelSpot> spots;  ///< one or more
    /// The first that holds gives the colour, and none leaves it dark. A track might have red while its track
    /// relay is down, then white while its locking relay is down; a signal green, then red with no condition.
    std::vector<PanelLight> lights;

    bool operator==(const PanelItem&) const = default;
};

struct Station {
    std::string name;                        ///< unique on the railway
    std::vector<StationVariable> variables;  ///< by `ladder::VariableId`
    std::vector<ladder::Rung> rungs;
    std::vector<PanelItem> panel;

    bool operator==(const Station&) const = default;
};

Bytes encode(const Station& station);
/// None if the payload is damaged or of a newer version.
std::optional<Station> decode_station(ByteView payload);

}  // namespace railward::records
