#include "tools/demo/commentary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace railward::demo {
namespace {

using recorder::EventKind;

/// A train that is not even braked this far past the signal is not waited for.
constexpr Metres run_out = 500_m;
/// For the unit to prove the standstill and store it.
constexpr Seconds last_stand = 10_s;

}  // namespace

Commentary::Commentary(const Trial& trial)
    : opening_(fmt::format("The train is {:.0f} m from signal {}, at {:.0f} km/h",
                           trial.train.before_mark.si(), trial.signal_data().name,
                           to_kmh(trial.train.speed))),
      epv_delay_(trial.train.real.epv_delay),
      half_speed_(trial.train.speed / 2) {}

std::vector<Remark> Commentary::follow(const std::vector<recorder::Event>& events,
                                       const simulator::Truth& truth) {
    if (truth.time >= 0_s && !opening_.empty()) {
        remarks_.push_back({0_s, std::exchange(opening_, {})});
    }
    for (const recorder::Event& event : events) {
        hear(event);
    }
    watch_valve(truth);
    if (!is_over_ && truth.time > 0_s) {
        watch_slowing(truth);
        watch_for_the_end(truth);
    }
    std::ranges::sort(remarks_, std::less{}, &Remark::at);
    return std::exchange(remarks_, {});
}

void Commentary::hear(const recorder::Event& event) {
    if (is_telling(event)) {
        remarks_.push_back({event.at, event.sentence});
    }
    if (is_over_) {
        return;
    }
    if (event.kind == EventKind::warning && event.at >= 0_s && !result_.warning_at) {
        result_.warning_at = event.at;
    } else if (event.kind == EventKind::emergency_brake && !result_.epv_cut_at) {
        result_.epv_cut_at = event.at;
        result_.braked_for = event.reason;
    }
    standstill_proven_ |= event.kind == EventKind::standstill;
}

bool Commentary::is_telling(const recorder::Event& event) {
    if (event.at < 0_s) {
        return event.kind == EventKind::emergency_brake ||
               (event.kind == EventKind::aspect && event.state != "expired");
    }
    switch (event.kind) {
        case EventKind::overspeed:
            // It comes and goes while the speed is close to the permitted one.
            return std::exchange(overspeed_for_, event.reason->cause) != event.reason->cause;
        case EventKind::alert_ended:
            return event.state != "overspeed";
        case EventKind::standstill:
            overspeed_for_.reset();
            return true;
        case EventKind::driver_action:
            return false;
        default:
            return true;
    }
}

void Commentary::watch_valve(const simulator::Truth& truth) {
    const bool vented = truth.epv_opened_at && truth.time >= *truth.epv_opened_at + epv_delay_;
    if (!std::exchange(vented_, vented) && vented) {
        remarks_.push_back(
            {*truth.epv_opened_at + epv_delay_,
             fmt::format("The EPV has whistled for {:.0f} s, and vents the brake pipe", epv_delay_.si())});
    }
}

void Commentary::watch_slowing(const simulator::Truth& truth) {
    if (half_speed_ && truth.speed <= *half_speed_ && truth.front < 0_m) {
        half_speed_.reset();
        remarks_.push_back(
            {truth.time, fmt::format("The train is down to {:.0f} km/h, {:.0f} m from the signal",
                                     to_kmh(truth.speed), -truth.front.si())});
    }
}

void Commentary::watch_for_the_end(const simulator::Truth& truth) {
    stands_since_ = truth.speed == 0_mps ? std::optional{stands_since_.value_or(truth.time)} : std::nullopt;
    const bool stopped = stands_since_ && (standstill_proven_ || truth.time > *stands_since_ + last_stand);
    if (stopped || (truth.front > run_out && !truth.epv_opened_at)) {
        result_.stopped_short = -truth.front;
        is_over_ = true;
    }
}

}  // namespace railward::demo
