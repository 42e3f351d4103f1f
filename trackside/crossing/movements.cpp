#include "trackside/crossing/movements.hpp"

#include <algorithm>

namespace railward::crossing {
namespace {

/// Track relays differ in speed, so a short engine may be seen to leave one section a little before it
/// enters the next, or after it has left that one too.
constexpr Seconds relay_spread = 3_s;

/// For which such an engine may be in no section at all.
constexpr Seconds longest_gap = 0.5_s;

/// Another controller's ten-minute timer may be 5 % fast.
constexpr Seconds earliest_long_alarm = long_alarm_time * 0.95;

enum class Leads : std::uint8_t { no, perhaps, yes };

Leads leads(const Approach& approach, const std::vector<PointPosition>& points) {
    Leads result = Leads::yes;
    for (const PointSetting& needed : approach.leads_when) {
        if (!is_detected(points[needed.point])) {
            result = Leads::perhaps;
        } else if (points[needed.point] != needed.position) {
            return Leads::no;
        }
    }
    return result;
}

}  // namespace

Demand& Demand::operator|=(const Demand& other) {
    alarm |= other.alarm;
    beyond_doubt |= other.beyond_doubt;
    direction_unknown |= other.direction_unknown;
    in_time |= other.in_time;
    overdue |= other.overdue;
    short_of_road |= other.short_of_road;
    on_road |= other.on_road;
    unannounced |= other.unannounced;
    coming |= other.coming;
    return *this;
}

Movements::Movements(const Layout& layout, std::size_t track) : track_(track) {
    for (const Hand hand : both_hands) {
        sides_[hand].marks.resize(layout.tracks[track].approaches[hand].size());
    }
}

Demand Movements::step(const Scene& scene) {
    const Occupancy& road = scene.sections[scene.layout.tracks[track_].road];
    if (road.occupied && !on_road_.is_on()) {
        enter_road(scene.now);
        is_announced_ &= !scene.approaches_cut_out;
    } else if (!road.occupied && on_road_.is_on()) {
        leave_road(scene.now);
    }
    on_road_.follow(scene.now, road.occupied);
    for (const Hand hand : both_hands) {
        mark_sections(scene, hand);
        sum_up(scene, hand);
    }
    has_started_ = true;
    if (is_unseen_beyond_ && sides_[opposite(*entered_from_)].occupied_at == scene.now) {
        is_unseen_beyond_ = false;
    }

    const bool are_sides_clear = sides_.a.mark == Mark::clear && sides_.b.mark == Mark::clear;
    alone_on_road_.follow(scene.now, road.occupied && (are_sides_clear || scene.approaches_cut_out));
    const bool overdue = alone_on_road_.has_lasted(long_alarm_time);
    const bool is_on_road =
        road.occupied || (is_unseen_beyond_ && scene.now < *road_cleared_at_ + longest_gap);
    Demand demand{.alarm = is_on_road,
                  .beyond_doubt = !road.disturbed && on_road_.has_lasted(is_announced_ ? 0_s : scene.lag) &&
                                  !alone_on_road_.has_lasted(earliest_long_alarm),
                  .in_time = is_on_road && !overdue,
                  .overdue = overdue,
                  .on_road = is_on_road,
                  .unannounced = road.occupied && !is_announced_};
    for (const Hand hand : both_hands) {
        demand |= demand_of(scene, hand);
    }
    return demand;
}

void Movements::restart_timers() {
    alone_on_road_.end();
    sides_.a.waiting.end();
    sides_.b.waiting.end();
}

void Movements::enter_road(Instant now) {
    // The likeliest source: a train that approaches, then one that has lost its shunt, then one that had
    // departed and has turned back. With two alike, nothing counts as departing afterwards.
    const auto likelihood = [&](Hand hand) {
        const Side& side = sides_[hand];
        if (side.mark > Mark::departing) {
            return 3;
        }
        return side.held_until > now ? 2 : static_cast<int>(side.mark == Mark::departing);
    };
    const int from_a = likelihood(Hand::a);
    const int from_b = likelihood(Hand::b);
    is_announced_ = std::max(from_a, from_b) > 1;
    is_unseen_beyond_ = false;
    entered_from_.reset();
    if (from_a != from_b) {
        entered_from_ = from_a > from_b ? Hand::a : Hand::b;
        sides_[*entered_from_].held_until.reset();
        relabel(*entered_from_, Mark::departing, Mark::unknown);
    }
}

void Movements::leave_road(Instant now) {
    road_cleared_at_ = now;
    if (!entered_from_) {
        return;
    }
    // It may have backed off the road, and may come again.
    const Side& beyond = sides_[opposite(*entered_from_)];
    const Instant entered_at = now - on_road_.length() - longest_gap;
    is_unseen_beyond_ = beyond.mark == Mark::clear || beyond.occupied_at < entered_at;
    if (beyond.mark == Mark::clear) {
        relabel(*entered_from_, Mark::approaching, Mark::unknown);
    }
}

bool Movements::is_passing(Instant now) const {
    return on_road_.is_on() || (road_cleared_at_ && now <= *road_cleared_at_ + relay_spread);
}

Movements::Mark Movements::mark_for_new(const Scene& scene, Hand hand, std::size_t place) const {
    const std::vector<Approach>& approaches = scene.layout.tracks[track_].approaches[hand];
    if (!has_started_) {
        return Mark::unknown;
    }
    for (std::size_t inner = place; inner-- > 0;) {
        if (leads(approaches[inner], scene.points) != Leads::no) {
            const Mark behind = sides_[hand].marks[inner];
            return behind == Mark::clear ? Mark::approaching : behind;
        }
    }
    if (!entered_from_) {
        return on_road_.is_on() ? Mark::unknown : Mark::approaching;
    }
    const bool is_expected = on_road_.is_on() || (is_unseen_beyond_ && is_passing(scene.now));
    return hand != *entered_from_ && is_expected ? Mark::departing : Mark::approaching;
}

void Movements::mark_sections(const Scene& scene, Hand hand) {
    const std::vector<Approach>& approaches = scene.layout.tracks[track_].approaches[hand];
    std::vector<Mark>& marks = sides_[hand].marks;
    // Every new occupation is judged before any section is cleared, for a train that does both in one step.
    for (std::size_t place = 0; place < marks.size(); ++place) {
        const Occupancy& section = scene.sections[approaches[place].section];
        if (section.occupied && marks[place] == Mark::clear) {
            marks[place] = mark_for_new(scene, hand, place);
            // Counted axles that back away without having crossed may come again, with no room for a warning.
            if (section.entering_towards[hand] && marks[place] == Mark::approaching) {
                marks[place] = Mark::unknown;
            }
        }
    }
    for (std::size_t place = 0; place < marks.size(); ++place) {
        const Occupancy& section = scene.sections[approaches[place].section];
        const bool is_cut_off = leads(approaches[place], scene.points) == Leads::no;
        if (!section.occupied) {
            marks[place] = Mark::clear;
        } else if (section.disturbed || (is_cut_off && marks[place] == Mark::departing)) {
            marks[place] = Mark::unknown;
        } else if (section.entering_towards[opposite(hand)]) {
            marks[place] = Mark::approaching;
        }
    }
}

void Movements::sum_up(const Scene& scene, Hand hand) {
    const std::vector<Approach>& approaches = scene.layout.tracks[track_].approaches[hand];
    Side& side = sides_[hand];
    Mark most = Mark::clear;
    for (std::size_t place = 0; place < approaches.size(); ++place) {
        if (const Leads way = leads(approaches[place], scene.points); way != Leads::no) {
            most = std::max(
                most, way == Leads::yes ? side.marks[place] : std::min(side.marks[place], Mark::unknown));
        }
    }
    if (side.mark == Mark::clear && most != Mark::clear) {
        side.occupied_at = scene.now;
    }
    if (side.mark > Mark::departing && most <= Mark::departing) {
        if (!on_road_.is_on() && (is_unseen_beyond_ || !is_passing(scene.now))) {
            side.held_until = std::max(side.held_until, std::optional{scene.now + longest_gap});
        }
        if (!is_passing(scene.now)) {
            withdraw(scene, hand);
        }
    }
    side.mark = most;
}

/// An approach has cleared with no passage: the train went back, or the rails no longer show it.
void Movements::withdraw(const Scene& scene, Hand hand) {
    Side& side = sides_[hand];
    if (side.mark == Mark::approaching && !side.waiting.has_lasted(long_alarm_time)) {
        side.held_until = scene.now + hold_time;
    }
    // If this was the train last on the road, what was taken for its front on the far side is another train.
    if (road_cleared_at_ >= side.occupied_at) {
        relabel(opposite(hand), Mark::departing, Mark::unknown);
    }
}

void Movements::relabel(Hand hand, Mark from, Mark to) {
    Side& side = sides_[hand];
    std::ranges::replace(side.marks, from, to);
    if (side.mark == from) {
        side.mark = to;
    }
}

Demand Movements::demand_of(const Scene& scene, Hand hand) {
    Side& side = sides_[hand];
    const Mark mark = scene.approaches_cut_out ? Mark::clear : side.mark;
    if (scene.approaches_cut_out || side.held_until <= scene.now) {
        side.held_until.reset();
    }
    side.approaching.follow(scene.now, mark == Mark::approaching);
    side.waiting.follow(scene.now, mark != Mark::clear && !on_road_.is_on());

    const bool alarm = mark > Mark::departing || side.held_until;
    const bool overdue = side.waiting.has_lasted(long_alarm_time);
    const bool is_coming =
        side.approaching.has_lasted(scene.lag) && !side.waiting.has_lasted(earliest_long_alarm);
    return {.alarm = alarm,
            .beyond_doubt = is_coming || side.held_until > scene.now + scene.lag,
            .direction_unknown = mark == Mark::unknown,
            .in_time = alarm && !overdue,
            .overdue = overdue,
            .short_of_road = alarm && !on_road_.is_on(),
            .coming = Approaches{}.set(2 * track_ + static_cast<std::size_t>(hand), is_coming)};
}

}  // namespace railward::crossing
