#include "trackside/circuit/monitor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace railward::circuit {
namespace {

using records::Severity;

/// A relay may pick up this long before the receiver, which looks through a window and a pipe, sees a train
/// go.
constexpr Seconds longest_lag = 1.5_s;
/// A relay that is up for less is only bouncing.
constexpr Seconds relay_bounce = 0.1_s;
/// A track relay is slow to pick up, but not so slow.
constexpr Seconds slowest_pick_up = 15_s;
/// From the relay's dropping until the lamps have gone to Stop, and the unit has seen that.
constexpr Seconds lamps_lag = 3_s;
/// A shunt is judged when the train has gone, or else after this time.
constexpr Seconds long_stay = 60_s;
/// Evidence is slow over a radio, and would delay an alarm that went in the same batch.
constexpr Seconds alarms_head_start = 10_s;
constexpr Seconds learning_patience = 600_s;
constexpr std::size_t empty_levels_kept = 250;

constexpr std::string_view train_lost = "train_lost";
constexpr std::string_view poor_shunt = "poor_shunt";
constexpr std::string_view relay_down = "relay_down";
constexpr std::string_view no_reference = "no_reference";

std::string_view in_words(StreamFault fault) {
    return names("no samples arrive; check the converter and the program that feeds the pipe",
                 "its samples are frozen or repeat; check the converter",
                 "its samples are clipped; lower the gain, and correct full_scale_mv",
                 "its samples do not come at the rate in its settings; check the converter and rate_hz")
        .at(static_cast<std::size_t>(fault));
}

double decibels_over(const Reference& reference, double power) {
    constexpr double least_power = 1e-9;
    return 10 * std::log10(std::max(power, least_power) / std::max(reference.mean, least_power));
}

}  // namespace

Monitor::Monitor(Section section, const Criteria& criteria, const std::optional<Reference>& remembered)
    : section_(std::move(section)),
      criteria_(criteria),
      meter_(section_.tuning),
      learner_(remembered),
      stream_(section_.tuning.sample_rate),
      evidence_(section_.tuning) {}

bool Monitor::step(const Scan& scan, std::vector<records::Record>& records) {
    started_ = started_.value_or(scan.now);
    receive(scan);
    follow_train(as_believed(scan));
    report_equipment(scan);
    was_trusted_ = stream_.is_trusted();
    for (const records::Alarm& alarm : std::exchange(alarms_, {})) {
        records.push_back(to_record(alarm, scan.utc_ms));
    }
    std::ranges::move(std::exchange(passages_, {}), std::back_inserter(records));
    return holds_signals(as_believed(scan));
}

/// A cut wire reads as a relay that is down, which must not pass for the interlocking's protection.
Monitor::Scan Monitor::as_believed(Scan scan) const {
    if (scan.relay_up == false && open_faults_.contains(relay_down)) {
        scan.relay_up.reset();
    }
    return scan;
}

void Monitor::receive(const Scan& scan) {
    evidence_.add(scan.samples);
    for (const Measurement& measurement : meter_.add(scan.samples).measurements) {
        take(measurement, scan);
    }
    stream_.step({scan.now, scan.samples.size(), evidence_.samples(), is_clipped_});
}

void Monitor::take(const Measurement& now, const Scan& scan) {
    verdict_ = detector_.step(now, reference(), criteria_);
    is_clipped_ = now.clipped;
    Evidence::Moment moment{.at = now.at, .level_mv = now.level_mv, .relay_up = scan.relay_up == true};
    if (reference()) {
        moment.criterion_db = decibels_over(*reference(), now.harmonic);
        moment.threshold_db = decibels_over(*reference(), threshold(*reference(), now, criteria_));
    }
    evidence_.add(moment);

    const bool seems_empty =
        stream_.is_trusted() && scan.relay_up == true && !verdict_.occupied.holds && !now.clipped;
    learner_.add(now, seems_empty);
    if (seems_empty) {
        empty_levels_.push_back(now.level_mv);
        if (empty_levels_.size() > empty_levels_kept) {
            empty_levels_.pop_front();
        }
    }
    if (occupation_ && sees_train()) {
        const bool by_harmonic = verdict_.harmonic.holds && verdict_.harmonic.evident;
        occupation_->residual.add(now.level_mv, by_harmonic, criteria_);
        if (by_harmonic) {
            occupation_->passage.harmonic_db =
                std::max(occupation_->passage.harmonic_db, moment.criterion_db);
        }
    }
}

