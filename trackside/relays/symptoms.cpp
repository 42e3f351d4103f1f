#include "trackside/relays/symptoms.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "trackside/relays/wording.hpp"

namespace railward::relays {
namespace {

/// At 160 km/h, a light engine is on a 30 m section for a second.
constexpr Seconds longest_bob = 0.8_s;
constexpr unsigned bobs_for_alarm = 2;
constexpr Seconds bobbing_span = 600_s;

constexpr std::int64_t week_ms = std::int64_t{7} * 86'400'000;
constexpr std::uint64_t fewest_pick_ups = 20;
constexpr double creep_share = 0.2;
constexpr double least_creep_ms = 20;
constexpr double standard_errors = 3;

}  // namespace

void BobbingCheck::step(Instant now, const Station& station, const Sensors& sensors, Findings& findings) {
    const Sighting& sighting = sensors[track_];
    if (lamp_.is_lit() && bobs_.is_quiet_for(now, bobbing_span)) {
        lamp_.clear(findings);
    }
    const RelayState before = std::exchange(state_, sighting.state);
    if (before == state_) {
        return;
    }
    const std::optional<Instant> began = std::exchange(changed_at_, std::nullopt);
    if (before == RelayState::unknown || state_ == RelayState::unknown) {
        return;
    }
    if (!began || sighting.since - *began >= longest_bob) {
        changed_at_ = sighting.since;
    } else if (bobs_.add(now, bobbing_span) >= bobs_for_alarm &&
               (!lamp_.is_lit() || before == RelayState::up)) {
        lamp_.raise(wording::bobbing(station, track_, before == RelayState::up, sighting.since - *began),
                    findings);
    }
}

void ThrowCheck::step(const Station& station, const Sensors& sensors, Findings& findings) {
    const auto [one, other] = point_->detection;
    if (sensors[one].state == RelayState::unknown || sensors[other].state == RelayState::unknown) {
        lies_.reset();
    } else if (sensors[one].state != sensors[other].state) {
        const SensedIndex reached = sensors[one].state == RelayState::up ? one : other;
        // Only the same throw, made in time, shows that it is mended.
        if (is_moving_ && !is_late_ && lies_ == slow_from_ && reached != slow_from_) {
            lamp_.clear(findings);
        }
        neither_lamp_.clear(findings);
        both_lamp_.clear(findings);
        lies_ = reached;
        is_moving_ = false;
        is_late_ = false;
    } else if (!lies_ || sensors[one].state == RelayState::up) {
        check_detection(station, sensors, findings);
    } else if (!is_late_) {
        is_moving_ = true;
        const Instant heard_at = std::min(sensors[one].heard_at, sensors[other].heard_at);
        is_late_ = heard_at - sensors[*lies_].since > point_->longest_throw;
        if (is_late_) {
            slow_from_ = *lies_;
            lamp_.raise(wording::slow_point(station, *point_, *lies_), findings);
        }
    }
}

// Both ends are up, or both are down and no throw was seen to begin.
void ThrowCheck::check_detection(const Station& station, const Sensors& sensors, Findings& findings) {
    const Sighting& one = sensors[point_->detection[0]];
    const Sighting& other = sensors[point_->detection[1]];
    const bool are_up = one.state == RelayState::up;
    AlarmLamp& lamp = are_up ? both_lamp_ : neither_lamp_;
    const Seconds lasted = std::min(one.heard_at, other.heard_at) - std::max(one.since, other.since);
    if (lasted > point_->longest_throw && !lamp.is_lit()) {
        lamp.raise(are_up ? wording::point_detected_both_ways(station, *point_)
                          : wording::undetected_point(station, *point_),
                   findings);
    }
}

double CreepCheck::Week::variance_of_mean() const {
    const auto n = static_cast<double>(count);
    return std::max(0.0, static_cast<double>(sum_of_squares) / n - mean_ms() * mean_ms()) / n;
}

double CreepCheck::excess(const Week& week) const {
    if (week.count == 0) {
        return 0;
    }
    const double chance = standard_errors * std::sqrt(first_.variance_of_mean() + week.variance_of_mean());
    return (week.mean_ms() - first_.mean_ms()) /
           std::max({creep_share * first_.mean_ms(), least_creep_ms, chance});
}

void CreepCheck::add(std::int64_t utc_ms, Seconds pick_up) {
    if (current_.count >= fewest_pick_ups && utc_ms - current_.began_ms >= week_ms) {
        if (first_.count == 0) {
            first_ = current_;
        }
        // One slow week may be the weather.
        is_creeping_ = is_creeping_ ? excess(current_) > 0.5 : std::min(excess(last_), excess(current_)) > 1;
        last_ = std::exchange(current_, {});
    }
    if (current_.count == 0 || utc_ms < current_.began_ms) {
        current_.began_ms = utc_ms;
    }
    const auto ms = static_cast<std::uint64_t>(std::llround(pick_up.si() * 1000));
    ++current_.count;
    current_.sum_ms += ms;
    current_.sum_of_squares += ms * ms;
}

void CreepCheck::report(const Station& station, SensedIndex relay, Findings& findings) {
    if (!is_creeping_) {
        lamp_.clear(findings);
    } else if (!lamp_.is_lit()) {
        lamp_.raise(wording::creeping(station, relay, Seconds{first_.mean_ms() / 1000},
                                      Seconds{last_.mean_ms() / 1000},
                                      static_cast<int>((last_.began_ms - first_.began_ms) / week_ms)),
                    findings);
    }
}

void CreepCheck::write(telegram::WireWriter& wire) const {
    for (const Week* week : {&first_, &last_, &current_}) {
        wire.signed_number(week->began_ms);
        wire.number(week->count);
        wire.number(week->sum_ms);
        wire.number(week->sum_of_squares);
    }
    wire.byte(is_creeping_ ? 1 : 0);
}

void CreepCheck::read(telegram::WireReader& wire) {
    for (Week* week : {&first_, &last_, &current_}) {
        *week = {wire.signed_number(records::largest_time_ms), wire.number(), wire.number(), wire.number()};
    }
    is_creeping_ = wire.byte(1) != 0;
    wire.require((first_.count == 0) == (last_.count == 0) && (first_.count > 0 || !is_creeping_));
}

}  // namespace railward::relays
