#include "trackside/crossing/monitor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "common/json/value.hpp"

namespace railward::crossing {
namespace {

using records::Severity;

/// A light engine at full speed takes longer than this to pass the road section, so it cannot do so unseen.
constexpr Seconds longest_gap = 0.6_s;
constexpr Seconds unreadable_patience = 2_s;
constexpr Seconds throwing_time = 15_s;

}  // namespace

Monitor::Monitor(Wiring wiring)
    : wiring_(std::move(wiring)),
      terminals_(wiring_),
      logic_(wiring_.layout, wiring_.lag),
      passages_(wiring_.layout.tracks.size()),
      undetected_(wiring_.points.size()),
      was_occupied_(wiring_.sections.size()) {}

CrossingState Monitor::step(Instant now, std::int64_t utc_ms, const Reading& reading,
                            std::vector<records::Record>& records) {
    utc_ms_ = utc_ms;
    unreadable_.follow(now, !Terminals::is_whole(wiring_, reading));
    const CrossingState result = unreadable_.is_on() ? CrossingState::unknown : watch(now, reading);
    if (unreadable_.has_lasted(unreadable_patience)) {
        raise({"unreadable"}, Severity::critical, "Its contacts cannot be read.");
    }
    std::ranges::move(records_, std::back_inserter(records));
    records_.clear();
    return result;
}

CrossingState Monitor::watch(Instant now, const Reading& reading) {
    if (read_at_ < now - longest_gap) {
        start_afresh();
    }
    read_at_ = now;
    reading_.follow(now, true);
    const Inputs& inputs = terminals_.read(now, wiring_, reading);
    if (!reading_.has_lasted(Terminals::settling_time * 2)) {
        return CrossingState::unknown;
    }

    has_lost_the_trains_ &= logic_.step(now, inputs).demand.direction_unknown;
    alarm_.follow(now, inputs.equipment.alarming);
    clear({"unreadable"});
    report_freezing();
    report_faults();
    report_points(now, inputs);
    report_counters();
    for (Passages::Timed& timed :
         passages_.step(now, utc_ms_, logic_, inputs.equipment, is_closed(inputs.equipment))) {
        report(std::move(timed));
    }
    return state(inputs.equipment);
}

void Monitor::start_afresh() {
    reading_.end();
    terminals_ = Terminals{wiring_};
    alarm_.end();
    has_lost_the_trains_ = true;
    logic_.forget_movements();
    passages_.interrupt();
}

bool Monitor::is_closed(const Equipment& equipment) const {
    const Barriers barriers = wiring_.layout.barriers;
    const bool has_run_its_time =
        barriers == Barriers::none ? alarm_.has_lasted(warning_without_barriers)
                                   : equipment.is_down(barriers) && !equipment.entry.up && !equipment.exit.up;
    return alarm_.is_on() && has_run_its_time &&
           std::ranges::all_of(equipment.road_signals, &RoadSignal::shows_red);
}

CrossingState Monitor::state(const Equipment& equipment) const {
    const Outputs& due = logic_.outputs();
    if (due.faults.any_critical()) {
        return CrossingState::failed;
    }
    if (terminals_.seem_frozen(wiring_)) {
        return CrossingState::unknown;
    }
    if (due.out_of_use) {
        return CrossingState::out_of_use;
    }
    if (is_closed(equipment)) {
        return CrossingState::closed;
    }
    if (due.approaches_cut_out || equipment.crank_in) {
        return CrossingState::out_of_use;
    }
    if (equipment.alarming && due.demand.alarm) {
        return CrossingState::closing;
    }
    return has_lost_the_trains_ ? CrossingState::unknown : CrossingState::open;
}

bool Monitor::has_point_fault() const {
    return std::ranges::any_of(undetected_, [](const Spell& lost) { return lost.has_lasted(throwing_time); });
}

void Monitor::report_freezing() {
    if (terminals_.seem_frozen(wiring_)) {
        raise({"frozen"}, Severity::critical,
              "Its lamps read as lit, but none flashes. Check the I/O module and the flasher.");
    } else {
        clear({"frozen"});
    }
}

void Monitor::report_faults() {
    for (const Fault fault : all_faults) {
        if (faults().has(fault)) {
            raise({name_of(fault)}, is_critical(fault) ? Severity::critical : Severity::warning,
                  meaning_of(fault));
        } else {
            clear({name_of(fault)});
        }
    }
}

void Monitor::report_points(Instant now, const Inputs& inputs) {
    for (std::size_t i = 0; i < undetected_.size(); ++i) {
        const Topic topic{"point", wiring_.points[i].name};
        undetected_[i].follow(now, !is_detected(inputs.points[i]));
        if (undetected_[i].has_lasted(throwing_time)) {
            raise(topic, Severity::warning,
                  "The point has no end position, so its sections count as leading to the road.");
        } else {
            clear(topic);
        }
    }
}

void Monitor::report_counters() {
    for (std::size_t i = 0; i < was_occupied_.size(); ++i) {
        const Occupancy& section = logic_.sections()[i];
        const std::string& name = wiring_.layout.sections[i].name;
        if (section.disturbed) {
            raise({"miscount", name}, Severity::warning,
                  "The axle count is wrong. The section is occupied until it is reset.");
        } else {
            clear({"miscount", name});
        }
        // A reset stands among the alarms until a train has been counted in and out again.
        if (section.reset_from || (was_occupied_[i] && !section.occupied)) {
            clear({"counter_reset", name});
        }
        if (section.reset_from) {
            raise({"counter_reset", name}, Severity::warning,
                  fmt::format("The axle counter was reset from a count of {}.", *section.reset_from));
        }
        was_occupied_[i] = section.occupied;
    }
}

void Monitor::report(Passages::Timed timed) {
    records::CrossingPassage& passage = timed.passage;
    passage.crossing = wiring_.crossing;
    records_.push_back(to_record(passage, timed.utc_ms));
    if (!passage.warning_ms || passage.least_warning_ms == 0) {
        return;
    }
    clear({"short_warning"});
    if (*passage.warning_ms < passage.least_warning_ms) {
        raise({"short_warning"}, Severity::warning,
              fmt::format("A train on track {} came after {:.1f} s of warning, where {} s are due.",
                          passage.track, static_cast<double>(*passage.warning_ms) / 1000,
                          wiring_.layout.warning_time().si()));
    }
}

records::Alarm Monitor::alarm_on(Topic topic) const {
    return {.equipment = records::Equipment::crossing,
            .subject =
                topic.part.empty() ? wiring_.crossing : fmt::format("{}, {}", wiring_.crossing, topic.part),
            .fault = std::string{topic.fault},
            .raised = false};
}

void Monitor::raise(Topic topic, Severity severity, std::string_view sentence) {
    if (open_alarms_.emplace(topic.fault, topic.part).second) {
        records::Alarm alarm = alarm_on(topic);
        alarm.raised = true;
        alarm.severity = severity;
        alarm.sentence = fmt::format("Crossing {}: {}", alarm.subject, sentence);
        alarm.detail = json::Value::object().set("crossing", wiring_.crossing).compact();
        records_.push_back(to_record(alarm, utc_ms_));
    }
}

void Monitor::clear(Topic topic) {
    if (!open_alarms_.empty() &&
        open_alarms_.erase({std::string{topic.fault}, std::string{topic.part}}) > 0) {
        records_.push_back(to_record(alarm_on(topic), utc_ms_));
    }
}

}  // namespace railward::crossing
