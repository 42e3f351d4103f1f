#pragma once

#include <vector>

#include "common/line/line.hpp"
#include "trackside/field/field_map.hpp"
#include "trackside/unit/findings.hpp"

namespace railward::trackside {

/// Finds the relays whose front and back contacts disagree.
class ContactCheck {
public:
    /// A relay is doubted for this long after its contacts last disagreed. One with a broken wire agrees in
    /// every other phase of a flashing lamp.
    static constexpr Seconds doubt_lasts = 3_s;

    explicit ContactCheck(const FieldMap& map);

    /// Makes `inputs` true where a front contact is closed, and returns the front contacts that are in doubt.
    /// During a change-over the front contact counts, so that a back contact never holds up a Stop.
    std::vector<Input> step(Instant now, std::vector<bool>& inputs);

private:
    struct Relay {
        io::Contact contact;
        io::ContactProof proof{};
        std::optional<Instant> unknown_at{};
    };

    Seconds change_over_;
    std::vector<Relay> relays_;
};

bool has_any(const std::vector<Input>& inputs, const std::vector<Input>& of_these);

/// Holds at Stop each of the unit's own signals that reads an `unknown` input, and takes the end position
/// from each such point.
void restrict_unknown(const Line& line, const UnitSettings& unit, const std::vector<Input>& unknown,
                      Findings& findings);

}  // namespace railward::trackside
