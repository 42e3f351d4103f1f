#pragma once

#include "common/units/instant.hpp"
#include "locomotive/supervision/verdict.hpp"

namespace railward::supervision {

/// Compares the EPV relay's read-back with what it was told, and runs the self-test: at standstill the relay
/// must be seen up, drop when told to, and pick up again. An emergency brake and its release prove the same.
class EpvProof {
public:
    struct Circuit {
        bool energised = false;      ///< the coil, as the last cycle left it
        bool latched = false;        ///< an emergency brake is on
        std::optional<bool> closed;  ///< as read back; absent while the I/O module does not answer
    };

    /// Makes the self-test due.
    void begin_trip();
    /// In place of `check` while the unit is isolated, since the switch may bridge or starve the relay.
    void suspend(Instant now);

    /// Demands the brake while the relay is stuck closed, and when a self-test fails.
    Demand check(Instant now, const position::Motion& motion, const Circuit& circuit);

    bool opens_circuit() const { return is_testing_ && seen_ == Seen::up; }
    /// The test has moved the relay, which has not yet come back.
    bool explains_open_circuit() const { return is_testing_ && !(energised_ && has_answered_); }
    EpvRelay state() const { return is_testing_ ? EpvRelay::testing : verdict_; }

private:
    enum class Seen : std::uint8_t { nothing, up, up_then_down };

    void follow_train(Instant now, const position::Motion& motion, bool latched);
    void take_answer(Instant now);
    Demand await_answer(Instant now);
    /// Returns the brake for a self-test that this ends.
    Demand fail(EpvRelay verdict);

    EpvRelay verdict_ = EpvRelay::unproven;
    Seen seen_ = Seen::nothing;
    Instant proven_at_;
    bool is_stuck_ = false;

    bool is_under_way_ = false;  ///< on a trip that began without the test
    std::optional<Instant> standing_since_;
    bool is_called_for_ = false;
    bool is_testing_ = false;

    bool energised_ = false;
    bool has_answered_ = false;  ///< the read-back has agreed with the coil since that last changed
    Instant told_at_;
    Instant checked_at_;
    std::optional<Instant> heard_at_;
};

}  // namespace railward::supervision
