#pragma once

#include <filesystem>

#include "common/json/field.hpp"
#include "tools/simulator/simulation/scenario.hpp"

// The scenario file, which docs/simulator.md describes.
namespace railward::simulator {

Scenario read_scenario(const json::Field& root);

inline Scenario read_scenario_file(const std::filesystem::path& file) {
    return read_scenario(json::Field::read(file));
}

}  // namespace railward::simulator
