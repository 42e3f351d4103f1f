#pragma once

#include <cstdint>

#include "common/line/line.hpp"

namespace railward::telegram {

/// Equal for two copies of line data in which a telegram means the same.
enum class Fingerprint : std::uint64_t {};

/// Covers the name, the tracks, the signals, the points and who reports them. Keys, trains, dispatchers,
/// limits and gradients may change without it. If the line has an owner, it also covers the owner and the
/// revision. It hashes the whole line, so compute it once.
Fingerprint fingerprint(const Line& line);

}  // namespace railward::telegram
