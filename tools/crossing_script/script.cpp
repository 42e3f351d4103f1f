#include "tools/crossing_script/script.hpp"

#include <fmt/core.h>

#include "common/table/table.hpp"

namespace railward::crossing_script {
namespace {

using crossing::Controls;
using simulator::DrivenCrossing;
using simulator::Failure;

constexpr Seconds scan_period = 0.01_s;

constexpr auto sections = names("approach_a", "road", "approach_b");
constexpr auto switches = names("crank", "tk", "kk");
constexpr auto buttons = names("tr_on", "tr_ei", "pp", "pp_ei", "pal");
constexpr auto failures = names_of(Failure{});
constexpr std::array pressed_by{&Controls::tr_on, &Controls::tr_ei, &Controls::pp, &Controls::pp_ei,
                                &Controls::pal};

constexpr std::size_t first_switch = sections.size();
constexpr std::size_t first_button = first_switch + switches.size();
constexpr std::size_t first_failure = first_button + buttons.size();

// What the cells may hold. Of each value's names, the first half are "on".
enum class Input : std::uint8_t {};
constexpr auto names_of(Input /*tag*/) {
    std::array<std::string_view, first_failure + failures.size()> all{};
    std::ranges::copy(sections, all.begin());
    std::ranges::copy(switches, all.begin() + first_switch);
    std::ranges::copy(buttons, all.begin() + first_button);
    std::ranges::copy(failures, all.begin() + first_failure);
    return all;
}
enum class SectionValue : std::uint8_t {};
constexpr auto names_of(SectionValue /*tag*/) {
    return names("occupied", "clear");
}
enum class SwitchValue : std::uint8_t {};
constexpr auto names_of(SwitchValue /*tag*/) {
    return names("on", "off");
}
enum class ButtonValue : std::uint8_t {};
constexpr auto names_of(ButtonValue /*tag*/) {
    return names("pressed", "on", "released", "off");
}
enum class FailureValue : std::uint8_t {};
constexpr auto names_of(FailureValue /*tag*/) {
    return names("failed", "sound");
}

template <class Value>
bool is_on(const table::Cell& cell) {
    return static_cast<std::size_t>(cell.choice<Value>()) < names_of(Value{}).size() / 2;
}

bool read_value(std::size_t input, const table::Cell& cell) {
    if (input < first_button) {
        return input < first_switch ? is_on<SectionValue>(cell) : is_on<SwitchValue>(cell);
    }
    return input < first_failure ? is_on<ButtonValue>(cell) : is_on<FailureValue>(cell);
}

void apply(const Event& event, DrivenCrossing& crossing) {
    Controls& controls = crossing.inputs.controls;
    if (event.input < first_switch) {
        crossing.inputs.sections[event.input].clear = !event.is_on;
    } else if (event.input < first_button) {
        const std::array turned{&crossing.inputs.equipment.crank_in, &controls.tk, &controls.kk};
        *turned.at(event.input - first_switch) = event.is_on;
    } else if (event.input < first_failure) {
        controls.*pressed_by.at(event.input - first_button) |= event.is_on;
    } else {
        crossing.fail(static_cast<Failure>(event.input - first_failure), event.is_on);
    }
}

constexpr auto outputs =
    names("lights", "bells", "barriers", "exit_barriers", "barrier_lamps", "signal", "fault");

/// Empty for what this crossing lacks.
std::array<std::string_view, outputs.size()> values_of(const DrivenCrossing& crossing) {
    const crossing::Layout& layout = crossing.logic().layout();
    const bool has_barriers = layout.barriers != crossing::Barriers::none;
    const auto on_or_off = [](bool on) { return on ? "on" : "off"; };
    const std::optional<crossing::Fault> fault = crossing.outputs().faults.gravest();
    return {name_of(crossing.lights()),
            on_or_off(crossing.bells()),
            has_barriers ? name_of(crossing.entry.motion()) : "",
            layout.barriers == crossing::Barriers::doubled ? name_of(crossing.exit.motion()) : "",
            has_barriers
                ? on_or_off(crossing.outputs().barrier_lamps && crossing.lights() != crossing::Lights::off)
                : "",
            layout.has_signal ? name_of(crossing.outputs().signal) : "",
            fault ? name_of(*fault) : "none"};
}

}  // namespace

std::vector<Event> read_script(const std::filesystem::path& file) {
    const auto table = table::Table::read(file, {"t_s", "input", "value"});
    const table::Column time = table.column({"t_s"});
    const table::Column input = table.column({"input"});
    const table::Column value = table.column({"value"});
    std::vector<Event> script;
    for (const table::Row& row : table.rows()) {
        const Seconds at{row[time].number(0, longest_run.si())};
        if (!script.empty() && at < script.back().at) {
            row[time].refuse(fmt::format("is {}, but the row above is at {}; put the rows in order of time",
                                         at.si(), script.back().at.si()));
        }
        const auto place = static_cast<std::size_t>(row[input].choice<Input>());
        script.push_back({at, place, read_value(place, row[value])});
    }
    return script;
}

void play(const std::vector<Event>& script, const crossing::Layout& layout, Seconds until,
          const Listener& tell) {
    DrivenCrossing crossing{layout};
    std::array<std::string_view, outputs.size()> told{};
    auto next = script.begin();
    for (Instant now; now <= Instant{} + until; now = now + scan_period) {
        for (; next != script.end() && Instant{} + next->at <= now; ++next) {
            apply(*next, crossing);
        }
        crossing.step(now - crossing.now());
        for (const auto button : pressed_by) {
            crossing.inputs.controls.*button = false;
        }
        const auto values = values_of(crossing);
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (values.at(i) != told.at(i)) {
                tell(now - Instant{}, outputs.at(i), values.at(i));
            }
        }
        told = values;
    }
}

}  // namespace railward::crossing_script
