#include "tools/simulator/sensors/sensors.hpp"

namespace railward::simulator {

Sensors::Sensors(const SensorPlan& plan, const position::Installation& installation, Random random)
    : receiver_(plan, random.fork()) {
    if (installation.wheel) {
        counter_.emplace(plan, *installation.wheel, random.fork());
    }
}

sensors::Readings Sensors::read(const TrueState& truth) {
    start_ = start_.value_or(truth.now);
    const Seconds time = truth.now - *start_;
    return {receiver_.read(truth, time), counter_ ? counter_->read(truth, time) : std::nullopt};
}

}  // namespace railward::simulator
