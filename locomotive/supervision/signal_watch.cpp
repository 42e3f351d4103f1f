#include "locomotive/supervision/signal_watch.hpp"

#include <algorithm>
#include <utility>

namespace railward::supervision {
namespace {

/// No train comes this far in one cycle.
constexpr Metres near_enough = 100_m;
/// The tail is followed by the odometer alone, which may count too much.
constexpr double odometer_allowance = 1.05;

template <class Items, class Predicate>
void drop_if(Items& items, Predicate predicate) {
    items.erase(std::remove_if(items.begin(), items.end(), predicate), items.end());
}

}  // namespace

SignalWatch::Passed SignalWatch::watch(const Surroundings& around, const Journey& journey, Outlook& outlook) {
    Passed passed;
    for (const Sighting& sighting : outlook.signals) {
        Near* near = find_near(sighting);
        if (near != nullptr && sighting.is_passed()) {
            pass(*near, around.estimate.state == position::State::located, journey, passed);
            *near = {};
        } else if (near != nullptr) {
            // A signal without a unit is the driver's alone.
            const SignalState shown =
                line_[sighting.signal].unit ? around.lineside[sighting.signal] : SignalState{Aspect::clear};
            take(*near, sighting, shown, around.estimate.motion.standstill, journey.excused_within);
        }
        const auto target = near != nullptr && near->taken ? target_of(sighting.signal, *near->taken, 0_m)
                                                           : target_ahead(sighting, around.lineside);
        if (target) {
            outlook.add(*target);
        }
    }
    for (const Near& near : near_) {
        if (!near.in_sight && near.taken) {
            pass(near, false, journey, passed);
        }
    }
    drop_if(near_, [](Near& near) { return !std::exchange(near.in_sight, false); });
    drop_if(held_, [&](const HeldSpeed& held) { return journey.run >= held.until_run; });
    for (const HeldSpeed& held : held_) {
        outlook.add(held.limit);
    }
    return passed;
}

void SignalWatch::forget() {
    near_.clear();
    held_.clear();
}

SignalWatch::Near* SignalWatch::find_near(const Sighting& sighting) {
    const auto found = std::ranges::find(near_, sighting.signal, &Near::signal);
    if (found != near_.end()) {
        return &*found;
    }
    if (sighting.is_passed() || sighting.distance.low > near_enough) {
        return nullptr;
    }
    return &near_.emplace_back(Near{sighting.signal});
}

void SignalWatch::take(Near& near, const Sighting& sighting, SignalState shown, bool standstill,
                       Metres excused_within) const {
    const SignalState before = std::exchange(near.shown, shown);
    near.in_sight = true;
    if (standstill && sighting.estimated > 0_m) {
        near.taken.reset();  // it stands before the signal after all, so the present aspect counts again
    } else if (sighting.distance.low > settings_.margins.stand_off) {
        return;
    } else if (shown.may_be_passed()) {
        near.taken = shown;
    } else if (!near.taken && before.may_be_passed()) {
        near.taken = before;
    } else if (!near.taken && sighting.distance.low <= excused_within) {
        near.taken = shown;
    }
}

/// Only a signal that is `certain` to have been this train's can lift a restriction.
void SignalWatch::pass(const Near& near, bool certain, const Journey& journey, Passed& passed) {
    if (!near.taken) {
        passed.at_stop = near.signal;
        return;
    }
    if (certain && near.taken->may_be_passed()) {
        passed.proceed = true;
        for (HeldSpeed& held : held_) {
            held.until_run =
                std::min(held.until_run, journey.run + odometer_allowance * journey.train_length);
        }
    }
    if (near.taken->aspect == Aspect::call_on) {
        passed.call_on = true;
    }
    if (near.taken->speed) {
        hold({Cause::signal_speed, line_[near.signal].name, {}, *near.taken->speed});
    }
}

void SignalWatch::hold(const Target& limit) {
    if (!full(held_)) {
        held_.push_back({limit});
        return;
    }
    held_.back() = {limit.speed < held_.back().limit.speed ? limit : held_.back().limit};
}

std::optional<Target> SignalWatch::target_of(SignalIndex signal, SignalState state, Metres distance) const {
    Speed speed = state.speed.value_or(Speed::infinite());
    if (state.aspect == Aspect::call_on) {
        speed = std::min(speed, settings_.on_sight_speed);
    }
    if (!is_finite(speed)) {
        return std::nullopt;
    }
    return Target{Cause::signal_speed, line_[signal].name, distance, speed};
}

std::optional<Target> SignalWatch::target_ahead(const Sighting& sighting, const Lineside& lineside) const {
    const Signal& signal = line_[sighting.signal];
    if (sighting.is_passed() || !signal.unit) {
        return std::nullopt;
    }
    const SignalState state = lineside[sighting.signal];
    if (state.may_be_passed()) {
        return target_of(sighting.signal, state, sighting.distance.low);
    }
    const Cause shown = state.aspect == Aspect::dark ? Cause::signal_dark : Cause::signal_at_stop;
    return Target{lineside.is_fresh(signal.unit) ? shown : Cause::signal_expired, signal.name,
                  sighting.distance.low};
}

}  // namespace railward::supervision
