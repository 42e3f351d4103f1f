#include "tools/line_check/ways.hpp"

#include <algorithm>
#include <set>

#include "locomotive/supervision/curves.hpp"

namespace railward::line_check {
namespace {

/// Track that only touches a stretch is no part of it.
bool reaches_into(Stretch one, Stretch other) {
    constexpr Metres sliver = 0.05_m;
    return one.high > other.low + sliver && one.low < other.high - sliver;
}

void include(Conditions& worst, const Run& run, Stretch along) {
    for (const Run::LimitAhead& limit : run.limits) {
        if (reaches_into(limit.over, along)) {
            worst.highest_limit = std::max(worst.highest_limit, limit.speed);
        }
    }
    for (std::size_t i = 0; i < run.gradients.size(); ++i) {
        const Metres until = i + 1 < run.gradients.size() ? run.gradients[i + 1].from : run.length;
        if (reaches_into({run.gradients[i].from, until}, along)) {
            worst.lowest_gradient = std::min(worst.lowest_gradient, run.gradients[i].gradient);
        }
    }
}

}  // namespace

Ways::Ways(const Line& line) : line_(&line) {
    for (const Connection& connection : line.data().connections) {
        entered_from_.emplace(connection.to, connection.from);
        if (!connection.one_way) {
            entered_from_.emplace(connection.from.reversed(), connection.to.reversed());
        }
    }
}

std::vector<Ways::Step> Ways::after(Spot spot, Metres reach) const {
    return follow(spot, reach, false);
}

std::vector<Ways::Step> Ways::before(Spot spot, Metres reach) const {
    return follow(spot, reach, true);
}

Conditions Ways::conditions(Spot spot, Stretch distances) const {
    constexpr Permil steepest_climb = 100_permil;
    Conditions worst{0_mps, steepest_climb};
    for (const auto& steps : {before(spot, -distances.low), after(spot, distances.high)}) {
        for (const auto& [on, start] : steps) {
            include(worst, (*line_)[on], {distances.low - start, distances.high - start});
        }
    }
    return worst;
}

/// Nearest first, so that each track is met once, at its shortest distance.
std::vector<Ways::Step> Ways::follow(Spot spot, Metres reach, bool backwards) const {
    const Metres behind = backwards ? (*line_)[spot.on].length - spot.along : spot.along;
    std::multimap<double, DirectedTrack> waiting{{-behind.si(), spot.on}};  // by the distance to the near end
    std::set<DirectedTrack> met;
    std::vector<Step> steps;
    while (!waiting.empty()) {
        const auto nearest = waiting.extract(waiting.begin());
        const DirectedTrack on = nearest.mapped();
        if (!met.insert(on).second) {
            continue;
        }
        const Metres near_end{nearest.key()};
        const Metres far_end = near_end + (*line_)[on].length;
        steps.push_back({on, backwards ? -far_end : near_end});
        if (far_end < reach) {
            for (const DirectedTrack next : neighbours(on, backwards)) {
                waiting.emplace(far_end.si(), next);
            }
        }
    }
    return steps;
}

std::vector<DirectedTrack> Ways::neighbours(DirectedTrack on, bool backwards) const {
    std::vector<DirectedTrack> found;
    if (backwards) {
        for (auto [entry, end] = entered_from_.equal_range(on); entry != end; ++entry) {
            found.push_back(entry->second);
        }
    } else {
        std::ranges::transform((*line_)[on].exits, std::back_inserter(found), &Exit::onto);
    }
    return found;
}

Metres stopping_distance(const TrainData& train, Speed speed, Permil gradient) {
    const auto model = braking::make_model(train);
    const supervision::Settings settings;
    braking::GradientProfile gradients;
    gradients.add(0_m, gradient);
    const supervision::Curves curves{
        {train, *model}, settings, {.speed = speed, .highest = speed}, gradients, 0_m};
    return curves.stopping_distance() + settings.margins.stand_off;
}

}  // namespace railward::line_check
