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

/// The wiring of each signal, or of each point, in the order of the telegram.
template <class Wiring, class Index>
std::vector<const Wiring*> in_order(const std::vector<Wiring>& wired, const std::vector<Index>& reported,
                                    const Line& line, std::string_view kind) {
    for (const Wiring& wiring : wired) {
        if (std::ranges::none_of(reported, [&](Index index) { return line[index].id == wiring.id; })) {
            refuse("{} \"{}\" is wired, but the line does not give it to this unit; correct one of them",
                   kind, wiring.id);
        }
    }
    std::vector<const Wiring*> ordered;
    for (const Index index : reported) {
        const auto found = std::ranges::find(wired, line[index].id, &Wiring::id);
        if (found == wired.end()) {
            refuse("{0} \"{1}\" is this unit's to report, but is not wired; add it to {0}s", kind,
                   line[index].id);
        }
        ordered.push_back(&*found);
    }
    return ordered;
}

Pattern pattern_of(const std::vector<Input>& inputs, const Contacts& contacts) {
    Pattern closed = 0;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        closed |= static_cast<Pattern>(contacts[inputs[i]]) << i;
    }
    return closed;
}

/// Whether they differ only in why a signal or a point may not be passed.
bool allow_the_same(const TracksideState& one, const TracksideState& other) {
    const auto same_signal = [](const SignalState& a, const SignalState& b) {
        return a == b || (!a.may_be_passed() && !b.may_be_passed());
    };
    const auto same_point = [](PointPosition a, PointPosition b) {
        return a == b || (!is_detected(a) && !is_detected(b));
    };
    return std::ranges::equal(one.signals, other.signals, same_signal) &&
           std::ranges::equal(one.points, other.points, same_point);
}

}  // namespace

TracksideUnit::TracksideUnit(const Line& line, telegram::Fingerprint fingerprint,
                             const UnitSettings& settings, const crypto::Signer& signer,
                             telegram::Epoch epoch)
    : sender_({settings.id, fingerprint, epoch}, signer, settings.period),
      input_count_(wired_inputs(settings).end) {
    const Charge& charge = charge_of(line, settings.id);
    for (const SignalWiring* signal : in_order(settings.signals, charge.signals, line, "signal")) {
        signals_.push_back({signal->lamps, AspectDecoder{signal->table}});
    }
    for (const PointWiring* point : in_order(settings.points, charge.points, line, "point")) {
        points_.push_back({inputs_of(*point)});
    }
    state_.signals.resize(signals_.size());
    state_.points.resize(points_.size());
}

std::optional<Bytes> TracksideUnit::step(Instant now, const Contacts& contacts) {
    if (contacts.size() < input_count_) {
        forget();
    } else {
        read(now, contacts);
    }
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
    for (std::size_t i = 0; i < signals_.size(); ++i) {
        auto& [inputs, decoder, debouncer] = signals_[i];
        const Pattern lit = debouncer.step(now, pattern_of(inputs, contacts), decoder.flashing());
        state_.signals[i] = decoder.step(now, lit);
    }
    for (std::size_t i = 0; i < points_.size(); ++i) {
        auto& [inputs, detector, debouncer] = points_[i];
        state_.points[i] = detector.step(now, debouncer.step(now, pattern_of(inputs, contacts)));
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
    std::ranges::fill(state_.signals, SignalState{});
    std::ranges::fill(state_.points, PointPosition{});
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