/// At this moment, and not merely because an occupation has yet to be released.
bool Monitor::sees_train() const {
    return stream_.is_trusted() && !is_clipped_ && verdict_.occupied.holds && verdict_.occupied.evident;
}

void Monitor::follow_train(const Scan& scan) {
    const bool is_received = stream_.is_trusted() && verdict_.occupied.holds;
    // Losing the samples must not let go of a train that the relay has lost.
    const bool may_remain = occupation_ && occupation_->is_alarmed && !stream_.is_trusted();
    if (!is_received && scan.relay_up != false && !may_remain) {
        if (occupation_ && scan.now - occupation_->last_shown >= relay_bounce) {
            end_occupation(scan);
        }
        return;
    }
    if (!occupation_) {
        occupation_ = {scan.now, scan.utc_ms, scan.now, {section_.id}, scan.now + section_.entry_time};
        if (!empty_levels_.empty()) {
            occupation_->passage.empty_mv = empty_levels_.front();
        }
    }
    // A relay that drops puts the real signal to Stop. And a train that is there when the samples come back
    // entered while nothing could see it.
    if (scan.relay_up == false || (is_received && !was_trusted_)) {
        occupation_->inside_at = std::min(occupation_->inside_at, scan.now);
    }
    occupation_->last_shown = scan.now;
    compare_with_relay(scan, *occupation_);
    if (verdict_.poor_shunt.holds && scan.now - occupation_->began > long_stay &&
        !open_faults_.contains(poor_shunt)) {
        judge_shunt();
    }
}

void Monitor::compare_with_relay(const Scan& scan, Occupation& train) {
    bool is_lost = false;
    if (scan.relay_up == true && sees_train()) {
        train.dispute_is_unbroken |= !train.disputed_since;
        train.disputed_since = train.disputed_since.value_or(scan.now);
        is_lost = scan.now - *train.disputed_since >= longest_lag && scan.now >= train.inside_at;
    } else if (scan.relay_up == true) {
        train.dispute_is_unbroken = false;
    } else {
        // The relay has picked up under the train and dropped again.
        is_lost = scan.relay_up == false && train.relay_has_dropped && train.disputed_since &&
                  train.dispute_is_unbroken && scan.now - *train.disputed_since > relay_bounce;
        train.disputed_since.reset();
        train.relay_has_dropped |= scan.relay_up == false;
    }
    if (is_lost && !std::exchange(train.is_alarmed, true)) {
        train.passage.lost_by_relay = true;
        raise(
            train_lost, Severity::critical,
            verdict_.level_occupied
                ? "the relay was up although the level shows a train. Check the relay, and the receiver's "
                  "leads"
                : "the relay has lost a train that the third harmonic still finds. Check the rails for rust");
        train.with_evidence = alarms_.back();
        train.with_evidence->sentence += " Its last seconds are attached.";
        train.with_evidence->detail = evidence_.trace();
        train.with_evidence->evidence = section_.attaches_signal ? evidence_.wav() : Bytes{};
        train.evidence_due = scan.now + alarms_head_start;
    }
    if (scan.now >= train.evidence_due) {
        send_evidence(train);
    }
}

void Monitor::send_evidence(Occupation& train) {
    if (train.with_evidence) {
        alarms_.push_back(*std::exchange(train.with_evidence, std::nullopt));
    }
}

