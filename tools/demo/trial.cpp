#include "tools/demo/trial.hpp"

#include <algorithm>

#include "common/base/embedded.hpp"
#include "common/line_file/line_file.hpp"
#include "locomotive/train/train_file.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> demo_line();
std::span<const EmbeddedFile> demo_trains();
}  // namespace railward::embedded

namespace railward::demo {
namespace {

using simulator::Route;

/// For whoever drives on after the trial.
constexpr Metres set_beyond_signal = 5000_m;

bool leads_straight(const Line& line, const Exit& exit) {
    return !exit.facing || line[exit.facing->point].diverging != exit.facing->side;
}

void continue_straight(const Line& line, Route& route) {
    while (route.end() < set_beyond_signal) {
        const std::vector<Exit>& exits = line[route.steps().back().on].exits;
        const auto exit =
            std::ranges::find_if(exits, [&](const Exit& way) { return leads_straight(line, way); });
        if (exit == exits.end() || std::ranges::any_of(route.steps(), [&](const PathStep& step) {
                return step.on.track == exit->onto.track;
            })) {
            return;
        }
        route.extend(exit->onto);
    }
}

void put_under_one_unit(Trial& trial) {
    LineData& line = trial.line;
    line.units = {
        {"box", Role::trackside}, {trial.train.unit.id, Role::train}, {"dispatcher", Role::dispatcher}};
    for (Signal& signal : line.signals) {
        signal.unit.reset();
    }
    for (Point& point : line.points) {
        point.unit.reset();
    }
    for (const Trial::Post& post : trial.signals) {
        line.signals[slot(post.signal)].unit = Trial::trackside;
    }
    for (const PointSetting& setting : trial.points) {
        line.points[slot(setting.point)].unit = Trial::trackside;
    }
}

}  // namespace

Line example_line() {
    return line_from_text(embedded::demo_line()[0].content, "the demo's line");
}

TrainData freight_train() {
    return read_train(json::Field::parse(embedded::demo_trains()[0].content, "the demo's freight train"));
}

TrainData light_engine() {
    return read_train(json::Field::parse(embedded::demo_trains()[1].content, "the demo's light engine"));
}

std::optional<Route> route_for(const Line& line, const Approach& approach, Metres train_length) {
    return Route::leading_to(line, simulator::mark_at(line, approach.signal),
                             train_length + (approach.distance + approach.speed * simulator::run_in));
}

Trial set_trial(const Line& line, const Approach& approach, const TrainData& train) {
    Trial trial{line.data(), approach.signal, simulator::plan_train("M62-1", train)};
    trial.train.mark = simulator::mark_at(line, approach.signal);
    trial.train.before_mark = approach.distance;
    trial.train.speed = approach.speed;
    trial.train.driver = {simulator::Habit::ignores_warning, approach.speed};
    // A desktop computer's timing is worse than a locomotive's: the unit is told so, and fixes set out
    // earlier.
    trial.train.unit.installation.wheel->timing_error = 0.002_s;
    trial.train.sensors.latency = 0.03_s;

    Route route = route_for(line, approach, train.length).value();
    continue_straight(line, route);
    trial.points = route.points();
    for (const PathStep& step : route.steps()) {
        for (const auto& [along, signal] : line[step.on].signals) {
            trial.signals.push_back({signal, step.start + along});
        }
    }
    put_under_one_unit(trial);
    return trial;
}

}  // namespace railward::demo
