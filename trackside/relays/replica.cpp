#include "trackside/relays/replica.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace railward::relays {
namespace {

using Kind = wording::Difference::Kind;

/// On top of every window: the wait for a reading, and a few that are lost.
constexpr Seconds sensing_time = 0.1_s;
/// How far a move may be seen ahead of its cause.
constexpr Seconds longest_lead = 0.25_s;
constexpr Seconds longest_hold = 1_s;
/// For a change of a contact to pass through the rungs, in whatever order they are.
constexpr Seconds scans_to_settle = 0.03_s;
constexpr Seconds proving_time = 2_s;

constexpr unsigned chatter_moves = 3;
constexpr Seconds chatter_span = 5_s;
constexpr Seconds chatter_calm = 30_s;

}  // namespace

Replica::Replica(std::shared_ptr<const Station> station, Instant now)
    : station_(std::move(station)),
      engine_(station_->logic),
      lamps_(station_->sensed.size()),
      recorded_(station_->logic->variables.size()) {
    for (SensedIndex index = 0; index < station_->sensed.size(); ++index) {
        relays_.push_back({.is_taken_up = station_->rests_up(index),
                           .taken_at = now,
                           .blind_spots = 1 + static_cast<unsigned>(station_->sensed[index].before.size()),
                           .doubted_until = now,
                           .excused_until = now});
    }
    for (VariableId id = 0; id < recorded_.size(); ++id) {
        const ladder::Variable& variable = station_->logic->variables[id];
        if (variable.type == ladder::Type::boolean && !station_->sensor_of[id] &&
            (variable.is_driven || variable.is_constant)) {
            unsensed_.push_back(id);
        }
    }
}

void Replica::recall(SensedIndex relay, records::Alarm alarm, bool wanted_up, Findings& findings) {
    lamps_[relay].wanted_up = wanted_up;
    lamps_[relay].wrong.raise(std::move(alarm), findings);
}

void Replica::step(const Moment& moment, const Sensors& sensors, Findings& findings) {
    const Step step{moment, sensors, findings};
    pick_ups_.clear();
    for (SensedIndex index = 0; index < relays_.size(); ++index) {
        notice(step, index);
    }
    engine_.scan(moment.now);
    // Every call is read before any move is taken, so that all belong to the same scan.
    for (SensedIndex index = 0; index < relays_.size(); ++index) {
        if (station_->sensed[index].role == VariableRole::relay) {
            compare(step, index);
        }
    }
    for (const VariableId variable : unsensed_) {
        record_expected(step, variable, engine_.is_up(variable));
    }
    for (SensedIndex index = 0; index < relays_.size(); ++index) {
        if (relays_[index].is_held_back()) {
            judge_move(step, index);
        } else if (relays_[index].differs_since || relays_[index].overdue_at) {
            judge_delay(step, index);
        }
        watch_mending(step, index);
    }
}

void Replica::record_expected(const Step& step, VariableId variable, bool is_up) {
    if (std::exchange(recorded_[variable], state_of(is_up)) != state_of(is_up)) {
        step.findings.events.push_back({station_->logic->variables[variable].name,
                                        step.moment.stamp(step.moment.now), records::Witness::expected,
                                        state_of(is_up)});
    }
}

void Replica::notice(const Step& step, SensedIndex index) {
    const Sighting& sighting = step.sensors[index];
    Relay& relay = relays_[index];
    if (sighting.state != relay.seen) {
        notice_move(step, index);
    }
    if (std::exchange(relay.lapses, sighting.lapses) != sighting.lapses) {
        doubt(index, step.moment.now);
        for (const SensedIndex other : station_->sensed[index].behind) {
            doubt(other, step.moment.now);
        }
    }
}

