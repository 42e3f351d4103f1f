#pragma once

#include "trackside/crossing/layout.hpp"

// What the logic of a crossing is told. A contact that reads false is the one that restricts.
namespace railward::crossing {

struct SectionInput {
    bool clear = false;  ///< of a track circuit
    bool reset = false;  ///< of a counted section: its reset key is turned
};

/// The axles that a counting head has seen go towards each side. Both counts wrap round.
using HeadCounts = EachHand<std::uint16_t>;

struct Controls {
    bool tk = false;  ///< switch: alarm
    bool kk = false;  ///< switch: out of use
    // Buttons, true while they are pressed.
    bool tr_on = false;
    bool tr_ei = false;
    bool pp = false;
    bool pp_ei = false;
    bool pal = false;
};

/// Of all the barriers on the entry side, or all on the exit side.
struct BarrierContacts {
    bool down = false;     ///< at 0°
    bool past_60 = false;  ///< above 60°
    bool up = false;       ///< at 90°
};

/// A flashing lamp counts as showing between its flashes too.
struct RoadSignal {
    bool red_1 = false;
    bool red_2 = false;
    bool white = false;

    bool shows_red() const { return red_1 || red_2; }
};

struct Equipment {
    bool alarming = false;  ///< the red lights are switched on
    BarrierContacts entry{};
    BarrierContacts exit{};  ///< of double barriers
    std::vector<RoadSignal> road_signals{};
    bool crank_in = false;
    bool long_alarm_lamp = false;  ///< of another controller, beside which this logic runs

    bool system_works = false;
    bool barrier_circuit_closed = false;
    bool insulated = false;
    bool mains_on = false;
    bool filaments_whole = false;

    bool is_down(Barriers barriers) const {
        return entry.down && (barriers != Barriers::doubled || exit.down);
    }
    bool is_past_60(Barriers barriers) const {
        return barriers == Barriers::none ||
               (entry.past_60 && (barriers != Barriers::doubled || exit.past_60));
    }
};

/// Each list is in the order of the layout.
struct Inputs {
    explicit Inputs(const Layout& layout)
        : sections(layout.sections.size()), heads(layout.heads), points(layout.points) {}

    std::vector<SectionInput> sections;
    std::vector<HeadCounts> heads;
    std::vector<PointPosition> points;
    Controls controls{};
    Equipment equipment{};
};

}  // namespace railward::crossing
