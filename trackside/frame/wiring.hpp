#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "trackside/frame/locking.hpp"
#include "trackside/watch/watch.hpp"

namespace railward::frame {

/// The inputs that close in each position. With only one, the lever is taken to stand the other way while it
/// is open; but a cut wire looks the same, so nothing is permitted on that.
struct Reeds {
    std::optional<trackside::Input> normal{};
    std::optional<trackside::Input> reversed{};
};

struct LeverAspect {
    std::vector<Setting> when;
    SignalState state;
};

struct WorkedSignal {
    SignalIndex signal{};
    std::vector<LeverAspect> aspects{};  ///< the first that fits counts; without one, Stop
};

struct WorkedPoint {
    PointIndex point{};
    Lever lever{};
    Side normal{};
};

struct Wiring {
    std::string name;
    Locking locking;
    std::map<Lever, Reeds> reeds{};
    std::vector<WorkedSignal> signals{};
    std::vector<WorkedPoint> points{};
};

Wiring read_wiring(const json::Field& file, const trackside::Site& site);

/// One for each lever that an aspect relies on and that has a single reed switch, whose welding nothing
/// shows.
std::vector<std::string> single_reed_warnings(const Wiring& wiring);

}  // namespace railward::frame
