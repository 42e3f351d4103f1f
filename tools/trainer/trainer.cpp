#include "tools/trainer/trainer.hpp"

#include <algorithm>

#include "common/base/error.hpp"
#include "common/text/text_file.hpp"

namespace railward::trainer {
namespace {

using simulator::crossing_diagram;
using simulator::Defect;
using By = SetFault::By;

constexpr std::size_t senior_faults = 3;
constexpr std::size_t most_steps = 2000;
constexpr std::size_t longest_name = 120;
/// Long enough for a train to pass, and for a long alarm.
constexpr Seconds time_before_call_out = 700_s;
/// Of real time that is made up for, such as after the computer has slept.
constexpr Seconds longest_step = 1_s;

std::string_view word_for(const SetFault& fault) {
    if (fault.defect != Defect::open) {
        return names("", "", "Welded", "On earth", "Stiff").at(static_cast<std::size_t>(fault.defect));
    }
    return names("Blown", "Cut", "Broken", "Open", "Open", "Burnt", "Out", "Burnt", "Dead")
        .at(static_cast<std::size_t>(crossing_diagram().parts[fault.part].kind));
}

std::string_view volts(bool is_live) {
    return is_live ? "24 V" : "0 V";
}

bool is_to_find(const SetFault& fault) {
    return fault.by != By::trainee;
}

}  // namespace

std::string describe(const SetFault& fault) {
    return fmt::format("{}: {}", word_for(fault), crossing_diagram().parts[fault.part].title);
}

void Trainer::step(Seconds elapsed) {
    if (attempt_) {
        attempt_->time += elapsed;
    }
    std::vector<std::string_view> on_test;
    for (const SetFault& fault : faults_) {
        if (fault.by == By::trainee) {
            on_test.push_back(fault.shows_as);
        }
    }
    for (unspent_ += std::min(elapsed, longest_step) * speed; unspent_ >= Ground::tick;
         unspent_ -= Ground::tick) {
        ground_.step();
        if (checklist_) {
            checklist_->observe(ground_, on_test);
        }
    }
}

void Trainer::send(Run run) {
    ground_.send(run);
    note(fmt::format("Ran a train {}",
                     names("from A", "from B", "that turns back").at(static_cast<std::size_t>(run))));
}

void Trainer::turn(Lever lever) {
    ground_.turn(lever);
    constexpr auto on =
        names("Turned TK on", "Turned KK on", "Put the crank in", "Set the point for the siding", "Shunted A",
              "Shunted the road section", "Shunted B");
    constexpr auto off =
        names("Turned TK off", "Turned KK off", "Took the crank out", "Set the point for the road",
              "Took the shunt off A", "Took the shunt off the road section", "Took the shunt off B");
    note(std::string{(ground_.is_turned(lever) ? on : off).at(static_cast<std::size_t>(lever))});
}

void Trainer::press(Button button) {
    ground_.press(button);
    note(fmt::format("Pressed {}",
                     names("TR ON", "TR EI", "PP", "PP EI", "PAL").at(static_cast<std::size_t>(button))));
}

Reading Trainer::measure(std::size_t circuit, std::size_t part) const {
    const auto voltages = ground_.crossing.circuits.measure(circuit, part);
    if (!voltages) {
        refuse("That part is not in this circuit.");
    }
    return {*voltages, ground_.crossing.circuits.defect(part) == Defect::earthed};
}

Reading Trainer::probe(std::size_t circuit, std::size_t part) {
    const Reading reading = measure(circuit, part);
    note(fmt::format("{}: {} → {}{}", crossing_diagram().parts[part].title, volts(reading.voltages.before),
                     volts(reading.voltages.after), reading.leaks_to_earth ? ", leaks to earth" : ""));
    return reading;
}

bool Trainer::name_cause(std::size_t part) {
    const auto found = std::ranges::find_if(
        faults_, [&](const SetFault& fault) { return fault.part == part && is_to_find(fault); });
    const bool is_right = found != faults_.end();
    note(fmt::format("Named {}: {}", is_right ? "rightly" : "wrongly", crossing_diagram().parts[part].title));
    if (attempt_ && is_right) {
        attempt_->items.push_back({describe(*found), Verdict::found, found->hidden ? "" : "It was shown"});
    } else if (attempt_) {
        ++attempt_->wrong_names;
    }
    if (is_right) {
        faults_.erase(found);
        apply_faults();
    }
    if (attempt_ && !checklist_ && faults_to_find() == 0) {
        end(Outcome::solved);
    }
    return is_right;
}

void Trainer::toggle_test(const simulator::Breakdown& breakdown) {
    if (!checklist_) {
        refuse("Test faults belong to the commissioning exercise.");
    }
    const SetFault test{crossing_diagram().part(breakdown.part), breakdown.defect, false, By::trainee,
                        breakdown.shows_as};
    const bool was_set = std::erase_if(faults_, [&](const SetFault& fault) {
                             return fault.part == test.part && !is_to_find(fault);
                         }) > 0;
    if (!was_set) {
        // First, so that it cannot undo an instructor's fault in the same part.
        faults_.insert(faults_.begin(), test);
    }
    apply_faults();
    note(fmt::format("{} a test fault. {}", was_set ? "Removed" : "Set", describe(test)));
}

void Trainer::begin(Level level, std::string trainee, std::int64_t utc_ms) {
    trainee = std::string{trimmed(trainee)};
    if (attempt_) {
        refuse("An exercise is under way. End it first.");
    }
    if (trainee.empty() || trainee.size() > longest_name) {
        refuse("Give the trainee's name, in at most {} bytes, so that the history can keep it.",
               longest_name);
    }
    ground_ = Ground{};
    speed = 1;
    if (level == Level::commissioning) {
        checklist_.emplace();
        apply_faults();
    } else {
        level = faults_.size() > 1 ? Level::senior : level;
        if (faults_.size() < (level == Level::junior ? 1 : 2)) {
            draw_faults(level == Level::junior ? 1 : senior_faults);
        }
        // A technician is called once the fault has shown itself.
        apply_faults();
        ground_.send(Run::from_a);
        ground_.wait(time_before_call_out);
    }
    attempt_ = Attempt{std::move(trainee), level, utc_ms};
}

void Trainer::draw_faults(std::size_t wanted) {
    const auto breakdowns = simulator::crossing_breakdowns();
    while (faults_.size() < wanted) {
        const simulator::Breakdown& drawn = breakdowns[random_.below(breakdowns.size())];
        const std::size_t part = crossing_diagram().part(drawn.part);
        const auto is_alike = [&](const SetFault& fault) {
            return fault.part == part || fault.shows_as == drawn.shows_as;
        };
        if (!drawn.shows_as.empty() && std::ranges::none_of(faults_, is_alike)) {
            faults_.push_back({part, drawn.defect, true, By::chance, drawn.shows_as});
        }
    }
}

void Trainer::finish() {
    if (!attempt_) {
        refuse("No exercise is under way.");
    }
    end(checklist_ ? checklist_->outcome() : Outcome::given_up);
}

void Trainer::interrupt() {
    if (attempt_) {
        end(Outcome::interrupted);
    }
}

void Trainer::end(Outcome outcome) {
    Attempt ended = *attempt_;
    ended.outcome = outcome;
    for (const SetFault& fault : faults_) {
        if (is_to_find(fault)) {
            ended.items.push_back({describe(fault), Verdict::not_found});
            ended.outcome = ended.outcome == Outcome::passed ? Outcome::failed : ended.outcome;
        }
    }
    if (checklist_) {
        ended.items.insert(ended.items.begin(), checklist_->items().begin(), checklist_->items().end());
    }
    // If the disk refuses it, the exercise goes on, and can be ended again.
    last_attempt_ = history_->keep(ended);
    attempt_.reset();
    checklist_.reset();
    faults_.clear();
    apply_faults();
}

void Trainer::inject(std::size_t part, Defect defect, bool hidden) {
    if (defect == Defect::none || !crossing_diagram().parts[part].can_have(defect)) {
        refuse("{} cannot have that fault.", crossing_diagram().parts[part].title);
    }
    std::erase_if(faults_, [&](const SetFault& fault) { return fault.part == part && is_to_find(fault); });
    faults_.push_back({part, defect, hidden, By::instructor});
    apply_faults();
}

void Trainer::mend(std::optional<std::size_t> part) {
    std::erase_if(faults_, [&](const SetFault& fault) {
        return is_to_find(fault) && fault.part == part.value_or(fault.part);
    });
    apply_faults();
    if (attempt_ && !checklist_ && faults_to_find() == 0) {
        end(Outcome::withdrawn);
    }
}

std::size_t Trainer::faults_to_find() const {
    return std::ranges::count_if(faults_, is_to_find);
}

void Trainer::apply_faults() {
    ground_.crossing.mend_all();
    for (const SetFault& fault : faults_) {
        ground_.crossing.circuits.set_defect(fault.part, fault.defect);
    }
}

void Trainer::note(std::string text) {
    if (attempt_) {
        ++attempt_->step_count;
        if (attempt_->steps.size() < most_steps) {
            attempt_->steps.push_back({attempt_->time, std::move(text)});
        }
    }
}

}  // namespace railward::trainer
