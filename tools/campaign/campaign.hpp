#pragma once

#include <functional>
#include <vector>

#include "tools/campaign/trial.hpp"

namespace railward::campaign {

struct Plan {
    std::uint64_t runs = 0;
    std::uint64_t seed = 0;
    LeftOut left_out = LeftOut::nothing;
};

/// Plays the runs on every core. The results do not depend on how many there are. `progress` is told how many
/// runs are done, by one thread at a time.
std::vector<Result> play(const Plan& plan, const std::function<void(std::uint64_t)>& progress);

}  // namespace railward::campaign
