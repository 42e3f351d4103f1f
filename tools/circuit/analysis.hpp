#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/json/value.hpp"
#include "common/units/interval.hpp"
#include "tools/circuit/recording.hpp"
#include "trackside/circuit/detector.hpp"

namespace railward::circuit {

using Spell = Interval<Seconds>;
using Spells = std::vector<Spell>;

/// What the receiver finds in a recording. Each spell is dated by the signal: from the first of its evidence
/// to the last, not from the moments at which the receiver became sure.
struct Analysis {
    Criteria criteria;
    Spell reference_stretch;
    std::optional<Reference> reference{};  ///< none if the section is never clear
    std::optional<Keying> keying{};
    Spells level_occupied{};
    Spells harmonic_occupied{};
    Spells occupied{};
    Spells poor_shunt{};
    Spells clipped{};
    std::vector<std::string> warnings{};
};

/// Refuses a recording or a reference stretch that is too short, and a stretch that is clipped or occupied.
Analysis analyse(const Recording& recording, Spell reference_stretch, const Criteria& criteria);

/// "Carrier 2300.0 Hz ± 11 Hz, keyed at 18.0 Hz".
std::string describe(const std::optional<Keying>& keying);
std::string as_text(const Recording& recording, const Analysis& analysis);
json::Value as_json(const Recording& recording, const Analysis& analysis);

}  // namespace railward::circuit
