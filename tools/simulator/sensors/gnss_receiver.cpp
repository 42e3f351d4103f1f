#include "tools/simulator/sensors/gnss_receiver.hpp"

#include <algorithm>

namespace railward::simulator {
namespace {

using Kind = SensorFault::Kind;

constexpr double radians_per_degree = std::numbers::pi / 180;
constexpr double metres_per_degree = 111'250;
constexpr Seconds day = 86'400_s;
constexpr Seconds wander_time = 60_s;
constexpr Seconds latency_jitter = 0.03_s;
/// A drift sets in gently, which makes it harder to see.
constexpr Seconds drift_onset = 2_s;

}  // namespace

GnssReceiver::GnssReceiver(SensorPlan plan, Random random)
    : plan_(std::move(plan)),
      random_(random),
      first_time_of_day_(std::floor(random_.between(0.0, day.si()))),
      wander_(noise(plan_.wander.si())),
      offsets_(plan_.faults.size()) {}

GnssReceiver::Ground GnssReceiver::noise(double deviation) {
    const double radius = deviation * std::sqrt(-2 * std::log(1 - random_.share()));
    return std::polar(radius, 2 * std::numbers::pi * random_.share());
}

std::optional<sensors::GnssFix> GnssReceiver::read(const TrueState& truth, Seconds time) {
    if (time >= next_epoch_ - 0.001_s) {
        next_epoch_ = std::max(next_epoch_ + plan_.fix_period, time);
        follow(truth, time - last_epoch_);
        last_fix_ = take_fix(truth, time);
        last_epoch_ = time;
        if (last_fix_ && !full(on_the_way_)) {
            on_the_way_.push_back(*last_fix_);
        }
    }
    std::optional<sensors::GnssFix> arrived;
    while (!on_the_way_.empty() && on_the_way_.front().received <= truth.now) {
        arrived = on_the_way_.front();
        on_the_way_.erase(on_the_way_.begin());
    }
    return arrived;
}

void GnssReceiver::follow(const TrueState& truth, Seconds elapsed) {
    const GeoPoint at = truth.antenna;
    if (!last_place_) {
        metres_per_degree_ = {metres_per_degree, metres_per_degree * std::cos(at.lat * radians_per_degree)};
    } else if (at != *last_place_) {
        const Ground moved{(at.lat - last_place_->lat) * metres_per_degree_.real(),
                           (at.lon - last_place_->lon) * metres_per_degree_.imag()};
        course_ = moved / std::sqrt(std::norm(moved));
    }
    last_place_ = at;
    const double kept = std::exp(-(elapsed / wander_time));
    wander_ = wander_ * kept + noise(plan_.wander.si() * std::sqrt(1 - kept * kept));
}

std::optional<sensors::GnssFix> GnssReceiver::take_fix(const TrueState& truth, Seconds time) {
    sensors::GnssFix fix{truth.now + plan_.latency + random_.between(0_s, latency_jitter),
                         Seconds{std::fmod((first_time_of_day_ + time).si(), day.si())}, truth.antenna,
                         sensors::FixKind::differential};
    Ground error = wander_ + noise(plan_.noise.si());
    Ground velocity = course_ * magnitude(truth.speed).si() + noise(plan_.speed_noise.si());
    bool silent = false;
    bool frozen = false;
    for (std::size_t i = 0; i < offsets_.size(); ++i) {
        const SensorFault& fault = plan_.faults[i];
        if (!fault.is_active(time)) {
            continue;
        }
        const Ground pull = course_ * std::polar(fault.size, fault.bearing * radians_per_degree);
        if (fault.kind == Kind::jump && offsets_[i] == Ground{}) {
            offsets_[i] = pull;
        } else if (fault.kind == Kind::drift || fault.kind == Kind::tunnel) {
            const Ground drift = pull * std::min((time - fault.from) / drift_onset, 1.0);
            offsets_[i] += drift * (time - std::max(last_epoch_, fault.from)).si();
            velocity += fault.steady ? Ground{} : drift;
        }
        error += offsets_[i];
        silent = silent || fault.kind == Kind::outage;
        frozen = frozen || fault.kind == Kind::frozen;
        fix.kind = fault.kind == Kind::tunnel ? sensors::FixKind::dead_reckoning : fix.kind;
    }
    if (silent || (frozen && !last_fix_)) {
        return std::nullopt;
    }
    fix.at.lat += error.real() / metres_per_degree_.real();
    fix.at.lon += error.imag() / metres_per_degree_.imag();
    fix.speed = Speed{std::sqrt(std::norm(velocity))};
    if (frozen) {
        fix.at = last_fix_->at;
        fix.speed = last_fix_->speed;
    }
    return fix;
}

}  // namespace railward::simulator
