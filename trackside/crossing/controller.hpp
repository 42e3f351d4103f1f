#pragma once

#include "trackside/crossing/faults.hpp"
#include "trackside/crossing/movements.hpp"

namespace railward::crossing {

enum class Lights : std::uint8_t { red, white, off };
constexpr auto names_of(Lights /*tag*/) {
    return names("red", "white", "off");
}

/// Where a barrier is driven. With the hand crank in, it is driven nowhere.
enum class Drive : std::uint8_t { down, half, up, none };

/// What the crossing signal tells a driver: one white light, or two.
enum class Indication : std::uint8_t { caution, proceed };
constexpr auto names_of(Indication /*tag*/) {
    return names("caution", "proceed");
}

struct Outputs {
    Lights lights = Lights::red;
    bool bells = false;
    bool barrier_lamps = false;
    Drive entry = Drive::down;
    Drive exit = Drive::down;
    Indication signal = Indication::caution;
    Faults faults{};

    bool closed = false;  ///< the alarm has run its time: the barriers are down, or it has lasted 20 s
    bool out_of_use = false;
    bool approaches_cut_out = false;
    Demand demand{};
};

/// The lamps and bells at one moment. The two reds of a road signal take turns.
struct Flashes {
    bool red_1 = false;
    bool red_2 = false;
    bool white = false;
    bool bell_stroke = false;
};
Flashes flashes_at(Instant now);

/// The whole logic of a level crossing.
class Controller {
public:
    /// With a `lag`, it runs beside another controller, which may act that much earlier or later without
    /// being thought faulty.
    explicit Controller(Layout layout, Seconds lag = 0_s);

    const Outputs& step(Instant now, const Inputs& inputs);
    /// After a time without inputs, in which trains may have come and gone, and TR EI may have been pressed.
    /// The counts of axles, the other controls and the faults stand.
    void forget_movements();

    const Layout& layout() const { return layout_; }
    const Outputs& outputs() const { return outputs_; }
    const std::vector<Occupancy>& sections() const { return detection_.sections(); }
    const Movements& movements(std::size_t track) const { return tracks_[track]; }
    const Diagnosis& diagnosis() const { return diagnosis_; }

private:
    void obey(const Controls& controls);
    Demand gather_demand(Instant now, const Inputs& inputs);
    void follow_long_alarm(Instant now, const Demand& demand);
    bool is_alarm_due(const Demand& demand) const;
    void drive_barriers(Instant now, const Equipment& equipment);
    void warn(const Equipment& equipment);
    Duty duty_at(Instant now);

    Layout layout_;
    Seconds lag_;
    Detection detection_;
    std::vector<Movements> tracks_;
    Diagnosis diagnosis_;

    bool started_at_trackside_ = false;
    bool pal_was_pressed_ = true;
    bool long_alarm_ = false;
    Spell by_hand_;
    Spell given_up_;  ///< a long alarm has freed the road
    Spell alarm_;
    Spell closing_;
    std::optional<Instant> doubted_at_;
    Outputs outputs_;
};

}  // namespace railward::crossing
