#pragma once

#include "common/units/instant.hpp"
#include "locomotive/supervision/verdict.hpp"

namespace railward::supervision {

/// The latch on the EPV circuit. Only `release` closes the circuit again.
class EmergencyBrake {
public:
    /// The relay picks up, and its contact is read back, well within this time.
    static constexpr Seconds read_back_time = 1_s;

    /// The first reason is the one that is kept.
    void apply(const Target& reason);
    void release(Instant now);

    /// A circuit that opens by itself, or can no longer be seen, is latched like any other emergency brake:
    /// otherwise a unit that froze and woke again would cancel the brake that its watchdog had begun.
    Demand check_circuit(Instant now, const std::optional<CabContacts>& contacts);

    const std::optional<Target>& reason() const { return reason_; }
    bool holds_coil() const { return seen_held_ && !reason_; }

private:
    std::optional<Target> reason_;
    std::optional<Instant> released_;
    std::optional<Instant> seen_held_;
};

}  // namespace railward::supervision
