#pragma once

#include <string_view>
#include <vector>

#include "tools/simulator/world/running_train.hpp"
#include "trackside/unit/findings.hpp"

namespace railward::simulator {

/// The line's watched crossings. Each of their tracks has the relays and barriers of a `RelayCrossing`,
/// worked by the trains, and the real monitor that reads them.
class LevelCrossings {
public:
    /// What `set_fault` takes: `none`, `out_of_use`, `no_shunt`, and the breakdowns of the relay crossing.
    static std::vector<std::string_view> faults();

    /// The line and the signalling must outlive them.
    LevelCrossings(const Line& line, const Signalling& signalling);
    LevelCrossings(const LevelCrossings&) = delete;
    LevelCrossings& operator=(const LevelCrossings&) = delete;
    ~LevelCrossings();

    /// Faults add up until `none` mends them all.
    void set_fault(CrossingIndex crossing, std::string_view fault);

    /// Call it for each train before each `step`.
    void detect(const RunningTrain& train, Metres length);
    void step(Instant now, Seconds elapsed);

    trackside::Findings findings(UnitIndex unit) const;
    /// Whether the barriers really are down.
    bool is_closed(CrossingIndex crossing) const;

private:
    struct Equipped;

    CrossingState state(CrossingIndex crossing) const;

    const Line* line_;
    const Signalling* signalling_;
    std::vector<Equipped> tracks_;
};

}  // namespace railward::simulator
