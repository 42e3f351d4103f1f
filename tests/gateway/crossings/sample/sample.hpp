#pragma once

#include "gateway/archive/archive.hpp"

namespace railward::test {

inline constexpr std::int64_t first_passage_ms = 1'767'225'600'000;  // the start of 2026
inline constexpr std::int64_t passage_spacing_ms = 4 * 3'600'000LL;

/// Uploads 1,000 made-up passages over "<b>Mill/Road" from the unit "box". Lowering slows from 7 s to 9 s,
/// but passage 500 takes 12 s and has a warning of 25 s. A barrier position alarm has ended, and a lamp alarm
/// is open.
void upload_crossing_sample(gateway::Archive& archive);

}  // namespace railward::test
