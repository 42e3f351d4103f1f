#pragma once

#include "tools/trainer/attempt.hpp"
#include "tools/trainer/ground.hpp"

namespace railward::trainer {

/// What someone who stands at the crossing has done and can see.
struct Sight {
    simulator::RelayCrossing::Surroundings world{};
    bool started_by_hand = false;  ///< TR ON has been pressed, and TR EI not since
    bool cut_out = false;          ///< likewise PP
    bool has_passed = false;       ///< the road section has been occupied since all were last clear
    bool train_runs = false;

    bool red = false;    ///< every red lamp
    bool white = false;  ///< every white lamp
    bool dark = false;   ///< no lamp of the road signals
    bool bells = false;
    bool barrier_lamps = false;
    bool long_alarm_lamp = false;
    bool up = false;  ///< both barriers
    bool down = false;

    bool is_clear() const { return !world.train_in_a && !world.train_on_road && !world.train_in_b; }
    /// No control is in use, except perhaps one of these.
    bool is_left_alone(bool but_tk = false, bool but_tr = false, bool but_pp = false) const;
    bool is_at_rest() const { return white && up && !bells; }
};

/// A commissioning: each state and each fault must be brought about, and is ticked off when it is seen.
class Checklist {
public:
    Checklist();

    /// Call it at each step of the ground. `on_test` are the faults that the trainee is bringing about on
    /// purpose, by name; while there is one, the states are not judged.
    void observe(const Ground& ground, const std::vector<std::string_view>& on_test);

    const std::vector<Item>& items() const { return items_; }
    Outcome outcome() const;

private:
    struct Trial {
        bool was_due = false;
        crossing::Spell due;
        crossing::Spell met;
    };

    Sight look(const Ground& ground) const;
    void judge_states(Instant now, const Sight& sight);
    void judge_times(Instant now, const Sight& sight);
    void judge(std::size_t item, bool is_right, std::string note);

    std::vector<Item> items_;
    std::vector<Trial> trials_;
    Sight before_;
    crossing::Spell red_;
    crossing::Spell lowering_;
    crossing::Spell held_;
};

}  // namespace railward::trainer
