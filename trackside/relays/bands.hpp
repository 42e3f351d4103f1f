#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/records/relay_events.hpp"
#include "common/units/interval.hpp"
#include "trackside/relays/reading.hpp"

namespace railward::relays {

using records::RelayState;

constexpr RelayState state_of(bool is_up) {
    return is_up ? RelayState::up : RelayState::down;
}

/// For an axis on which a band sets no bounds.
inline constexpr Interval<double> any_flux{-largest_reading, largest_reading};
inline constexpr std::size_t most_bands = 16;

/// The readings that mean one state. A relay with two coils may have three bands that mean up.
struct Band {
    RelayState state = RelayState::unknown;
    std::array<Interval<double>, 3> axes{any_flux, any_flux, any_flux};

    bool holds(const Reading& reading, double slack = 0) const;
};

/// How far apart two bands are on the axis that tells them apart best. Not above 0 if they overlap.
double gap(const Band& one, const Band& other);

struct NodeBands {
    std::vector<Band> bands;
    double hysteresis = 0;  ///< how far a reading may stray from the band that it is in
    bool is_noisy = false;  ///< its readings never repeat for long, unless it has frozen
};

/// By node id.
using Calibration = std::map<std::string, NodeBands>;

/// Refuses a node whose up and down bands overlap.
Calibration read_calibration(const json::Field& root);
Calibration read_calibration_file(const std::filesystem::path& file);
json::Value to_json(const std::vector<Band>& bands);
std::string to_text(const Calibration& calibration);

}  // namespace railward::relays
