#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "trackside/ladder/engine.hpp"
#include "trackside/relays/sensors.hpp"
#include "trackside/relays/wording.hpp"

namespace railward::relays {

/// Runs the station's logic from the buttons and the field inputs, and compares each relay with it.
///
/// Wherever a relay has a sensor, its contacts in the replica follow the real relay. So the relays behind a
/// wrong one are expected to do just what they really do, lags never add up, and there is no step to lose.
/// A move that nothing called for is kept from the replica until it has been judged: otherwise a relay that
/// holds itself up would excuse its own fall.
class Replica {
public:
    Replica(std::shared_ptr<const Station> station, Instant now);

    void step(const Moment& moment, const Sensors& sensors, Findings& findings);

    /// The alarm that says the relay is wrong, while it has not proven itself mended.
    const std::optional<records::Alarm>& alarm(SensedIndex relay) const {
        return lamps_[relay].wrong.alarm();
    }
    bool should_be_up(SensedIndex relay) const { return lamps_[relay].wanted_up; }
    /// Raises an alarm from before a restart.
    void recall(SensedIndex relay, records::Alarm alarm, bool wanted_up, Findings& findings);

    struct PickUp {
        SensedIndex relay = 0;
        Seconds took;
    };
    /// Those that the last step could time.
    const std::vector<PickUp>& pick_ups() const { return pick_ups_; }

private:
    struct Relay {
        RelayState seen = RelayState::unknown;
        std::uint32_t lapses = 0;
        bool is_taken_up = false;  ///< how its contacts stand in the replica
        Instant taken_at;
        Instant moved_at{INT64_MIN};  ///< if it has been seen to
        bool is_called_up = false;

        std::optional<Instant> differs_since;  ///< while it is called to move
        std::optional<Instant> last_called;    ///< to move from where it stands
        std::optional<Instant> overdue_at;     ///< its window ran out; sensors have yet to bear that out

        unsigned blind_spots = 0;  ///< it, and those before it, that are unknown or chatter
        Instant doubted_until;     ///< its timers may be out of step
        bool is_in_step = false;   ///< so is what it may remember unseen
        Instant excused_until;
        SensedIndex excused_by = 0;  ///< which has just moved and come back

        bool is_held_back() const { return seen != RelayState::unknown && seen != state_of(is_taken_up); }
    };
    struct Lamps {
        wording::Difference overdue;
        AlarmLamp wrong;
        bool wanted_up = false;
        std::optional<Instant> mended_at;
        AlarmLamp chatter;
        Tally stray_moves;
    };
    /// What one step works with.
    struct Step {
        const Moment& moment;
        const Sensors& sensors;
        Findings& findings;
    };

    void notice(const Step& step, SensedIndex index);
    void notice_move(const Step& step, SensedIndex index);
    void notice_return(const Step& step, SensedIndex index);
    void compare(const Step& step, SensedIndex index);
    void judge_move(const Step& step, SensedIndex index);
    void judge_delay(const Step& step, SensedIndex index);
    void watch_mending(const Step& step, SensedIndex index);
    void record_expected(const Step& step, VariableId variable, bool is_up);

    void take(const Step& step, SensedIndex index);
    void doubt(SensedIndex relay, Instant now);
    void blind(SensedIndex index, bool is_blind, Instant now);
    bool is_judged(SensedIndex relay, Instant now) const;
    bool awaits_earlier_move(const Step& step, SensedIndex index) const;
    bool is_cause_ruled_out(const Step& step, SensedIndex index) const;
    void count_stray_move(const Step& step, SensedIndex index);
    void blame(const Step& step, const wording::Difference& difference);
    wording::Difference describe(const Step& step, SensedIndex relay, wording::Difference::Kind kind,
                                 Instant at) const;
    std::vector<wording::Suspect> suspects(SensedIndex relay) const;

    std::shared_ptr<const Station> station_;
    ladder::Engine engine_;
    std::vector<Relay> relays_;  ///< by `SensedIndex`, buttons and inputs too
    std::vector<Lamps> lamps_;
    std::vector<VariableId> unsensed_;  ///< the Booleans that only the replica knows
    std::vector<RelayState> recorded_;  ///< as expected, by variable
    std::vector<PickUp> pick_ups_;
};

}  // namespace railward::relays
