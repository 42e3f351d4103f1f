#include "tools/demo/choice.hpp"

#include <algorithm>
#include <tuple>

#include "common/base/error.hpp"
#include "locomotive/recorder/sentences.hpp"
#include "tools/simulator/simulation/simulation.hpp"

namespace railward::demo {
namespace {

using simulator::Happening;
using supervision::Alert;
using supervision::Cause;

constexpr Metres farthest = 1503_m;
constexpr int fastest_kmh = 60;
constexpr int slowest_kmh = 15;
constexpr int step_kmh = 5;
constexpr Metres step_back = 25_m;
constexpr Speed kept_under_limit = 4_kmh;
constexpr std::size_t most_rehearsals = 200;
constexpr Seconds earliest_warning = 3_s;
constexpr Seconds longest_rehearsal = 900_s;

struct Candidate {
    Approach approach;
    std::size_t points = 0;

    auto rank() const {
        return std::tuple{-approach.speed.si(), -approach.distance.si(), points, approach.signal};
    }
};

/// Roughly what the freight train needs for the warning, the valve's delay and the stop.
Metres nearest_start(Speed speed) {
    return speed * 30_s + speed * speed / 0.5_mps2;
}

/// Until a unit that starts on the move knows which way it faces, it also supervises the track behind.
Metres room_behind(Speed speed, Metres train_length) {
    return std::max(train_length, speed * 25_s);
}

Speed lowest_limit(const Line& line, const simulator::Route& route, Stretch over) {
    Speed lowest = Speed::infinite();
    for (const PathStep& step : route.steps()) {
        for (const Run::LimitAhead& limit : line[step.on].limits) {
            if (over.overlaps({step.start + limit.over.low, step.start + limit.over.high})) {
                lowest = std::min(lowest, limit.speed);
            }
        }
    }
    return lowest;
}

/// All that the line has room for at that speed. A shorter one keeps further from whatever lies behind.
std::vector<Candidate> approaches(const Line& line, SignalIndex signal, Speed speed, Metres length) {
    std::vector<Candidate> found;
    for (Approach approach{signal, farthest, speed}; approach.distance >= nearest_start(speed);
         approach.distance = step_back * (std::round(approach.distance / step_back) - 1)) {
        const Stretch covered{-approach.distance - speed * simulator::run_in - length, 0_m};
        const auto route = route_for(line, approach, room_behind(speed, length));
        if (route && speed + kept_under_limit <= lowest_limit(line, *route, covered)) {
            found.push_back({approach, route->points().size()});
        }
    }
    return found;
}

std::vector<SignalIndex> signals_called(const Line& line, const std::optional<std::string>& wanted) {
    if (const auto by_id = wanted ? line.find_signal(*wanted) : std::nullopt) {
        return {*by_id};
    }
    std::vector<SignalIndex> found;
    for (std::size_t i = 0; i < line.data().signals.size(); ++i) {
        if (!wanted || line.data().signals[i].name == *wanted) {
            found.push_back(static_cast<SignalIndex>(i));
        }
    }
    return found;
}

std::vector<Candidate> best_first(const Line& line, const std::vector<SignalIndex>& signals, Metres length) {
    std::vector<Candidate> candidates;
    for (const SignalIndex signal : signals) {
        for (int kmh = fastest_kmh; kmh >= slowest_kmh; kmh -= step_kmh) {
            std::ranges::copy(approaches(line, signal, from_kmh(kmh), length),
                              std::back_inserter(candidates));
        }
    }
    std::ranges::sort(candidates, {}, &Candidate::rank);
    candidates.resize(std::min(candidates.size(), most_rehearsals));
    return candidates;
}

simulator::Scenario scenario_of(const Trial& trial) {
    simulator::Scenario scenario{.line = trial.line, .trains = {trial.train}};
    for (const Trial::Post& post : trial.signals) {
        if (post.signal != trial.signal) {
            scenario.happenings.push_back(
                {Happening::at_the_start, Happening::Show{post.signal, {Aspect::clear}}});
        }
    }
    for (const auto& [point, side] : trial.points) {
        scenario.happenings.push_back({Happening::at_the_start, Happening::Lay{point, lying(side)}});
    }
    return scenario;
}

std::optional<std::string> distraction_in(const supervision::Status& status, std::string_view signal,
                                          Seconds now) {
    if (status.alert < (now < 0_s ? Alert::service_brake : Alert::warning)) {
        return std::nullopt;
    }
    const Cause cause = status.reason->cause;
    const bool for_the_signal = cause == Cause::signal_at_stop && status.reason->name == signal;
    // The last two would be Railward's own failures, which a choice must not hide.
    if (!for_the_signal && cause != Cause::passed_stop && cause != Cause::second_channel) {
        return fmt::format("something else comes first ({}, at {:.0f} s)", recorder::describe(*status.reason),
                           now.si());
    }
    return now < earliest_warning ? std::optional<std::string>{"the warning comes at once"} : std::nullopt;
}

}  // namespace

Rehearsal rehearse(const Trial& trial) {
    simulator::Simulation simulation{scenario_of(trial), simulator::Signatures::skipped};
    Rehearsal seen;
    do {
        simulation.step();
        const supervision::Status& status = simulation.cycle().status;
        if (!seen.braked_for) {
            seen.distraction = distraction_in(status, trial.signal_data().name, simulation.time());
            seen.braked_for = status.coils.hold_epv ? std::nullopt : std::optional{status.reason->cause};
        }
    } while (!seen.distraction && simulation.train().speed() > 0_mps &&
             simulation.time() < longest_rehearsal);
    seen.stopped_short = -simulation.train().front();
    return seen;
}

Trial choose_trial(const Line& line, const std::optional<std::string>& signal, const std::string& origin) {
    const std::vector<SignalIndex> signals = signals_called(line, signal);
    if (signals.empty() && signal) {
        refuse("{}: has no signal \"{}\"; give the id or name of one, or leave out --signal", origin,
               *signal);
    }
    if (signals.empty()) {
        refuse("{}: has no main signal; add one with a signals table and `railward line import`", origin);
    }
    const Speed slowest = from_kmh(slowest_kmh);
    std::string obstacle = fmt::format(
        "a light engine needs {:.0f} m of track before it, fit for {} km/h",
        (room_behind(slowest, light_engine().length) + nearest_start(slowest) + slowest * simulator::run_in)
            .si(),
        slowest_kmh + step_kmh);
    for (const TrainData& train : {freight_train(), light_engine()}) {
        for (const Candidate& candidate : best_first(line, signals, train.length)) {
            Trial trial = set_trial(line, candidate.approach, train);
            const Rehearsal seen = rehearse(trial);
            if (!seen.distraction) {
                return trial;
            }
            obstacle = *seen.distraction;
        }
    }
    if (signal) {
        refuse("{}: signal {} does not suit the trial: {}; choose another, or leave out --signal", origin,
               *signal, obstacle);
    }
    refuse("{}: no signal was found that suits the trial: {}; use a line with a longer plain approach",
           origin, obstacle);
}

}  // namespace railward::demo
