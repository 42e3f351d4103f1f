#pragma once

#include "trackside/crossing/inputs.hpp"

namespace railward::crossing {

struct Occupancy {
    bool occupied = true;
    // The rest is of counted sections only.
    int axles = 0;                      ///< more than have left
    bool disturbed = false;             ///< the count cannot be right, and only a reset clears the section
    EachHand<bool> entering_towards{};  ///< axles came in at this step, heading for that side
    std::optional<int> reset_from{};    ///< the count that a reset threw away at this step
};

/// Which sections are occupied, by track circuits or by counting axles.
///
/// A head's counts run on from when its module started, with the tracks empty. So counting needs no memory of
/// its own: after a restart, a section is clear when what its heads counted in and out agrees.
class Detection {
public:
    const std::vector<Occupancy>& step(const Layout& layout, const Inputs& inputs);
    const std::vector<Occupancy>& sections() const { return sections_; }

private:
    void start(const Layout& layout, const Inputs& inputs);
    void count(const Section& section, const std::vector<HeadCounts>& heads, Occupancy& occupancy) const;
    bool has_lost_count(std::size_t head, const std::vector<HeadCounts>& heads) const;

    std::vector<Occupancy> sections_;
    std::vector<HeadCounts> last_heads_;
    std::vector<bool> reset_was_turned_;
};

}  // namespace railward::crossing
