#pragma once

#include "tools/doctor/report.hpp"
#include "trackside/relay_watch/listeners.hpp"

namespace railward::doctor {

/// Subscribes to the sensor nodes' topic for a moment. The broker names the client, so it takes nobody's
/// place.
void check_broker(const Check& check, const relays::MqttSettings& settings);

}  // namespace railward::doctor
