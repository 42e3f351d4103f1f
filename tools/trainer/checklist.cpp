#include "tools/trainer/checklist.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace railward::trainer {
namespace {

using Test = bool (*)(const Sight&);

/// When `due` begins just after `from` held, `expected` must follow within `patience`.
struct State {
    std::string_view title;
    std::string_view how;
    Test from;
    Test due;
    Test expected;
    Seconds patience = 3_s;
    Seconds proof = 1_s;  ///< for which it must be seen
};

constexpr Test anything = [](const Sight& /*sight*/) { return true; };
constexpr Test at_rest = [](const Sight& s) { return s.is_at_rest(); };
constexpr Test alarming = [](const Sight& s) { return s.red && s.bells; };

constexpr auto states = std::to_array<State>({
    {"At rest: white lights, barriers up, bells silent", "Leave it alone", anything,
     [](const Sight& s) { return s.is_left_alone() && s.is_clear(); }, at_rest, 60_s},
    {"A train from A starts the lights and bells", "Run a train from A", at_rest,
     [](const Sight& s) {
         return s.is_left_alone() && s.world.train_in_a && !s.world.point_for_siding && !s.has_passed;
     },
     alarming},
    {"A train from B starts the lights and bells", "Run a train from B", at_rest,
     [](const Sight& s) { return s.is_left_alone() && s.world.train_in_b && !s.has_passed; }, alarming},
    {"The lowered barriers' lamps flash", "Run a train", anything,
     [](const Sight& s) { return s.is_left_alone() && s.down; },
     [](const Sight& s) { return s.barrier_lamps; }},
    {"The bells stop when the train is on the road", "Run a train", alarming,
     [](const Sight& s) { return s.is_left_alone() && s.world.train_on_road; },
     [](const Sight& s) { return s.red && !s.bells; }},
    {"It opens behind a departing train", "Run a train",
     [](const Sight& s) { return s.world.train_on_road && s.down; },
     [](const Sight& s) {
         return s.is_left_alone() && !s.world.train_on_road && s.world.train_in_a != s.world.train_in_b;
     },
     at_rest, 15_s},
    {"A train for the siding starts no alarm", "Set the point for the siding, and run a train from A",
     at_rest,
     [](const Sight& s) { return s.is_left_alone() && s.world.point_for_siding && s.world.train_in_a; },
     at_rest, 3_s, 5_s},
    {"TK starts the alarm", "Turn TK on", at_rest,
     [](const Sight& s) { return s.is_left_alone(true) && s.world.controls.tk && s.is_clear(); }, alarming},
    {"TR ON starts the alarm", "Press TR ON", at_rest,
     [](const Sight& s) { return s.is_left_alone(false, true) && s.started_by_hand && s.is_clear(); },
     alarming},
    {"TR EI ends it", "Press TR EI", [](const Sight& s) { return s.started_by_hand && s.red; },
     [](const Sight& s) { return s.is_left_alone() && s.is_clear(); }, at_rest, 60_s},
    {"KK keeps the lights and bells off for a train", "Turn KK on, and run a train", anything,
     [](const Sight& s) { return s.world.controls.kk && !s.is_clear(); },
     [](const Sight& s) { return s.dark && !s.bells; }, 3_s, 5_s},
    {"PP cuts the approaches out", "Press PP, and shunt B", at_rest,
     [](const Sight& s) {
         return s.is_left_alone(false, false, true) && s.cut_out && s.world.train_in_b && !s.has_passed;
     },
     at_rest, 3_s, 3_s},
    {"PP EI cuts them in again", "With B still shunted, press PP EI",
     [](const Sight& s) { return s.cut_out && s.is_at_rest(); },
     [](const Sight& s) { return s.is_left_alone() && s.world.train_in_b && !s.has_passed; }, alarming},
    {"The hand crank stops the motors", "With the barriers down, put the crank in and end the alarm",
     [](const Sight& s) { return s.down; },
     [](const Sight& s) { return s.world.crank_in && !s.bells && s.is_clear(); },
     [](const Sight& s) { return s.down; }, 3_s, 5_s},
    {"PAL clears a long alarm", "Press PAL while the long alarm lamp is lit",
     [](const Sight& s) { return s.long_alarm_lamp; }, [](const Sight& s) { return s.world.controls.pal; },
     [](const Sight& s) { return !s.long_alarm_lamp; }, 0.35_s, 0_s},
});

// The places of the items that follow the states.
constexpr std::size_t pre_alarm = states.size();
constexpr std::size_t lowering = pre_alarm + 1;
constexpr std::size_t warning = pre_alarm + 2;
constexpr std::size_t hold = pre_alarm + 3;
constexpr std::size_t first_fault = pre_alarm + 4;

std::vector<std::string_view> faults_to_prove() {
    constexpr auto ten = names_of(crossing::Fault{});
    std::vector<std::string_view> all(ten.begin(), ten.end());
    all.emplace_back("point");
    return all;
}

std::string measured(const crossing::Spell& spell) {
    return fmt::format("{:.1f} s", spell.length().si());
}

}  // namespace

bool Sight::is_left_alone(bool but_tk, bool but_tr, bool but_pp) const {
    return (but_tk || !world.controls.tk) && (but_tr || !started_by_hand) && (but_pp || !cut_out) &&
           !world.controls.kk && !world.crank_in && !long_alarm_lamp;
}

