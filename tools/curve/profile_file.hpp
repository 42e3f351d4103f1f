#pragma once

#include <filesystem>

#include "locomotive/braking/gradient_profile.hpp"

namespace railward::curve {

inline constexpr double steepest_permil = 250;
inline constexpr double furthest_m = 1e8;
/// The rest of the profile's room is for the track beyond the target, where a speed limit's curve ends.
inline constexpr std::ptrdiff_t changes_before_target = braking::GradientProfile::capacity - 16;

/// As much of a gradient table around a target as a profile holds.
struct ProfileWindow {
    braking::GradientProfile track;
    Metres known_from = -Metres::infinite();  ///< rows before this did not fit
};

/// Reads a CSV table with the columns start_m and permil.
ProfileWindow read_profile(const std::filesystem::path& file, Metres target);

}  // namespace railward::curve
