#pragma once

#include <span>
#include <string>

#include "gateway/trips/dossier.hpp"

// The incident report's drawings, as SVG that report.css colours. The trip must hold a sample.
namespace railward::trips {

/// Speed and permitted speed against time, above the lanes.
std::string speed_chart(const Dossier& dossier, std::int64_t from_ms, std::int64_t to_ms);

/// The train's course, with the moments numbered from 1. `line` may be null. Empty if its place was never
/// known.
std::string sketch_map(const Dossier& dossier, const Line* line, std::span<const std::int64_t> moments_ms);

}  // namespace railward::trips
