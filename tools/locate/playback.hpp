#pragma once

#include <optional>
#include <span>

#include "locomotive/position/installation.hpp"
#include "tools/journey/journey.hpp"

namespace railward::locate {

/// What is known of the train that made a log: no wheel, and fixes that carry their own time. The antenna
/// stands for the front.
inline constexpr position::Installation logging_receiver{
    .locomotive_length = 0_m, .antenna_from_cab_a = 0_m, .gnss_latency = 0_s};

struct Cycle {
    Instant now;
    sensors::Readings readings{};
    const journey::Epoch* epoch = nullptr;  ///< none between two epochs
};

/// Plays a log as a unit would have met it: a cycle at each epoch, and one every `period` in between.
class Playback {
public:
    Playback(std::span<const journey::Epoch> epochs, Seconds period) : left_(epochs), period_(period) {}

    /// None after the last epoch.
    std::optional<Cycle> next();

private:
    std::span<const journey::Epoch> left_;
    Seconds period_;
    std::optional<Instant> last_;
};

}  // namespace railward::locate