void Replica::notice_move(const Step& step, SensedIndex index) {
    const Sighting& sighting = step.sensors[index];
    const Sensed& sensed = station_->sensed[index];
    Relay& relay = relays_[index];
    const bool was_held_back = relay.is_held_back();
    const RelayState before = std::exchange(relay.seen, sighting.state);
    records::RelayEvent event{station_->name(index), step.moment.stamp(sighting.since),
                              records::Witness::seen, sighting.state};
    const bool is_prompt = sighting.lapses == relay.lapses || (sighting.is_lossless && !sensed.contact);
    if (before == RelayState::down && relay.seen == RelayState::up && relay.differs_since && is_prompt) {
        const Seconds took = std::clamp(sighting.since - *relay.differs_since, 0_s, one_day);
        event.pick_up_ms = static_cast<std::uint32_t>(std::lround(took.si() * 100) * 10);
        pick_ups_.push_back({index, took});
    }
    step.findings.events.push_back(std::move(event));

    if (relay.seen == RelayState::unknown) {
        blind(index, true, step.moment.now);
        engine_.release(sensed.variable);
    } else if (before == RelayState::unknown) {
        blind(index, false, step.moment.now);
        take(step, index);
    } else if (sensed.role != VariableRole::relay) {
        const bool is_flicker = step.moment.now - relay.taken_at < longest_lead;
        if (is_flicker && sensed.role == VariableRole::input && !sensed.is_track_relay) {
            count_stray_move(step, index);
        }
        take(step, index);
    } else if (was_held_back) {
        notice_return(step, index);
    } else {
        relay.moved_at = sighting.since;
    }
}

// The replica never saw this move, but the relays behind may have.
void Replica::notice_return(const Step& step, SensedIndex index) {
    const Instant now = step.moment.now;
    const std::vector<SensedIndex>& before = station_->sensed[index].before;
    const auto moved_earlier = [&](SensedIndex other) {
        return relays_[other].is_held_back() && relays_[other].moved_at < relays_[index].moved_at;
    };
    const bool is_first = now >= relays_[index].excused_until && std::ranges::none_of(before, moved_earlier);
    if (is_first) {
        count_stray_move(step, index);
    }
    for (const SensedIndex other : station_->sensed[index].behind) {
        if (is_first) {
            relays_[other].excused_until = now + longest_lead;
            relays_[other].excused_by = index;
        } else {
            doubt(other, now);
        }
    }
}

void Replica::compare(const Step& step, SensedIndex index) {
    const VariableId variable = station_->sensed[index].variable;
    const Instant now = step.moment.now;
    Relay& relay = relays_[index];
    const auto is_up = [this](VariableId other) { return engine_.is_up(other); };
    relay.is_called_up = station_->circuits.calls_for(variable, is_up);
    record_expected(step, variable, relay.is_called_up);
    if (relay.is_called_up == relay.is_taken_up || relay.blind_spots > 0) {
        relay.differs_since.reset();
        return;
    }
    relay.last_called = now;
    // The timer stretches a feed that was too short to lift the relay, but a real slow release does not.
    const ladder::Network* feed =
        relay.is_called_up ? station_->circuits.before_slow_release(variable) : nullptr;
    if (feed && !conducts(*feed, is_up)) {
        relay.differs_since.reset();
    } else {
        relay.differs_since = relay.differs_since.value_or(now);
    }
}

void Replica::judge_move(const Step& step, SensedIndex index) {
    const Instant now = step.moment.now;
    const Instant moved_at = step.sensors[index].since;
    Relay& relay = relays_[index];
    const Seconds window = station_->sensed[index].window(!relay.is_taken_up) + sensing_time;
    if (relay.last_called && moved_at - *relay.last_called <= window) {
        relay.is_in_step = true;
    } else if (lamps_[index].chatter.is_lit()) {
        count_stray_move(step, index);
    } else if (!is_judged(index, now)) {
        // It is believed, which is how the replica finds its step.
    } else if (now < relay.excused_until) {
        blame(step, describe(step, relay.excused_by, Kind::moved_briefly, moved_at));
    } else if (now - moved_at < (awaits_earlier_move(step, index) ? longest_hold : longest_lead)) {
        return;
    } else {
        if (is_cause_ruled_out(step, index)) {
            count_stray_move(step, index);
            blame(step, describe(step, index, Kind::moved, moved_at));
        }
        // Those behind it have run ahead of their timers.
        for (const SensedIndex other : station_->sensed[index].behind) {
            if (station_->sensed[other].feed.timers > 0_s) {
                doubt(other, now);
            }
        }
    }
    take(step, index);
}

