#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "common/base/bytes.hpp"
#include "common/units/instant.hpp"

namespace railward::locomotive {
class LocomotiveUnit;
}  // namespace railward::locomotive

namespace railward::supervision {
struct Status;
}  // namespace railward::supervision

namespace railward::recorder {

struct Difference {
    std::uint64_t record = 0;
    Seconds at;
    std::string sentence;
};

struct Replay {
    std::uint64_t cycles = 0;  ///< in which the logic decided as it had then
    std::uint64_t messages = 0;
    Seconds until{};                            ///< the last of those cycles
    std::optional<Difference> difference{};     ///< the first
    std::optional<std::uint64_t> gap_record{};  ///< inputs were lost there, so the replay could not go on
    std::string recorded_by{};                  ///< the software's version
    std::string replayed_by{};
};

/// Is shown each cycle of a replay, with the time that the locomotive's steady clock then had.
using Onlooker = std::function<void(Instant, const supervision::Status&, const locomotive::LocomotiveUnit&)>;

/// Feeds a trip's inputs to the logic again, up to `last_record`. It checks no signature but the telegrams'.
/// Refuses a trip that holds no inputs with an `InputError` that begins with `origin`.
Replay replay(std::span<const Bytes> blocks, const std::string& origin,
              std::uint64_t last_record = UINT64_MAX, const Onlooker& onlooker = {});

}  // namespace railward::recorder
