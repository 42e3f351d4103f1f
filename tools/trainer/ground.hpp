#pragma once

#include "tools/simulator/crossing/relay_crossing.hpp"
#include "trackside/crossing/monitor.hpp"

namespace railward::trainer {

enum class Run : std::uint8_t { from_a, from_b, turning_back };
constexpr auto names_of(Run /*tag*/) {
    return names("from_a", "from_b", "turning_back");
}

/// What stays where it is put. A shunt is a strap across a section's rails.
enum class Lever : std::uint8_t { tk, kk, crank, point, shunt_a, shunt_road, shunt_b };
constexpr auto names_of(Lever /*tag*/) {
    return names("tk", "kk", "crank", "point", "shunt_a", "shunt_road", "shunt_b");
}

enum class Button : std::uint8_t { tr_on, tr_ei, pp, pp_ei, pal };
constexpr auto names_of(Button /*tag*/) {
    return names("tr_on", "tr_ei", "pp", "pp_ei", "pal");
}

/// The training ground: a simulated crossing, a train to try it with, and the field program's own monitor,
/// which lights the fault lamps.
class Ground {
public:
    static constexpr Seconds tick = 0.05_s;

    /// Places count from the middle of the road towards B.
    struct Train {
        static constexpr Metres length = 100_m;

        Metres middle;
        Speed velocity;
        bool turns_back = false;
        bool takes_siding = false;
    };

    Ground();

    void step();
    void wait(Seconds time);

    /// Each refuses what the railway would not allow with an `InputError`.
    void send(Run run);
    void turn(Lever lever);
    void press(Button button) { pressed_until_.at(static_cast<std::size_t>(button)) = now_ + 0.5_s; }

    Instant now() const { return now_; }
    bool is_turned(Lever lever) const { return levers_[static_cast<std::size_t>(lever)]; }
    const std::optional<Train>& train() const { return train_; }
    const crossing::Monitor& monitor() const { return monitor_; }
    /// The names of the faults that the control centre has been told of.
    std::vector<std::string_view> reported() const;

    simulator::RelayCrossing crossing;

private:
    void move_train();
    bool is_train_between(Metres from, Metres to) const;

    crossing::Monitor monitor_{simulator::RelayCrossing::wiring()};
    Instant now_;
    std::optional<Train> train_;
    std::bitset<names_of(Lever{}).size()> levers_;
    std::array<Instant, names_of(Button{}).size()> pressed_until_{};
};

}  // namespace railward::trainer
