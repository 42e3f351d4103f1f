#pragma once

#include <cstdint>
#include <string>

#include "common/trip/contents.hpp"

// The depot's words for what a trip log holds. None of them names a driver.
namespace railward::trips {

bool is_brake(const trip::Event& event);
/// An overspeed, a warning or a brake.
bool is_alert(const trip::Event& event);

/// Such as "8.5 s", "12 min 5 s" or "2 h 40 min".
std::string say_duration(std::int64_t milliseconds);
/// Such as "640 m" or "12.4 km".
std::string say_distance(double metres);

/// What an alert was for, such as "signal N at Stop".
std::string target_of(const trip::Event& alert);

/// Why an alert came, in one sentence: the target, its distance, the speed, the margin and the aspect's age,
/// as far as they apply and the log has them. `then` is the sample of its cycle.
std::string explain(const trip::Event& alert, const trip::Sample& then);

}  // namespace railward::trips
