#include "tools/simulator/world/route.hpp"

#include <algorithm>
#include <set>

namespace railward::simulator {
namespace {

const Exit* exit_onto(const Line& line, DirectedTrack from, DirectedTrack onto) {
    const std::vector<Exit>& exits = line[from].exits;
    const auto found = std::ranges::find(exits, onto, &Exit::onto);
    return found == exits.end() ? nullptr : &*found;
}

bool diverges(const Line& line, const Exit& exit) {
    return exit.facing && line[exit.facing->point].diverging == exit.facing->side;
}

/// The next track to try behind `on`: one that is untried and leads onto it, and straight if there is such.
std::optional<DirectedTrack> untried_before(const Line& line, DirectedTrack on,
                                            const std::set<TrackIndex>& tried) {
    const Exit* best = nullptr;
    for (const Exit& back : line[on.reversed()].exits) {
        if (!tried.contains(back.onto.track) && exit_onto(line, back.onto.reversed(), on) != nullptr &&
            (best == nullptr || diverges(line, *best))) {
            best = &back;
        }
    }
    return best == nullptr ? std::nullopt : std::optional{best->onto.reversed()};
}

}  // namespace

Mark mark_at(const Line& line, SignalIndex signal) {
    const Signal& found = line[signal];
    const DirectedTrack on{found.place.track, found.directions == Directions::backward ? Direction::backward
                                                                                       : Direction::forward};
    return {on, line.along(on, found.place.offset)};
}

std::optional<Route> Route::leading_to(const Line& line, Mark mark, Metres length) {
    std::vector<PathStep> back{{mark.on, -mark.along}};
    std::set<TrackIndex> tried{mark.on.track};
    while (!back.empty() && back.back().start > -length) {
        if (const auto before = untried_before(line, back.back().on, tried)) {
            tried.insert(before->track);
            back.push_back({*before, back.back().start - line[*before].length});
        } else {
            back.pop_back();
        }
    }
    if (back.empty()) {
        return std::nullopt;
    }
    Route route{line, back.back()};
    std::for_each(back.rbegin() + 1, back.rend(), [&](const PathStep& step) { route.extend(step.on); });
    return route;
}

Route::Route(const Line& line, PathStep first) : line_(&line), steps_{first} {
    survey(first);
}

std::vector<PointSetting> Route::points() const {
    std::vector<PointSetting> settings;
    for (std::size_t i = 1; i < steps_.size(); ++i) {
        const Exit& exit = *exit_onto(*line_, steps_[i - 1].on, steps_[i].on);
        for (const auto& setting : {exit.facing, exit.trailing}) {
            if (setting) {
                settings.push_back(*setting);
            }
        }
    }
    return settings;
}

void Route::end_after(Metres distance) {
    while (steps_.size() > 1 && steps_.back().start > distance) {
        std::erase_if(levels_, [&](const Level& level) { return level.at >= steps_.back().start; });
        steps_.pop_back();
    }
}

void Route::extend(DirectedTrack onto) {
    steps_.push_back({onto, end()});
    survey(steps_.back());
}

const PathStep& Route::step_at(Metres distance) const {
    return *(std::ranges::upper_bound(steps_.begin() + 1, steps_.end(), distance, {}, &PathStep::start) - 1);
}

GeoPoint Route::where(Metres distance) const {
    const PathStep& step = step_at(distance);
    return line_->where({step.on.track, line_->along(step.on, distance - step.start)});
}

Permil Route::mean_gradient(Stretch over) const {
    return {1000 * ((height(over.high) - height(over.low)) / over.width())};
}

void Route::survey(const PathStep& step) {
    for (const auto& [from, gradient] : (*line_)[step.on].gradients) {
        const Metres at = step.start + from;
        levels_.push_back({at, levels_.empty() ? 0_m : height(at), gradient});
    }
}

Metres Route::height(Metres at) const {
    const Level& level =
        *(std::ranges::upper_bound(levels_.begin() + 1, levels_.end(), at, std::less{}, &Level::at) - 1);
    return level.height + (at - level.at) * (level.onward.value / 1000);
}

}  // namespace railward::simulator