bool Replica::awaits_earlier_move(const Step& step, SensedIndex index) const {
    return std::ranges::any_of(station_->sensed[index].before, [&](SensedIndex other) {
        return relays_[other].is_held_back() ? step.sensors[other].since < step.sensors[index].since
                                             : step.moment.now - relays_[other].taken_at < scans_to_settle;
    });
}

// Every contact has been heard of since, and none so much as wavered just before.
bool Replica::is_cause_ruled_out(const Step& step, SensedIndex index) const {
    const Instant moved_at = step.sensors[index].since;
    return !awaits_earlier_move(step, index) &&
           std::ranges::all_of(station_->sensed[index].before, [&](SensedIndex other) {
               const Sighting& contact = step.sensors[other];
               const bool has_wavered = contact.wavered_at > contact.since + sensing_time &&
                                        contact.wavered_at > moved_at - longest_lead &&
                                        contact.wavered_at <= moved_at;
               return contact.heard_at >= moved_at + sensing_time && !has_wavered;
           });
}

// Nobody is blamed on old news: the relay and all before it must be heard of after the window has run out.
void Replica::judge_delay(const Step& step, SensedIndex index) {
    const Instant now = step.moment.now;
    const Sensed& sensed = station_->sensed[index];
    Relay& relay = relays_[index];
    Lamps& lamps = lamps_[index];
    if (!is_judged(index, now)) {
        return;
    }
    if (!relay.overdue_at) {
        const Instant due = std::max(*relay.differs_since, relay.doubted_until) +
                            (sensed.window(relay.is_called_up) + sensing_time);
        const bool is_known =
            lamps.wrong.is_lit() && lamps.wanted_up == relay.is_called_up && !lamps.mended_at;
        if (now >= due && !is_known) {
            relay.overdue_at = now;
            lamps.overdue = describe(step, index, Kind::stuck, *relay.differs_since);
        }
        return;
    }
    const auto bears_out = [&](SensedIndex other) {
        return step.sensors[other].heard_at >= *relay.overdue_at && !relays_[other].is_held_back();
    };
    const auto may_yet = [&](SensedIndex other) {
        return bears_out(other) || step.sensors[other].is_lossless;
    };
    if (bears_out(index) && std::ranges::all_of(sensed.before, bears_out)) {
        blame(step, lamps.overdue);
        relay.overdue_at.reset();
    } else if (!relay.differs_since && !(may_yet(index) && std::ranges::all_of(sensed.before, may_yet))) {
        relay.overdue_at.reset();
    }
}

// Agreeing is not enough: a relay that is stuck down agrees whenever it is not wanted.
void Replica::watch_mending(const Step& step, SensedIndex index) {
    const Instant now = step.moment.now;
    const Relay& relay = relays_[index];
    Lamps& lamps = lamps_[index];
    if (lamps.chatter.is_lit() && lamps.stray_moves.is_quiet_for(now, chatter_calm)) {
        lamps.chatter.clear(step.findings);
        blind(index, false, now);
    }
    if (!lamps.wrong.is_lit()) {
        return;
    }
    if (!lamps.mended_at && relay.seen == state_of(lamps.wanted_up) && relay.is_taken_up == lamps.wanted_up &&
        relay.is_called_up == lamps.wanted_up && relay.blind_spots == 0) {
        lamps.mended_at = now;
    }
    if (lamps.mended_at && now - *lamps.mended_at > proving_time && !relay.is_held_back()) {
        lamps.wrong.clear(step.findings);
        lamps.mended_at.reset();
    }
}

