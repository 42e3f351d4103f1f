#pragma once

#include "common/units/instant.hpp"
#include "locomotive/position/estimate.hpp"
#include "locomotive/supervision/curves.hpp"

namespace railward::supervision {

/// Compares the speed that each braking takes off with what the declared brakes should take off.
class BrakeMonitor {
public:
    struct Application {
        bool emergency = false;
        double service = 0;  ///< from 0 to 1
    };

    /// `gradient` is the mean under the train.
    void observe(Instant now, Application application, const position::Estimate& estimate, Permil gradient,
                 const Brakes& brakes);

    /// The lowest share of the declared force that has been measured, if one has fallen short.
    std::optional<double> weakness() const { return weakness_; }

private:
    struct Measurement {
        Instant last;
        Speed initial;
        Speed by_brakes{};
        Speed by_other_forces{};
    };

    bool has_settled(Instant now, Application application, const Brakes& brakes);

    Application steady_;
    Instant steady_since_;
    std::optional<Measurement> measurement_;
    std::optional<double> weakness_;
};

}  // namespace railward::supervision
