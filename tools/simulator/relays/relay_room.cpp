#include "tools/simulator/relays/relay_room.hpp"

#include <algorithm>
#include <cmath>

namespace railward::simulator {
namespace {

using trackside::AspectRule;
using trackside::Pattern;
using trackside::PointDetector;

constexpr Seconds longest_bounce = 0.02_s;
constexpr Seconds flash_period = 1.5_s;
constexpr Seconds flash_lit = 1_s;

/// All lamps out if the table has neither the aspect nor Stop.
AspectRule rule_for(const trackside::AspectTable& table, const SignalState& wanted) {
    const auto top_speed = [](const SignalState& state) { return state.speed.value_or(Speed::infinite()); };
    const AspectRule* best = nullptr;
    for (const AspectRule& rule : table.rules) {
        if (rule.state.aspect == wanted.aspect && top_speed(rule.state) <= top_speed(wanted) + 0.01_kmh &&
            (!best || top_speed(rule.state) > top_speed(best->state))) {
            best = &rule;
        }
    }
    if (best) {
        return *best;
    }
    const auto stop = std::ranges::find(table.rules, SignalState{}, &AspectRule::state);
    return wanted.aspect != Aspect::dark && stop != table.rules.end() ? *stop : AspectRule{};
}

Pattern contacts_for(PointPosition position) {
    switch (position) {
        case PointPosition::left:
            return PointDetector::left;
        case PointPosition::right:
            return PointDetector::right;
        case PointPosition::trailed:
            return PointDetector::trailed;
        case PointPosition::no_end_position:
            break;
    }
    return 0;
}

}  // namespace

RelayRoom::RelayRoom(const Line& line, const trackside::UnitSettings& wiring, Random random)
    : random_(random), contacts_(wired_inputs(wiring).end) {
    for (const trackside::SignalWiring& signal : wiring.signals) {
        const AspectRule stop = rule_for(*signal.table, {});
        signals_.push_back({line.find_signal(signal.id).value(),
                            signal.table,
                            {},
                            {.inputs = signal.lamps,
                             .steady = stop.steady,
                             .flashing = stop.flashing,
                             .closed = stop.steady}});
    }
    for (const trackside::PointWiring& point : wiring.points) {
        points_.push_back({line.find_point(point.id).value(), {inputs_of(point)}});
    }
}

void RelayRoom::show(Instant now, SignalIndex signal, const SignalState& state) {
    const auto relays = std::ranges::find(signals_, signal, &SignalRelays::index);
    if (relays != signals_.end() && relays->wanted != state) {
        relays->wanted = state;
        const AspectRule rule = rule_for(*relays->table, state);
        energise(now, relays->group, rule.steady, rule.flashing);
    }
}

void RelayRoom::lay(Instant now, PointIndex point, PointPosition position) {
    const auto relays = std::ranges::find(points_, point, &PointRelays::index);
    if (relays != points_.end()) {
        energise(now, relays->group, contacts_for(position), 0);
    }
}

const trackside::Contacts& RelayRoom::contacts(Instant now) {
    for (SignalRelays& signal : signals_) {
        sample(now, signal.group);
    }
    for (PointRelays& point : points_) {
        sample(now, point.group);
    }
    return contacts_;
}

void RelayRoom::energise(Instant now, Group& group, Pattern steady, Pattern flashing) {
    if (steady == group.steady && flashing == group.flashing) {
        return;
    }
    group.steady = steady;
    if (flashing != group.flashing) {
        group.flashing = flashing;
        group.since = now;
    }
    group.changed_at = now;
    group.at_rest = false;
}

void RelayRoom::sample(Instant now, Group& group) {
    if (group.at_rest) {
        return;
    }
    Pattern closed = group.steady;
    Instant moved_at = group.changed_at;
    if (group.flashing != 0) {
        const Seconds into_flash{std::fmod((now - group.since).si(), flash_period.si())};
        const bool is_lit = into_flash < flash_lit;
        closed |= is_lit ? group.flashing : 0;
        moved_at = std::max(moved_at, now - (is_lit ? into_flash : into_flash - flash_lit));
    }
    if (closed != group.closed) {
        group.bouncing = closed ^ group.closed;
        group.bounces_until = moved_at + random_.between(0_s, longest_bounce);
        group.closed = closed;
    }
    const bool bounces = group.bouncing != 0 && now < group.bounces_until;
    const Pattern seen = bounces ? closed ^ (group.bouncing & static_cast<Pattern>(random_.bits())) : closed;
    for (std::size_t i = 0; i < group.inputs.size(); ++i) {
        contacts_[group.inputs[i]] = ((seen >> i) & 1U) != 0;
    }
    group.at_rest = !bounces && group.flashing == 0;
}

}  // namespace railward::simulator
