#include "gateway/trips/examiner.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

#include "common/base/error.hpp"
#include "common/telegram/wire.hpp"
#include "gateway/trips/words.hpp"

namespace railward::trips {
namespace {

constexpr std::uint8_t saved_version = 1;

constexpr double plainly_moving_kmh = 1;
/// Supervision warns at this much over a limit.
constexpr double gross_overspeed_kmh = 4;
constexpr std::int64_t long_overspeed_ms = 10'000;
/// An aspect has expired by then.
constexpr std::int64_t long_without_link_ms = 6'000;
/// Longer than under a bridge.
constexpr std::int64_t long_without_gnss_ms = 10'000;
/// A shorter warning leaves no time to heed it.
constexpr std::int64_t time_to_react_ms = 4'000;
constexpr double braking_demand = 0.15;
constexpr double braking_drop_kmh = 3;
/// How far two estimates of one signal's place along the trip can differ.
constexpr double same_place_m = 200;

double speed_of(const trip::Sample& sample) {
    return std::abs(sample.speed_kmh.value_or(0));
}

std::string say_passed(const std::string& signal, const trip::Sample& then) {
    return fmt::format("Passed {} at Stop, at {:.0f} km/h.", signal.empty() ? "a signal" : "signal " + signal,
                       speed_of(then));
}

/// Numbers the squares of about 200 m into which the earth is divided.
std::int64_t square_at(GeoPoint at) {
    constexpr double side_degrees = 0.0018;
    const double row = std::floor((at.lat + 90) / side_degrees);
    const double shrinking = std::cos(((row + 0.5) * side_degrees - 90) * std::numbers::pi / 180);
    return std::llround(row) * 1'000'000 +
           std::llround(std::floor((at.lon + 180) * shrinking / side_degrees));
}

struct Put {
    telegram::WireWriter* wire;

    void operator()(bool flag) const { wire->byte(flag ? 1 : 0); }
    void operator()(std::int64_t number) const { wire->signed_number(number); }
    void operator()(double number) const { wire->number(std::bit_cast<std::uint64_t>(number)); }
    void operator()(const std::string& text) const { wire->text(text); }
    void operator()(const std::optional<double>& number) const {
        (*this)(number.has_value());
        (*this)(number.value_or(0));
    }
};

struct Take {
    telegram::WireReader* wire;

