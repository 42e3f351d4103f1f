#pragma once

#include "locomotive/second_channel/forward_check.hpp"
#include "locomotive/supervision/verdict.hpp"

namespace railward::supervision {

/// Puts the outlook to the second channel.
Demand cross_check(const second_channel::ForwardCheck& check, const Outlook& outlook,
                   const braking::GradientProfile& gradients, const Movement& movement,
                   double measured_share);

}  // namespace railward::supervision
