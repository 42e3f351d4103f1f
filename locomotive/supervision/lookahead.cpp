#include "locomotive/supervision/lookahead.hpp"

#include <algorithm>
#include <ranges>

#include "locomotive/supervision/approach_section.hpp"

namespace railward::supervision {
namespace {

/// The same train, seen from its tail.
position::Hypothesis turned(const Line& line, const position::Hypothesis& lie, Metres train_length) {
    position::Hypothesis tail_first{
        .front = train_length - lie.front,
        .front_bounds = {train_length - lie.front_bounds.high, train_length - lie.front_bounds.low}};
    for (const PathStep& step : std::views::reverse(lie.path)) {
        tail_first.path.push_back({step.on.reversed(), -end_of(line, step)});
        if (-step.start >= tail_first.front_bounds.high) {
            break;  // the points further back may have moved since the train passed them
        }
    }
    return tail_first;
}

}  // namespace

Lookahead::Lookahead(const Line& line, const Surroundings& around, const Settings& settings,
                     Metres train_length, Outlook& outlook)
    : line_(line),
      around_(around),
      settings_(settings),
      train_length_(train_length),
      outlook_(outlook),
      survey_(line, around, settings.margins, train_length, outlook) {}

void Lookahead::look(Leading leading) {
    if (around_.estimate.hypotheses.empty()) {
        outlook_.gradients.include({-train_length_, outlook_.horizon}, -line_.data().assumed_descent);
    }
    outlook_.forks = around_.estimate.hypotheses.size() > 1;
    for (const position::Hypothesis& lie : around_.estimate.hypotheses) {
        if (leading == Leading::front) {
            start_from(lie);
        } else {
            start_from(turned(line_, lie, train_length_));
        }
    }
    while (surveyed_ < reached_.size()) {
        const auto waiting = reached_.begin() + static_cast<std::ptrdiff_t>(surveyed_);
        std::iter_swap(waiting, std::ranges::min_element(waiting, reached_.end(), {}, &Reach::start));
        const Reach nearest = reached_[surveyed_++];
        survey_.survey(nearest);
        leave(nearest);
    }
    std::ranges::for_each(outlook_.crossings, [&](CrossingSighting& sighting) {
        sighting.is_in_approach = must_be_detected(sighting, leading);
    });
}

void Lookahead::start_from(const position::Hypothesis& lie) {
    const Metres zero = lie.front_bounds.high;
    Reach reach{.estimated_front = lie.front - zero, .rearmost_front = lie.front_bounds.low - zero};
    outlook_.doubt = std::max(outlook_.doubt, lie.front_bounds.width());

    const Stretch unmapped{reach.rearmost_front - train_length_, lie.path.front().start - zero};
    if (unmapped.low < unmapped.high) {
        outlook_.gradients.include(unmapped, -line_.data().assumed_descent);
    }
    for (std::size_t i = 0; i < lie.path.size(); ++i) {
        reach.on = lie.path[i].on;
        reach.start = lie.path[i].start - zero;
        survey_.survey(reach);
        if (i + 1 < lie.path.size()) {
            for (const Exit& exit : line_[reach.on].exits) {
                if (exit.onto == lie.path[i + 1].on) {
                    survey_.survey(reach, exit);
                }
            }
        }
    }
    leave(reach);
}

void Lookahead::leave(const Reach& reach) {
    const Run& run = line_[reach.on];
    const Metres end = reach.start + run.length;
    if (end >= outlook_.horizon) {
        return;
    }
    if (run.exits.empty() && settings_.line_ends) {
        outlook_.add(Target{Cause::end_of_line, {}, end});
    }
    int ways = 0;
    for (const Exit& exit : run.exits) {
        if (lies_otherwise(around_.lineside, exit.facing)) {
            continue;
        }
        ++ways;
        survey_.survey(reach, exit);
        // Beyond a point that is set against the move, a train is on its way to another track.
        if (!lies_otherwise(around_.lineside, exit.trailing)) {
            queue({exit.onto, end, reach.estimated_front, reach.rearmost_front});
        }
    }
    outlook_.forks |= ways > 1;
}

void Lookahead::queue(const Reach& reach) {
    const auto known = std::ranges::find(reached_, reach.on, &Reach::on);
    if (known != reached_.end()) {
        // Tracks are surveyed nearest first, so only one that still waits can be reached sooner.
        known->start = std::min(known->start, reach.start);
    } else if (full(reached_)) {
        outlook_.end_at(reach.start);
    } else {
        reached_.push_back(reach);
    }
}

bool Lookahead::must_be_detected(const CrossingSighting& sighting, Leading leading) const {
    if (sighting.distance > sighting.approach || around_.estimate.state == position::State::unknown) {
        return false;
    }
    return std::ranges::all_of(around_.estimate.hypotheses, [&](const position::Hypothesis& lie) {
        if (leading == Leading::front) {
            return is_in_approach(line_, around_.lineside, lie, sighting);
        }
        return is_in_approach(line_, around_.lineside, turned(line_, lie, train_length_), sighting);
    });
}

}  // namespace railward::supervision