    void operator()(bool& flag) const { flag = wire->byte(1) == 1; }
    void operator()(std::int64_t& number) const { number = wire->signed_number(INT64_MAX); }
    void operator()(double& number) const { number = std::bit_cast<double>(wire->number()); }
    void operator()(std::string& text) const { text = wire->text(SIZE_MAX); }
    void operator()(std::optional<double>& number) const {
        const bool is_known = wire->byte(1) == 1;
        (*this)(number.emplace());
        if (!is_known) {
            number.reset();
        }
    }
};

}  // namespace

void Mileage::follow(const trip::Sample& sample) {
    const double seconds = static_cast<double>(sample.at_ms - std::exchange(at_ms, sample.at_ms)) / 1000;
    const std::optional<double> before = std::exchange(odometer_m, sample.odometer_m);
    if (!before || !odometer_m || seconds <= 0) {
        return;
    }
    // A change of cab turns the odometer round, and no train runs so fast.
    constexpr double fastest_mps = 120;
    const double step = std::abs(*odometer_m - *before);
    metres += step <= fastest_mps * seconds ? step : speed_of(sample) / 3.6 * seconds;
}

template <class Self, class Visit>
void Examiner::each_member(Self& self, Visit visit) {
    const auto each = [&](auto&... members) { (visit(members), ...); };
    each(self.mileage_.metres, self.mileage_.at_ms, self.mileage_.odometer_m, self.last_ms_, self.top_kmh_);
    each(self.ended_, self.has_moved_, self.had_link_, self.had_gnss_, self.next_signal_, self.last_signal_);
    for (auto* spell : {&self.overspeed_, &self.isolation_, &self.no_link_, &self.no_gnss_}) {
        each(spell->is_on, spell->since_ms, spell->from_m, spell->worst);
    }
    auto& warning = self.warning_;
    each(warning.is_on, warning.since_ms, warning.speed_kmh, warning.needs_braking, warning.heeded);
    each(self.approach_.signal, self.approach_.since_ms, self.approach_.signal_m);
    each(self.square_.number, self.square_.no_link, self.square_.no_gnss);
}

Bytes Examiner::save() const {
    telegram::WireWriter wire;
    wire.byte(saved_version);
    each_member(*this, Put{&wire});
    return std::move(wire.bytes());
}

Examiner Examiner::restore(ByteView saved) {
    telegram::WireReader wire{saved};
    wire.require(wire.byte() == saved_version);
    Examiner examiner;
    each_member(examiner, Take{&wire});
    if (!wire.is_finished()) {
        refuse("the archive's notes on a trip are damaged; restore the archive from a backup");
    }
    return examiner;
}

Observations Examiner::read(const trip::Contents& more) {
    if (more.header && !more.header->driver.empty()) {
        news_.drivers.push_back({more.header->driver});
    }
    auto event = more.events.begin();
    for (std::size_t at = 0; at < more.samples.size(); ++at) {
        follow(more.samples[at]);
        for (; event != more.events.end() && event->sample <= at; ++event) {
            hear(*event, more.samples[at]);
        }
    }
    tell(FindingKind::overspeed, overspeed_);
    tell(FindingKind::isolation, isolation_);
    tell(FindingKind::link_lost, no_link_);
    tell(FindingKind::gnss_lost, no_gnss_);
    if (more.duration_ms) {
        ended_ = true;
        last_ms_ = std::max(last_ms_, *more.duration_ms);
    }
    return std::exchange(news_, {});
}

void Examiner::follow(const trip::Sample& sample) {
    last_ms_ = std::max(last_ms_, sample.at_ms);
    mileage_.follow(sample);
    top_kmh_ = std::max(top_kmh_, speed_of(sample));
    has_moved_ |= speed_of(sample) > plainly_moving_kmh;
    had_link_ |= sample.link_up;
    had_gnss_ |= sample.gnss == "trusted";
    if (sample.signal != next_signal_ && !next_signal_.empty()) {
        last_signal_ = next_signal_;
    }
    next_signal_ = sample.signal;

    // A unit that has just been switched on in the shed has lost nothing.
    const bool no_link = !sample.link_up && (had_link_ || has_moved_);
    const bool no_gnss = sample.gnss != "trusted" && (had_gnss_ || has_moved_);
    const double excess = speed_of(sample) - sample.permitted_kmh.value_or(speed_of(sample));
    const bool driver_in_charge = sample.alert == "overspeed" || sample.alert == "warning";
    follow(FindingKind::overspeed, overspeed_, driver_in_charge && excess > 0, excess);
    follow(FindingKind::isolation, isolation_, sample.mode == "isolated");
    follow(FindingKind::link_lost, no_link_, no_link);
    follow(FindingKind::gnss_lost, no_gnss_, no_gnss);
    follow_warning(sample);
    follow_coverage(sample, no_link, no_gnss);
}

void Examiner::follow(FindingKind kind, Spell& spell, bool is_amiss, double measure) {
    if (!is_amiss) {
        tell(kind, spell);
        spell = {};
    } else if (spell.is_on) {
        spell.worst = std::max(spell.worst, measure);
    } else {
        spell = {true, last_ms_, mileage_.metres, measure};
    }
}

void Examiner::tell(FindingKind kind, const Spell& spell) {
    if (!spell.is_on) {
        return;
    }
    const std::int64_t lasted = last_ms_ - spell.since_ms;
    const double run = mileage_.metres - spell.from_m;
    const auto report = [&](std::string_view what) {
        find(kind, spell.since_ms, last_ms_,
             fmt::format("{} for {}{}.", what, say_duration(lasted),
                         run < 1 ? "" : fmt::format(", over {}", say_distance(run))));
    };
    if (kind == FindingKind::overspeed &&
        (spell.worst >= gross_overspeed_kmh || lasted >= long_overspeed_ms)) {
        report(fmt::format("Up to {:.0f} km/h above the permitted speed", spell.worst));
    } else if (kind == FindingKind::isolation) {
        report("The unit was isolated, and protected nothing,");
    } else if (kind == FindingKind::link_lost && lasted >= long_without_link_ms) {
        report("No link to the gateway");
    } else if (kind == FindingKind::gnss_lost && lasted >= long_without_gnss_ms) {
        report("No trusted GNSS fix");
    }
}

// Where the brake pipe's pressure is not wired, only the speed shows that the driver has braked.
void Examiner::follow_warning(const trip::Sample& sample) {
    if (warning_.is_on && warning_.needs_braking && sample.alert == "warning") {
        warning_.heeded |= sample.brake_demand ? *sample.brake_demand > braking_demand
                                               : speed_of(sample) < warning_.speed_kmh - braking_drop_kmh;
    }
}

void Examiner::follow_coverage(const trip::Sample& sample, bool no_link, bool no_gnss) {
    const bool is_on_earth =
        sample.lat && sample.lon && std::abs(*sample.lat) < 90 && std::abs(*sample.lon) <= 180;
    if (!is_on_earth || speed_of(sample) <= plainly_moving_kmh) {
        return;
    }
    const GeoPoint at{*sample.lat, *sample.lon};
    const std::int64_t square = square_at(at);
    const bool entered = square != square_.number;
    if (entered) {
        square_ = {square};
    }
    const bool lost_link = no_link && !std::exchange(square_.no_link, true);
    const bool lost_gnss = no_gnss && !std::exchange(square_.no_gnss, true);
    if (entered || lost_link || lost_gnss) {
        news_.coverage.push_back({sample.at_ms, square, at, entered, lost_link, lost_gnss});
    }
}

void Examiner::hear(const trip::Event& event, const trip::Sample& then) {
    if (event.kind == "driver" && !event.state.empty()) {
        news_.drivers.push_back({event.state, event.at_ms});
    } else if (event.kind == "mode") {
        hear_mode(event, then);
    } else if (event.kind == "weak_brakes") {
        find(FindingKind::weak_brakes, event.at_ms, event.at_ms, event.sentence + ".");
    } else if (event.kind == "alert_ended") {
        warning_ = {};
    } else if (is_brake(event)) {
        hear_brake(event, then);
        hear_of_signal(event, then);
    } else if (event.kind == "warning") {
        if (!warning_.is_on) {
            const bool is_vigilance = event.reason && event.reason->cause == "vigilance";
            warning_ = {true, event.at_ms, speed_of(then), !is_vigilance};
        }
        hear_of_signal(event, then);
    }
}

// The mode is the witness of a Stop that was passed, because a brake that is on already keeps its reason.
void Examiner::hear_mode(const trip::Event& event, const trip::Sample& then) {
    if (event.state == "trip") {
        find(FindingKind::passed_stop, event.at_ms, event.at_ms,
             say_passed(signal_at(0, last_signal_), then));
    } else if (event.state == "passing_stop") {
        const bool is_near = !then.signal.empty() && then.signal_distance_m.value_or(0) < 300;
        find(FindingKind::stop_override, event.at_ms, event.at_ms,
             fmt::format("The driver overrode the protection to pass a Stop{}.",
                         is_near
                             ? ", before signal " + signal_at(then.signal_distance_m.value_or(0), then.signal)
                             : ""));
    }
}

void Examiner::hear_brake(const trip::Event& event, const trip::Sample& then) {
    const Warning warning = std::exchange(warning_, {});
    if (warning.is_on && !warning.heeded && event.at_ms - warning.since_ms >= time_to_react_ms) {
        find(FindingKind::ignored_warning, warning.since_ms, event.at_ms,
             fmt::format("The driver did not {} in {} of warning: {}.",
                         warning.needs_braking ? "brake" : "acknowledge",
                         say_duration(event.at_ms - warning.since_ms), target_of(event)));
    }
    const std::string cause = event.reason ? event.reason->cause : "";
    if (cause == "passed_stop") {
        find(FindingKind::passed_stop, event.at_ms, event.at_ms, say_passed(event.reason->target, then));
    }
    // Every unit finds its EPV circuit open when it is switched on.
    const bool is_switching_on = !has_moved_ && (cause == "epv_dropped" || cause == "speed_unknown");
    if (event.kind == "emergency_brake" && !is_switching_on) {
        find(FindingKind::emergency_brake, event.at_ms, event.at_ms, explain(event, then));
    }
}

void Examiner::hear_of_signal(const trip::Event& alert, const trip::Sample& then) {
    if (!alert.reason ||
        !(alert.reason->cause.starts_with("signal_") || alert.reason->cause == "passed_stop")) {
        return;
    }
    const std::string& signal = alert.reason->target;
    const double signal_m = mileage_.metres + alert.reason->distance_m.value_or(0);
    const bool is_new = signal != approach_.signal || std::abs(signal_m - approach_.signal_m) > same_place_m;
    approach_ = {signal, is_new ? alert.at_ms : approach_.since_ms, signal_m};
    if (is_new || is_brake(alert)) {
        news_.warnings.push_back(
            {approach_.since_ms, signal, then.signal, is_brake(alert), then.lat, then.lon});
    }
}

std::string Examiner::signal_at(double ahead_m, const std::string& id) const {
    const bool is_there = std::abs(mileage_.metres + ahead_m - approach_.signal_m) <= same_place_m;
    return is_there && !approach_.signal.empty() ? approach_.signal : id;
}

void Examiner::find(FindingKind kind, std::int64_t at_ms, std::int64_t until_ms, std::string sentence) {
    news_.findings.push_back({kind, at_ms, until_ms, std::move(sentence)});
}

}  // namespace railward::trips
