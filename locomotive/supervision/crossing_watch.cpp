#include "locomotive/supervision/crossing_watch.hpp"

#include <algorithm>
#include <utility>

#include "locomotive/braking/ceiling.hpp"

namespace railward::supervision {
namespace {

Cause cause_of_stop(CrossingState state) {
    if (is_working(state)) {
        return Cause::crossing_not_closed;
    }
    if (state == CrossingState::unknown) {
        return Cause::crossing_unknown;
    }
    return state == CrossingState::failed ? Cause::crossing_failed : Cause::crossing_out_of_use;
}

bool matters_more(const CrossingAhead& one, const CrossingAhead& other) {
    return std::pair{one.passage == Passage::free, one.distance.si()} <
           std::pair{other.passage == Passage::free, other.distance.si()};
}

}  // namespace

std::optional<CrossingAhead> CrossingWatch::watch(const Surroundings& around, Outlook& outlook) {
    std::optional<CrossingAhead> shown;
    for (const CrossingSighting& sighting : outlook.crossings) {
        Seen& seen = memory_of(sighting.crossing);
        if (sighting.is_cleared) {
            seen = {sighting.crossing, Passage::free};
            continue;
        }
        time_closing(seen, sighting, around);
        note_stop(seen, sighting, around.estimate.motion);
        decide(seen, sighting, around);

        const CrossingAhead ahead{sighting.crossing, std::max(0_m, sighting.estimated),
                                  reporting_of(line_[sighting.crossing].unit, around.lineside),
                                  around.lineside[sighting.crossing], seen.passage};
        restrict(ahead, sighting.distance, outlook);
        if (!shown || matters_more(ahead, *shown)) {
            shown = ahead;
        }
    }
    const auto gone =
        std::ranges::remove_if(seen_, [](Seen& seen) { return !std::exchange(seen.in_sight, false); });
    seen_.erase(gone.begin(), gone.end());
    return shown;
}

CrossingWatch::Seen& CrossingWatch::memory_of(CrossingIndex crossing) {
    const auto found = std::ranges::find(seen_, crossing, &Seen::crossing);
    Seen& seen = found != seen_.end() ? *found : seen_.emplace_back(Seen{crossing});
    seen.in_sight = true;
    return seen;
}

/// The train's entry is taken at its latest and the report's sampling at its earliest, so neither a wide
/// interval nor a slow link can make a healthy crossing look late.
void CrossingWatch::time_closing(Seen& seen, const CrossingSighting& sighting,
                                 const Surroundings& around) const {
    if (sighting.distance > sighting.approach) {
        seen.entered.reset();
        seen.overdue = false;
    } else if (sighting.is_in_approach && !seen.entered) {
        seen.entered = around.now;
    }
    const CrossingState state = around.lineside[sighting.crossing];
    if (state == CrossingState::closed) {
        seen.overdue = false;
    } else if (seen.entered && is_working(state)) {
        const WatchedCrossing& crossing = line_[sighting.crossing];
        const Seconds has_had = around.now - *seen.entered - *around.lineside.age(crossing.unit);
        // A driver who stands before an open crossing is told before he starts, not just after.
        seen.overdue |= state == CrossingState::open
                            ? has_had > detection_time || around.estimate.motion.standstill
                            : has_had > detection_time + crossing.closing_time;
    }
}

/// A stop counts although the crossing was closed then. It may open as the train moves off, when it has
/// waited too long or is cut out for shunting, and a train that is still that slow need not stop twice.
void CrossingWatch::note_stop(Seen& seen, const CrossingSighting& sighting,
                              const position::Motion& motion) const {
    const Speed caution = line_[sighting.crossing].caution_speed;
    const bool has_sped_up =
        seen.passage == Passage::free && magnitude(motion.speed) > caution + braking::service_margin(caution);
    // Twice, so that a narrowing interval takes nothing back; but a loop that leads to the road again does.
    if (has_sped_up || sighting.distance > 2 * settings_.pass_stop_distance) {
        seen.stopped = false;
    } else if (motion.standstill && sighting.distance < settings_.pass_stop_distance) {
        seen.stopped = true;
    }
}

void CrossingWatch::decide(Seen& seen, const CrossingSighting& sighting, const Surroundings& around) const {
    const CrossingState state = around.lineside[sighting.crossing];
    const bool will_close = is_working(state) && sighting.approach > 0_m && !seen.overdue;
    Passage passage = seen.stopped ? Passage::caution : Passage::stop;
    if (state == CrossingState::closed || will_close) {
        passage = Passage::free;
    }
    // Once the front may be on the road, a working crossing may be opening behind the train. A failure is no
    // part of a passage, so it counts until the front is probably there.
    const Metres to_road = is_working(state) ? sighting.distance : sighting.estimated;
    const bool may_be_over = to_road <= settings_.margins.stand_off && !around.estimate.motion.standstill;
    seen.passage = may_be_over ? std::max(seen.passage, passage) : passage;
}

void CrossingWatch::restrict(const CrossingAhead& ahead, Metres distance, Outlook& outlook) const {
    const WatchedCrossing& crossing = line_[ahead.crossing];
    if (ahead.passage == Passage::stop) {
        outlook.add(Target{cause_of_stop(ahead.state), crossing.id, distance});
    } else if (ahead.passage == Passage::caution) {
        outlook.lower_ceiling({Cause::crossing_speed, crossing.id, {}, crossing.caution_speed});
    }
}

}  // namespace railward::supervision
