#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/line/line.hpp"
#include "locomotive/train/train_data.hpp"

// Finds what is legal in a line file, but unsafe or unlikely on a railway.
namespace railward::line_check {

struct Settings {
    std::optional<TrainData> train{};
    Seconds safety_time = 10_s;  ///< from a crossing's being closed to the train's arrival
    Seconds age_limit = 6_s;     ///< the locomotives': for so long a failure can go unnoticed
};

/// A length that falls short.
struct Shortfall {
    Metres has;
    Metres needs;  ///< infinite if the brakes cannot stop the train there
};

struct Warning {
    std::string subject;  ///< the id of the crossing, signal or track
    std::string text;     ///< what is wrong, and the remedy
    std::optional<Shortfall> shortfall{};
    std::string_view check{};
    GeoPoint at{};
};

struct Report {
    std::vector<Warning> warnings;
    std::vector<std::string_view> skipped;  ///< the checks that need a train, if none was given
};

Report check(const Line& line, const Settings& settings);

}  // namespace railward::line_check
