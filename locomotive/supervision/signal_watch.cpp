#include "locomotive/supervision/signal_watch.hpp"

#include <algorithm>
#include <utility>

namespace railward::supervision {
namespace {

/// The tail is followed by the odometer alone, which may count too much.
constexpr double odometer_allowance = 1.05;

template <class Items, class Predicate>
void drop_if(Items& items, Predicate predicate) {
    items.erase(std::remove_if(items.begin(), items.end(), predicate), items.end());
}

}  // namespace

SignalWatch::Passed SignalWatch::watch(const Surroundings& around, const Journey& journey, Outlook& outlook) {
    Passed passed;
    const bool located = around.estimate.state == position::State::located;
    for (const Sighting& sighting : outlook.signals) {
        Seen& seen = memory_of(sighting);
        // A signal without a unit is the driver's alone.
        const SignalState shown =
            line_[sighting.signal].unit ? around.lineside[sighting.signal] : SignalState{Aspect::clear};
        take(seen, sighting, shown, around.estimate.motion.standstill, journey.excused);
        if (sighting.is_passed() && !std::exchange(seen.passed, true)) {
            pass(seen, located, journey, passed);
        }
        if (!seen.passed) {
            outlook.add(seen.taken ? target_of(seen.signal, *seen.taken, sighting.distance.low)
                                   : target_ahead(sighting, shown, around.lineside));
        }
    }
    for (const Seen& seen : seen_) {
        if (!seen.in_sight && seen.taken && !seen.passed) {
            pass(seen, false, journey, passed);
        }
    }
    drop_if(seen_, [](Seen& seen) { return !std::exchange(seen.in_sight, false); });
    drop_if(held_, [&](const HeldSpeed& held) { return journey.run >= held.until_run; });
    for (const HeldSpeed& held : held_) {
        outlook.lower_ceiling(held.limit);
    }
    return passed;
}

void SignalWatch::forget() {
    seen_.clear();
    held_.clear();
}

SignalWatch::Seen& SignalWatch::memory_of(const Sighting& sighting) {
    const auto found = std::ranges::find(seen_, sighting.signal, &Seen::signal);
    Seen& seen = found != seen_.end()
                     ? *found
                     : seen_.emplace_back(Seen{.signal = sighting.signal, .passed = sighting.is_passed()});
    seen.in_sight = true;
    return seen;
}

void SignalWatch::take(Seen& seen, const Sighting& sighting, SignalState shown, bool standstill,
                       Stretch excused) const {
    const SignalState before = std::exchange(seen.shown, shown);
    if (sighting.distance.low > settings_.margins.stand_off || (standstill && sighting.estimated > 0_m)) {
        // The train is before the signal, perhaps after all, so the present aspect counts.
        seen.taken.reset();
        seen.passed = false;
    } else if (shown.may_be_passed()) {
        seen.taken = shown;
    } else if (!seen.taken && (before.may_be_passed() || excused.contains(sighting.distance.low))) {
        seen.taken = before;
    }
}

/// Only a signal that is `certain` to have been this train's can lift a restriction.
void SignalWatch::pass(const Seen& seen, bool certain, const Journey& journey, Passed& passed) {
    if (!seen.taken) {
        passed.at_stop = seen.signal;
        return;
    }
    if (certain && seen.taken->may_be_passed()) {
        passed.proceed = true;
        const Metres tail_clear = journey.run + odometer_allowance * journey.train_length;
        std::ranges::for_each(
            held_, [=](HeldSpeed& held) { held.until_run = std::min(held.until_run, tail_clear); });
    }
    passed.excused_stop |= !seen.taken->may_be_passed();
    passed.call_on |= seen.taken->aspect == Aspect::call_on;
    if (seen.taken->speed) {
        hold({Cause::signal_speed, line_[seen.signal].name, {}, *seen.taken->speed});
    }
}

void SignalWatch::hold(const Target& limit) {
    if (!full(held_)) {
        held_.push_back({limit});
        return;
    }
    held_.back() = {limit.speed < held_.back().limit.speed ? limit : held_.back().limit};
}

/// Its speed is infinite if the aspect has none.
Target SignalWatch::target_of(SignalIndex signal, SignalState state, Metres distance) const {
    const Speed on_sight = state.aspect == Aspect::call_on ? settings_.on_sight_speed : Speed::infinite();
    return {Cause::signal_speed, line_[signal].name, distance,
            std::min(on_sight, state.speed.value_or(on_sight))};
}

Target SignalWatch::target_ahead(const Sighting& sighting, SignalState shown,
                                 const Lineside& lineside) const {
    if (shown.may_be_passed()) {
        return target_of(sighting.signal, shown, sighting.distance.low);
    }
    const Signal& signal = line_[sighting.signal];
    const Cause cause = shown.aspect == Aspect::dark ? Cause::signal_dark : Cause::signal_at_stop;
    return {lineside.is_fresh(signal.unit) ? cause : Cause::signal_expired, signal.name,
            sighting.distance.low};
}

}  // namespace railward::supervision