void Monitor::end_occupation(const Scan& scan) {
    Passage& passage = occupation_->passage;
    passage.length = scan.now - occupation_->began;
    passage.residual_mv = occupation_->residual.mv();
    passage.poor_shunt = passage.residual_mv > criteria_.poor_shunt_mv;
    send_evidence(*occupation_);
    clear(train_lost);
    judge_shunt();
    passages_.push_back(to_record(passage, occupation_->began_ms));
    occupation_.reset();
    empty_levels_.clear();
}

void Monitor::judge_shunt() {
    const std::optional<double> residual_mv = occupation_->residual.mv();
    if (residual_mv > criteria_.poor_shunt_mv) {
        raise(
            poor_shunt, Severity::warning,
            fmt::format("poor shunt: a train left {:.0f} mV, where {:g} mV is the most. Clean the rail heads",
                        *residual_mv, criteria_.poor_shunt_mv));
    } else if (residual_mv) {
        clear(poor_shunt);
    }
}

void Monitor::report_equipment(const Scan& scan) {
    const bool stops = section_.without_samples == WithoutSamples::stop;
    for (const std::string_view fault : names_of(StreamFault{})) {
        if (!stream_.fault() || name_of(*stream_.fault()) != fault) {
            clear(fault);
        } else if (!open_faults_.contains(fault)) {
            raise(fault, stops ? Severity::critical : Severity::warning,
                  fmt::format("{}. Until then {}", in_words(*stream_.fault()),
                              stops ? "its signals count as Stop" : "only the relay detects trains"));
        }
    }
    if (scan.relay_up != false || verdict_.occupied.holds || !stream_.is_trusted()) {
        relay_plausible_at_ = scan.now;
    }
    if (scan.relay_up == true) {
        clear(relay_down);
    } else if (scan.now - relay_plausible_at_ > slowest_pick_up && !open_faults_.contains(relay_down)) {
        raise(relay_down, Severity::warning,
              "the relay stays down although the receiver finds the section clear. Check both");
    }
    if (reference()) {
        clear(no_reference);
    } else if (scan.now - *started_ > learning_patience && !open_faults_.contains(no_reference)) {
        raise(no_reference, Severity::warning,
              "the section has not been empty for the 30 s that learning needs, so the third harmonic cannot "
              "find a train yet");
    }
}

bool Monitor::is_hold_due(const Scan& scan) const {
    if (!stream_.is_trusted()) {
        const bool is_starting = !stream_.fault();
        return is_starting || section_.without_samples == WithoutSamples::stop ||
               (occupation_ && occupation_->is_alarmed);
    }
    // While the relay is down the interlocking protects the section, and may call a train on into it.
    return verdict_.occupied.holds && occupation_ && scan.now >= occupation_->inside_at &&
           scan.relay_up != false;
}

bool Monitor::holds_signals(const Scan& scan) {
    // A relay that has only just dropped, or only bounces, has not yet put the lamps to Stop.
    const bool lamps_may_lag = scan.relay_up == false && hold_due_at_ > scan.now - lamps_lag;
    if (is_hold_due(scan)) {
        hold_due_at_ = scan.now;
    } else if (!lamps_may_lag) {
        hold_due_at_.reset();
    }
    return hold_due_at_.has_value();
}

void Monitor::raise(std::string_view fault, Severity severity, const std::string& sentence) {
    open_faults_.emplace(fault);
    alarms_.push_back({records::Equipment::circuit, section_.id, std::string{fault}, true, severity,
                       fmt::format("Track circuit {}: {}.", section_.id, sentence)});
}

void Monitor::clear(std::string_view fault) {
    if (const auto open = open_faults_.find(fault); open != open_faults_.end()) {
        open_faults_.erase(open);
        alarms_.push_back({records::Equipment::circuit, section_.id, std::string{fault}, false});
    }
}

}  // namespace railward::circuit
