#pragma once

#include <array>
#include <vector>

#include "tools/simulator/train/rolling_stock.hpp"

namespace railward::simulator {

/// The brake pipe and the cylinders. A change of pressure travels along the train, and each part's cylinders
/// then fill or empty at their own pace.
class AirBrake {
public:
    AirBrake(const RollingStock& stock, Metres length, Seconds time_step);

    /// As if `service` had been applied for a long time.
    void settle_at(double service);
    /// `service` is from 0 to 1.
    void step(double service, bool vented);

    /// As a share of the full emergency force.
    double force() const { return force_; }

private:
    struct Pipe {
        double service = 0;
        bool vented = false;
    };
    struct Part {
        std::size_t steps_behind = 0;
        double cylinder = 0;
    };

    double service_share_;
    double emergency_fill_;  ///< these three, in each step
    double service_fill_;
    double release_;
    std::vector<Pipe> history_;
    std::size_t newest_ = 0;
    std::array<Part, 5> parts_{};
    double force_ = 0;
};

}  // namespace railward::simulator