void Replica::take(const Step& step, SensedIndex index) {
    Relay& relay = relays_[index];
    if (relay.is_held_back()) {
        relay.moved_at = step.sensors[index].since;
    }
    relay.is_taken_up = relay.seen == RelayState::up;
    relay.taken_at = step.moment.now;
    relay.differs_since.reset();
    relay.last_called.reset();
    relay.overdue_at.reset();
    engine_.force(station_->sensed[index].variable, relay.is_taken_up ? 1 : 0);
    for (const SensedIndex other : station_->sensed[index].behind) {
        if (auto& overdue_at = relays_[other].overdue_at;
            overdue_at && step.sensors[index].since < *overdue_at) {
            overdue_at.reset();
        }
    }
}

void Replica::doubt(SensedIndex relay, Instant now) {
    relays_[relay].doubted_until = now + (station_->sensed[relay].feed.timers + sensing_time);
    relays_[relay].overdue_at.reset();
}

void Replica::blind(SensedIndex index, bool is_blind, Instant now) {
    const auto mark = [&](SensedIndex other) {
        Relay& relay = relays_[other];
        relay.blind_spots = is_blind ? relay.blind_spots + 1 : relay.blind_spots - 1;
        relay.is_in_step = false;
        doubt(other, now);
    };
    mark(index);
    std::ranges::for_each(station_->sensed[index].behind, mark);
}

bool Replica::is_judged(SensedIndex relay, Instant now) const {
    const Relay& state = relays_[relay];
    return state.blind_spots == 0 && now >= state.doubted_until &&
           (state.is_in_step || !station_->sensed[relay].feed.has_hidden_memory);
}

void Replica::count_stray_move(const Step& step, SensedIndex index) {
    Lamps& lamps = lamps_[index];
    if (lamps.stray_moves.add(step.moment.now, chatter_span) >= chatter_moves && !lamps.chatter.is_lit()) {
        lamps.wrong.clear(step.findings);
        lamps.chatter.raise(wording::chatter(*station_, index, suspects(index)), step.findings);
        // Its shortest moves slip between the readings, so nothing behind it can be judged.
        blind(index, true, step.moment.now);
    }
}

void Replica::blame(const Step& step, const wording::Difference& difference) {
    Lamps& lamps = lamps_[difference.relay];
    lamps.mended_at.reset();
    if (!lamps.chatter.is_lit() && (!lamps.wrong.is_lit() || lamps.wanted_up != difference.should_be_up)) {
        lamps.wanted_up = difference.should_be_up;
        lamps.wrong.raise(wording::wrong_relay(*station_, difference), step.findings);
    }
}

wording::Difference Replica::describe(const Step& step, SensedIndex relay, Kind kind, Instant at) const {
    const bool is_up = relays_[relay].is_taken_up;
    return {relay, kind, kind == Kind::stuck ? !is_up : is_up, step.moment.stamp(at), suspects(relay)};
}

// A contact that nothing watches comes first, and then the one that moved last: the rest have carried the
// current, or broken it, since.
std::vector<wording::Suspect> Replica::suspects(SensedIndex relay) const {
    const IsUp is_up = [this](VariableId variable) { return engine_.is_up(variable); };
    std::vector<Contact> contacts = station_->circuits.suspects(station_->sensed[relay].variable, is_up);
    std::ranges::stable_sort(contacts, std::greater{}, [this](const Contact& contact) {
        const std::optional<SensedIndex> index = station_->sensor_of[contact.variable];
        return index ? relays_[*index].moved_at : Instant{INT64_MAX};
    });
    std::vector<wording::Suspect> found;
    found.reserve(contacts.size());
    for (const Contact& contact : contacts) {
        found.push_back({contact, is_up(contact.variable) != contact.is_back});
    }
    return found;
}

}  // namespace railward::relays
