#pragma once

#include "tools/simulator/crossing/barrier.hpp"
#include "trackside/crossing/controller.hpp"

namespace railward::simulator {

/// Ways in which the equipment of a `DrivenCrossing` can fail. The lamps are those of the first road signal.
enum class Failure : std::uint8_t {
    power,
    mains,
    system,
    barrier_circuit,
    insulation,
    barrier_drive,
    slow_barrier,
    alarm_relay,
    stuck_alarm,
    red_1,
    red_2,
    white,
    filament,
};
constexpr auto names_of(Failure /*tag*/) {
    return names("power", "mains", "system", "barrier_circuit", "insulation", "barrier_drive", "slow_barrier",
                 "alarm_relay", "stuck_alarm", "red_1", "red_2", "white", "filament");
}

/// Simulated barriers and lamps that the crossing's logic drives itself. It starts at rest, at time zero.
class DrivenCrossing {
public:
    explicit DrivenCrossing(crossing::Layout layout);

    /// Lets the time pass, and then has the logic act on `inputs`.
    void step(Seconds elapsed);

    void fail(Failure failure, bool has_failed = true) {
        failures_[static_cast<std::size_t>(failure)] = has_failed;
    }

    Instant now() const { return now_; }
    const crossing::Controller& logic() const { return logic_; }
    const crossing::Outputs& outputs() const { return logic_.outputs(); }
    /// What the road sees, failures and all.
    crossing::Lights lights() const;
    bool bells() const { return outputs().bells && !has(Failure::power) && !has(Failure::alarm_relay); }

    /// The sections, points, controls and crank are the caller's to set.
    crossing::Inputs inputs;
    Barrier entry;
    Barrier exit;

private:
    bool has(Failure failure) const { return failures_[static_cast<std::size_t>(failure)]; }
    void move(Barrier& barrier, crossing::Drive drive, Seconds elapsed) const;
    void sense();

    crossing::Controller logic_;
    std::bitset<names_of(Failure{}).size()> failures_;
    Instant now_;
};

}  // namespace railward::simulator
