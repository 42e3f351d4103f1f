#pragma once

#include <filesystem>

namespace railward::demo {

/// Simulates the scenarios of examples/depot as if they had run in the last few days, and imports their trips
/// into the archive. The scenarios and the trip logs are kept in `folder`, which is made.
void add_sample_trips(const std::filesystem::path& archive, const std::filesystem::path& folder);

}  // namespace railward::demo
