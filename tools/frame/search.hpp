#pragma once

#include <vector>

#include "trackside/frame/locking.hpp"

namespace railward::frame {

/// A signal lever that can stand reversed while a condition for pulling it no longer holds.
struct Violation {
    Lever lever{};
    Lock unheld;
    std::vector<Setting> moves;  ///< from all normal; there is no shorter way
};

struct Survey {
    std::size_t reachable_states = 0;
    /// False if there were more states than allowed. The violations are real, but there may be others.
    bool is_complete = false;
    std::vector<Violation> violations{};  ///< one for each pair of levers, in their order
    std::vector<Lever> never_pulled{};    ///< besides the spares. Empty unless complete
};

/// Tries every move from every state that can be reached. A state takes about 50 bytes.
Survey survey(const Locking& locking, std::size_t most_states);

}  // namespace railward::frame