Checklist::Checklist() : trials_(states.size()) {
    for (const State& state : states) {
        items_.push_back({.title = std::string{state.title}, .note = std::string{state.how}});
    }
    for (const char* title : {"The pre-alarm lasts at least 10 s", "The barriers lower within 10 s",
                              "The alarm runs 30 s before the train"}) {
        items_.push_back({.title = title, .note = "Run a train"});
    }
    items_.push_back(
        {.title = "The alarm holds 40 s when nothing passed", .note = "Run a train that turns back"});
    for (const std::string_view fault : faults_to_prove()) {
        std::string words{fault};
        std::ranges::replace(words, '_', ' ');
        items_.push_back(
            {.title = fmt::format("The {} fault is reported", words), .note = "Set a test fault"});
    }
}

Sight Checklist::look(const Ground& ground) const {
    const simulator::RelayCrossing& site = ground.crossing;
    const auto lit = [&](std::initializer_list<std::string_view> lamps) {
        return std::ranges::count_if(lamps, [&](std::string_view lamp) { return site.is_on(lamp); });
    };
    const auto reds = lit({"R1A", "R1B", "R2A", "R2B"});
    const auto whites = lit({"W1", "W2"});
    const crossing::Controls& controls = site.surroundings.controls;
    Sight sight{.world = site.surroundings,
                .started_by_hand = controls.tr_on || (before_.started_by_hand && !controls.tr_ei),
                .cut_out = !controls.pp_ei && (controls.pp || before_.cut_out),
                .train_runs = ground.train() && !ground.is_turned(Lever::shunt_road),
                .red = reds == 4 && whites == 0,
                .white = whites == 2 && reds == 0,
                .dark = reds + whites == 0,
                .bells = site.is_on("BE"),
                .barrier_lamps = site.is_on("BL"),
                .long_alarm_lamp = site.is_on("LR"),
                .up = std::ranges::all_of(site.barriers(), &simulator::Barrier::is_up),
                .down = std::ranges::all_of(site.barriers(), &simulator::Barrier::is_down)};
    sight.has_passed = sight.world.train_on_road || (before_.has_passed && !sight.is_clear());
    return sight;
}

void Checklist::observe(const Ground& ground, const std::vector<std::string_view>& on_test) {
    const Sight sight = look(ground);
    if (on_test.empty()) {
        judge_states(ground.now(), sight);
        judge_times(ground.now(), sight);
    } else {
        trials_.assign(states.size(), {.was_due = true});
        red_ = lowering_ = held_ = {};
    }
    before_ = sight;

    // A long alarm needs no test fault: a shunt that is left on will do.
    static const std::vector<std::string_view> faults = faults_to_prove();
    for (const std::string_view fault : ground.reported()) {
        if (fault == "long_alarm" || std::ranges::find(on_test, fault) != on_test.end()) {
            judge(first_fault + (std::ranges::find(faults, fault) - faults.begin()), true, "Reported");
        }
    }
}

void Checklist::judge_states(Instant now, const Sight& sight) {
    for (std::size_t i = 0; i < states.size(); ++i) {
        const State& state = states.at(i);
        Trial& trial = trials_[i];
        const bool is_due = state.due(sight);
        trial.due.follow(now, is_due && (trial.due.is_on() || (!trial.was_due && state.from(before_))));
        trial.was_due = is_due;
        trial.met.follow(now, trial.due.is_on() && state.expected(sight));
        const bool is_proved = trial.met.has_lasted(state.proof);
        if (is_proved || (!trial.met.is_on() && trial.due.has_lasted(state.patience))) {
            judge(i, is_proved, is_proved ? "Seen" : "Did not happen");
            trial.due.end();
        }
    }
}

void Checklist::judge_times(Instant now, const Sight& sight) {
    const bool is_automatic = sight.is_left_alone();
    red_.follow(now, sight.red && (red_.is_on() || before_.white));
    if (red_.is_on() && before_.up && !sight.up && !sight.long_alarm_lamp) {
        judge(pre_alarm, red_.has_lasted(crossing::shortest_pre_alarm - Ground::tick), measured(red_));
    }
    // A shunt may be put on the road section at any time, so only a train is judged.
    if (is_automatic && red_.is_on() && sight.world.train_on_road && !before_.world.train_on_road &&
        sight.train_runs) {
        judge(warning, red_.has_lasted(30_s), measured(red_));
    }

    lowering_.follow(now, sight.bells && !sight.up && !sight.long_alarm_lamp && !sight.world.crank_in &&
                              (before_.up || lowering_.is_on()));
    if (lowering_.is_on() && (sight.down || lowering_.has_lasted(crossing::lowering_time + Ground::tick))) {
        judge(lowering, sight.down, sight.down ? measured(lowering_) : "Not down after 10 s");
        lowering_.end();
    }

    const bool has_withdrawn = !before_.is_clear() && !before_.has_passed && before_.bells;
    held_.follow(now, is_automatic && sight.is_clear() && (has_withdrawn || held_.is_on()));
    if (held_.is_on() && !sight.bells) {
        judge(hold, held_.has_lasted(crossing::hold_time), measured(held_));
        held_.end();
    }
}

void Checklist::judge(std::size_t item, bool is_right, std::string note) {
    items_[item].verdict = is_right ? Verdict::proved : Verdict::failed;
    items_[item].note = std::move(note);
}

Outcome Checklist::outcome() const {
    const auto any = [this](Verdict verdict) {
        return std::ranges::count(items_, verdict, &Item::verdict) > 0;
    };
    if (any(Verdict::failed)) {
        return Outcome::failed;
    }
    return any(Verdict::not_proved) ? Outcome::incomplete : Outcome::passed;
}

}  // namespace railward::trainer
