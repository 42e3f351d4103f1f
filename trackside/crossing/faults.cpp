#include "trackside/crossing/faults.hpp"

#include <algorithm>

namespace railward::crossing {
namespace {

constexpr Seconds switching_time = 0.5_s;  ///< for relays to follow one another
constexpr Seconds starting_time = 2_s;     ///< for a barrier to leave its contact at 90°
constexpr Seconds rising_time = 12_s;      ///< from 0° to past 60°
constexpr Seconds mains_dip = 5_s;
/// A supervision contact must be whole for this long again, so that a loose one is one fault and not many.
constexpr Seconds mending_time = 2_s;

}  // namespace

std::string_view meaning_of(Fault fault) {
    return names("The control system keeps the crossing from working.",
                 "The alarm or the lowering was due and did not happen.",
                 "The barrier supervision circuit is broken.", "An isolated circuit touches earth.",
                 "A section has been occupied for ten minutes with no passage.",
                 "A barrier did not reach 0° in its time, or did not stay there.",
                 "A road signal can show no red.",
                 "The mains supply is lost and the battery is running down.",
                 "A white light, one red light or a filament is out.", "The alarm runs with no cause.")
        .at(static_cast<std::size_t>(fault));
}

std::optional<Fault> Faults::gravest() const {
    const auto* const found = std::ranges::find_if(all_faults, [this](Fault fault) { return has(fault); });
    return found == all_faults.end() ? std::nullopt : std::optional{*found};
}

void Diagnosis::Symptom::follow(Instant now, bool looks_wrong, Seconds patience, bool looks_right,
                                Seconds steadiness) {
    wrong_.follow(now, looks_wrong);
    right_.follow(now, looks_right);
    is_shown_ = wrong_.has_lasted(patience) || (is_shown_ && !right_.has_lasted(steadiness));
}

Faults Diagnosis::step(Instant now, const Layout& layout, const Duty& duty, const Equipment& equipment) {
    closing_.follow(now, duty.must_close);
    follow_alarm(now, duty, equipment.alarming);
    if (layout.barriers != Barriers::none) {
        follow_lowering(now, entry_, equipment.entry, layout.pre_alarm, lowering_time);
    }
    if (layout.barriers == Barriers::doubled) {
        follow_lowering(now, exit_, equipment.exit, layout.pre_alarm + exit_delay, exit_lowering_time);
    }
    follow_lamps(now, duty, equipment);

    const auto supervise = [now](Symptom& symptom, bool is_whole, Seconds patience) {
        symptom.follow(now, !is_whole, patience, is_whole, mending_time);
    };
    supervise(system_, equipment.system_works, switching_time);
    supervise(barrier_circuit_, equipment.barrier_circuit_closed, switching_time);
    supervise(earth_, equipment.insulated, switching_time);
    supervise(filament_, equipment.filaments_whole, switching_time);
    supervise(mains_, equipment.mains_on, mains_dip);

    Faults faults;
    faults.set(Fault::system, bool{system_});
    faults.set(Fault::reliability, no_alarm_ || deaf_.any() || entry_.never_starts || exit_.never_starts);
    faults.set(Fault::barrier, bool{barrier_circuit_});
    faults.set(Fault::earthing, bool{earth_});
    faults.set(Fault::long_alarm, duty.long_alarm);
    faults.set(Fault::barrier_position, entry_.ends_late || exit_.ends_late);
    faults.set(Fault::road_signal, bool{no_red_});
    faults.set(Fault::low_voltage, bool{mains_});
    faults.set(Fault::lamp, one_red_ || no_white_ || filament_);
    faults.set(Fault::operation, bool{needless_alarm_});
    return faults;
}

void Diagnosis::forget_timing() {
    closing_.end();
    for (Lowering* side : {&entry_, &exit_}) {
        side->was_up = false;
        side->moving.end();
    }
}

void Diagnosis::follow_alarm(Instant now, const Duty& duty, bool is_alarming) {
    needless_alarm_.follow(now, is_alarming && !duty.may_alarm, lag_ + rising_time, !is_alarming);
    silent_.follow(now, duty.must_close && !is_alarming);
    if (silent_.has_lasted(lag_ + switching_time)) {
        no_alarm_ = has_failed_this_time_ = true;
        deaf_ |= duty.coming;
    }
    // An alarm that starts late, or for something else, does not show that an approach is heard again.
    has_failed_this_time_ &= duty.must_close;
    answered_.follow(now, duty.must_close && is_alarming && !has_failed_this_time_);
    if (answered_.has_lasted(mending_time)) {
        no_alarm_ = false;
        if (!answered_.has_lasted(2 * mending_time) && duty.coming.count() == 1) {
            deaf_ &= ~duty.coming;
        }
    }
}

void Diagnosis::follow_lowering(Instant now, Lowering& side, const BarrierContacts& contacts,
                                Seconds starts_after, Seconds allowed) {
    const bool is_down = contacts.down && !contacts.up;
    side.moving.follow(now, closing_.is_on() && !contacts.up && (side.was_up || side.moving.is_on()));
    side.was_up = contacts.up;
    side.travel.reset();
    if (is_down && side.moving.is_on()) {
        side.travel = side.moving.length();
        side.moving.end();
    }

    const Seconds due = starts_after + lag_;
    side.never_starts.follow(now, contacts.up && closing_.has_lasted(due), starting_time,
                             closing_.is_on() && !contacts.up);
    // Only a whole travel that was timed shows that a slow barrier has been mended.
    const bool is_late = side.moving.has_lasted(allowed) || closing_.has_lasted(due + allowed);
    side.ends_late.follow(now, is_late && !is_down && !contacts.up, lag_,
                          side.travel && *side.travel <= allowed);
    if (side.travel > allowed) {
        side.ends_late.show();
    }
}

void Diagnosis::follow_lamps(Instant now, const Duty& duty, const Equipment& equipment) {
    const auto all = [&](auto shows) { return std::ranges::all_of(equipment.road_signals, shows); };
    const bool is_red = equipment.alarming && !duty.out_of_use;
    const bool is_white = !equipment.alarming && !duty.out_of_use;
    const bool shows_red = all([](const RoadSignal& signal) { return signal.shows_red(); });
    const bool shows_both = all([](const RoadSignal& signal) { return signal.red_1 && signal.red_2; });
    const bool reds_agree = all([](const RoadSignal& signal) { return signal.red_1 == signal.red_2; });
    const bool shows_white = all([](const RoadSignal& signal) { return signal.white; });
    no_red_.follow(now, is_red && !shows_red, lag_ + red_period, is_red && shows_red);
    one_red_.follow(now, is_red && !reds_agree, lag_ + red_period, is_red && shows_both);
    no_white_.follow(now, is_white && !shows_white, lag_ + white_period, is_white && shows_white);
}

}  // namespace railward::crossing
