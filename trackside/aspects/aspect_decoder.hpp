#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/units/instant.hpp"
#include "trackside/aspects/aspect_table.hpp"

namespace railward::trackside {

/// Turns one signal's debounced lamps into its aspect. A restriction counts at once. A relaxation counts
/// when the lamps have fitted it for longer than a flash lasts, because one sample is not an aspect.
class AspectDecoder {
public:
    explicit AspectDecoder(std::shared_ptr<const AspectTable> table);

    const SignalState& step(Instant now, Pattern lit);
    /// The lamps that flash in the aspect that is shown, or is being proven.
    Pattern flashing() const;
    /// The lamps cannot be read: the signal is at Stop until it has proven otherwise.
    void forget();

private:
    struct Lamp {
        std::optional<Instant> changed_at;
        Seconds last_phase = Seconds::infinite();  ///< how long it was as it was before that
    };
    /// A rule that has fitted the lamps without a break.
    struct Candidate {
        const AspectRule* rule;
        Instant since;
        Pattern relit = 0;  ///< the lamps that have come on since
    };

    Pattern follow_lamps(Instant now, Pattern lit);
    void sift_candidates(Instant now, Pattern lit, Pattern may_flash);
    SignalState judge(Instant now, Pattern lit);

    std::shared_ptr<const AspectTable> table_;
    std::vector<Lamp> lamps_;
    std::vector<Candidate> candidates_;
    Pattern lit_ = 0;
    bool at_rest_ = false;  ///< nothing can change until a lamp does
    SignalState state_;
};

}  // namespace railward::trackside
