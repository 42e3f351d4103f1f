#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "tools/relays/recording.hpp"

namespace railward::relays {

enum class Verdict : std::uint8_t {
    apart,
    one_state,  ///< its relay did not move, or the node cannot tell
    overlap,
    unsteady,  ///< its readings keep to no few levels
};
constexpr auto names_of(Verdict /*tag*/) {
    return names("apart", "one_state", "overlap", "unsteady");
}

struct Learnt {
    Verdict verdict = Verdict::unsteady;
    NodeBands node;
    double noise = 0;           ///< the standard deviation of the noisiest axis
    std::optional<double> gap;  ///< between the nearest up and down readings, noise allowed for
};

/// Learns one node's bands. Where the samples give no state, the level that they begin at is `at_rest`, and
/// every other level is the opposite.
Learnt learn_bands(std::span<const Sample> samples, RelayState at_rest);

}  // namespace railward::relays
