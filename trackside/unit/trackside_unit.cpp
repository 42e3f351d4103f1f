#include "trackside/unit/trackside_unit.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace railward::trackside {
namespace {

/// So that a chattering contact cannot flood the radio.
constexpr Seconds quiet_time = 1_s;

const Charge& charge_of(const Line& line, const std::string& id) {
    const std::optional<UnitIndex> unit = line.find_unit(id);
    if (!unit || line[*unit].role != Role::trackside) {
        refuse("the line has no trackside unit \"{}\"; correct the id, or add it to the line's units table",
               id);
    }
    return line.charge(*unit);
}

template <class Index>
std::size_t slot_in(const std::vector<Index>& reported, Index index) {
    return std::ranges::find(reported, index) - reported.begin();
}

/// Where in the telegram a signal or a point that is wired goes.
template <class Index>
std::size_t slot_of(const std::string& id, const std::vector<Index>& reported, const Line& line,
                    std::string_view kind) {
    const auto found = std::ranges::find_if(reported, [&](Index index) { return line[index].id == id; });
    if (found == reported.end()) {
        refuse("{} \"{}\" is wired, but the line does not give it to this unit; correct one of them", kind,
               id);
    }
    return found - reported.begin();
}

template <class Index, class Wiring>
void check_sources(const std::vector<Index>& reported, const std::vector<Wiring>& wired,
                   const std::vector<Index>& delegated, const Line& line, std::string_view kind) {
    for (const Index index : reported) {
        const auto sources =
            std::ranges::count(wired, line[index].id, &Wiring::id) + std::ranges::count(delegated, index);
        if (sources == 0) {
            refuse("{0} \"{1}\" is this unit's to report, but is not wired; add it to {0}s", kind,
                   line[index].id);
        }
        if (sources > 1) {
            refuse("{} \"{}\" is read twice, by the unit's wiring or its watches; remove one", kind,
                   line[index].id);
        }
    }
}

void check_crossings(const Charge& charge, const Charge& delegated, const Line& line) {
    for (const CrossingIndex crossing : charge.crossings) {
        if (std::ranges::count(delegated.crossings, crossing) != 1) {
            refuse("crossing \"{}\" is this unit's to report; give it exactly one entry in watches",
                   line[crossing].id);
        }
    }
}

template <class Index, class State>
void enter(const std::vector<std::pair<Index, State>>& found, const std::vector<Index>& reported,
           std::vector<State>& states) {
    for (const auto& [index, state] : found) {
        states.at(slot_in(reported, index)) = state;
    }
}

Pattern pattern_of(const std::vector<Input>& inputs, const Contacts& contacts) {
    Pattern closed = 0;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        closed |= static_cast<Pattern>(contacts[inputs[i]]) << i;
    }
    return closed;
}

/// Whether they differ only in why a signal, a point or a crossing may not be passed.
bool allow_the_same(const TracksideState& one, const TracksideState& other) {
    const auto same_signal = [](const SignalState& a, const SignalState& b) {
        return a == b || (!a.may_be_passed() && !b.may_be_passed());
    };
    const auto same_point = [](PointPosition a, PointPosition b) {
        return a == b || (!is_detected(a) && !is_detected(b));
    };
    const auto same_crossing = [](CrossingState a, CrossingState b) {
        return a == b || (!is_working(a) && !is_working(b));
    };
    return std::ranges::equal(one.signals, other.signals, same_signal) &&
           std::ranges::equal(one.points, other.points, same_point) &&
           std::ranges::equal(one.crossings, other.crossings, same_crossing);
}

}  // namespace

TracksideUnit::TracksideUnit(const Line& line, telegram::Fingerprint fingerprint,
                             const UnitSettings& settings, const crypto::Signer& signer,
                             telegram::Epoch epoch, const Charge& delegated)
    : sender_({settings.id, fingerprint, epoch}, signer, settings.period),
      charge_(charge_of(line, settings.id)),
      input_count_(wired_inputs(settings).end) {
    for (const SignalWiring& signal : settings.signals) {
        signals_.push_back(
            {slot_of(signal.id, charge_.signals, line, "signal"), signal.lamps, AspectDecoder{signal.table}});
    }
    check_sources(charge_.signals, settings.signals, delegated.signals, line, "signal");
    for (const PointWiring& point : settings.points) {
        points_.push_back({slot_of(point.id, charge_.points, line, "point"), inputs_of(point)});
    }
    check_sources(charge_.points, settings.points, delegated.points, line, "point");
    check_crossings(charge_, delegated, line);
    state_.signals.resize(charge_.signals.size());
    state_.points.resize(charge_.points.size());
    state_.crossings.resize(charge_.crossings.size());
}

std::optional<Bytes> TracksideUnit::step(Instant now, const Contacts& contacts, const Findings& findings) {
    std::ranges::fill(state_.signals, SignalState{});
    std::ranges::fill(state_.points, PointPosition{});
    std::ranges::fill(state_.crossings, CrossingState{});
    if (contacts.size() < input_count_) {
        forget();
    } else {
        read(now, contacts);
    }
    take_in(findings);
    const bool changed = state_ != sent_;
    const bool can_wait = changed && allow_the_same(state_, sent_);
    if ((!changed || (can_wait && now < quiet_until_)) && !sender_.due(now)) {
        return std::nullopt;
    }
    if (can_wait) {
        quiet_until_ = now + quiet_time;
    }
    sent_ = state_;
    return sender_.send(now, state_);
}

void TracksideUnit::read(Instant now, const Contacts& contacts) {
    for (auto& [slot, inputs, decoder, debouncer] : signals_) {
        const Pattern lit = debouncer.step(now, pattern_of(inputs, contacts), decoder.flashing());
        state_.signals[slot] = decoder.step(now, lit);
    }
    for (auto& [slot, inputs, detector, debouncer] : points_) {
        state_.points[slot] = detector.step(now, debouncer.step(now, pattern_of(inputs, contacts)));
    }
}

void TracksideUnit::take_in(const Findings& findings) {
    enter(findings.signals, charge_.signals, state_.signals);
    enter(findings.points, charge_.points, state_.points);
    enter(findings.crossings, charge_.crossings, state_.crossings);
    for (const SignalIndex signal : findings.held_at_stop) {
        SignalState& state = state_.signals.at(slot_in(charge_.signals, signal));
        if (state.may_be_passed()) {
            state = {};
        }
    }
}

void TracksideUnit::forget() {
    for (WatchedSignal& signal : signals_) {
        signal.decoder.forget();
        signal.debouncer = {};
    }
    for (WatchedPoint& point : points_) {
        point.detector = {};
        point.debouncer = {};
    }
}

std::optional<Instant> TracksideUnit::settles_at() const {
    std::optional<Instant> first;
    const auto consider = [&](const auto& watched) {
        const std::optional<Instant> at = watched.debouncer.settles_at();
        if (at && (!first || *at < *first)) {
            first = at;
        }
    };
    std::ranges::for_each(signals_, consider);
    std::ranges::for_each(points_, consider);
    return first;
}

}  // namespace railward::trackside
