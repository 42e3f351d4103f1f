#pragma once

#include "common/json/field.hpp"
#include "tools/simulator/simulation/scenario.hpp"

namespace railward::simulator {

inline constexpr double longest_scenario_s = 86'400;

SignalIndex read_signal(const json::Field& id, const Line& line);
CrossingIndex read_crossing(const json::Field& id, const Line& line);

/// One item of a scenario's `events`. Orders are numbered from 1 as they are read, by `orders_read`.
Happening read_happening(const json::Field& event, const Line& line, std::uint32_t& orders_read);

}  // namespace railward::simulator
