#pragma once

#include <optional>
#include <span>
#include <string>

#include "common/base/bytes.hpp"
#include "locomotive/position/estimate.hpp"
#include "locomotive/recorder/cycle_figures.hpp"
#include "locomotive/supervision/status.hpp"

namespace railward::recorder {

/// All that came out of the logic in one cycle.
struct Decision {
    const supervision::Status& status;
    const position::Estimate& estimate;
    std::span<const Bytes> sent;
};

/// Figures are taken to a hundredth of their unit, which another processor's last digits do not reach.
void note_decision(const Decision& decision, Figures& figures);

/// The weightiest way in which it is not the `recorded` one, in words.
std::optional<std::string> difference(const Decision& replayed, const Figures& recorded);

}  // namespace railward::recorder
