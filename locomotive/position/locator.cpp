#include "locomotive/position/locator.hpp"

#include <array>

#include "locomotive/position/hypotheses.hpp"

namespace railward::position {
namespace {

constexpr Seconds longest_silence = 2.5_s;
constexpr Metres most_doubt_at_start = 3_m;
/// Beyond the nearest track.
constexpr Metres most_aside_at_start = 4_m;

/// How long and how far a new start must agree with GNSS, when the unit has been located before.
struct Trial {
    Seconds time;
    Metres distance;

    bool is_passed(const Verdict& verdict) const {
        return verdict.agreed_for >= time && verdict.agreed_over >= distance;
    }
};
constexpr Trial to_replace_lost{20_s, 0_m};
constexpr Trial to_replace_lost_sooner{5_s, 100_m};
constexpr Trial to_dispute{30_s, 100_m};
constexpr Trial to_overrule{longest_drift, 100_m};

}  // namespace

/// Holds two sets of hypotheses: the one believed, and a challenger that starts from a fix which the first
/// cannot explain.
class Locator::Fusion {
public:
    Fusion(const TrackMap& map, const Installation& installation, Metres train_length)
        : map_(&map),
          installation_(installation),
          train_length_(train_length),
          receiver_(installation.gnss_latency),
          odometry_(installation.wheel),
          sets_{Hypotheses{map}, Hypotheses{map}} {}

    const Estimate& step(Instant now, const sensors::Readings& readings, const Lineside& lineside) {
        now_ = std::max(now, now_);
        const Outline outline = outline_from(readings.cab);
        const Metres before = odometry_.travel().best;
        odometry_.advance(now_, readings.wheel);
        advance_sets(outline, lineside);
        if (readings.fix) {
            heard_ = now_;
            if (const auto sighting = receiver_.take(now_, *readings.fix, odometry_.is_moving())) {
                take(*sighting, readings.cab);
                advance_sets(outline, lineside);
            }
        }
        report(outline, odometry_.travel().best - before);
        return estimate_;
    }

    void set_train_length(Metres length) { train_length_ = length; }

private:
    Outline outline_from(sensors::Cab cab) const {
        const Metres length = installation_.locomotive_length;
        const Metres from_a = installation_.antenna_from_cab_a;
        const Metres to_front = cab == sensors::Cab::a ? from_a : length - from_a;
        return {cab, to_front, std::max(train_length_, length) - to_front};
    }

    void advance_sets(const Outline& outline, const Lineside& lineside) {
        for (Hypotheses& set : sets_) {
            set.advance(odometry_, outline, lineside);
        }
    }

    void take(const Sighting& sighting, sensors::Cab cab) {
        if (sighting.reckoned && odometry_.wheel() != WheelHealth::dead) {
            odometry_.take(sighting, Standing::off_track, cab);
            return;
        }
        const Verdict verdict = believed_->judge(sighting, odometry_);
        const bool was_usable = believed_->is_usable();
        odometry_.take(sighting, standing_of(sighting, verdict.possible, was_usable), cab);
        trusted_ = verdict.trusted && !sighting.reckoned ? now_ : long_ago;
        if (verdict.possible && was_usable) {
            challenger_->clear();
            disputed_ = false;
            learn(sighting, verdict);
        } else {
            challenge(sighting, cab);
        }
    }

    Standing standing_of(const Sighting& sighting, bool possible, bool located) const {
        if (possible) {
            return Standing::where_expected;
        }
        if (odometry_.wheel() == WheelHealth::dead && !located) {
            return sighting.doubt < Estimate::widest ? Standing::where_expected : Standing::off_track;
        }
        return map_->near(sighting.where, track_gate(sighting.kind)).empty() ? Standing::off_track
                                                                             : Standing::on_some_track;
    }

    void learn(const Sighting& sighting, const Verdict& verdict) {
        if (verdict.agreed_for > 0_s && (verdict.trusted || !ever_located_)) {
            odometry_.learn(sighting, verdict.run, verdict.elapsed);
        } else {
            odometry_.stop_learning();
        }
    }

    void challenge(const Sighting& sighting, sensors::Cab cab) {
        // A start from a doubtful fix could leave the right track out.
        const bool may_be_frozen =
            sighting.repeated && ever_located_ && odometry_.wheel() != WheelHealth::dead;
        if (sighting.doubt > most_doubt_at_start || may_be_frozen) {
            challenger_->clear();
            odometry_.stop_learning();
            return;
        }
        const Verdict verdict = challenger_->judge(sighting, odometry_);
        learn(sighting, ever_located_ ? Verdict{} : verdict);
        if (verdict.agreed_for == 0_s || !challenger_->is_usable() || overlooks_a_track(sighting, verdict)) {
            challenger_->clear();
            if (odometry_.knows_speed() && !sighting.reckoned) {
                challenger_->seed(sighting, odometry_, cab);
            }
        } else if (wins(verdict)) {
            std::swap(believed_, challenger_);
            challenger_->clear();
            ever_located_ = true;
            disputed_ = false;
            trusted_ = now_;
        } else if (to_dispute.is_passed(verdict)) {
            disputed_ = true;
        }
    }

    bool overlooks_a_track(const Sighting& sighting, const Verdict& verdict) const {
        return verdict.aside > most_aside_at_start &&
               !map_->near(sighting.where, verdict.aside - most_aside_at_start).empty();
    }

    bool wins(const Verdict& verdict) const {
        if (!ever_located_) {
            return verdict.trusted;
        }
        // A drift of twice a slow train's speed, against its direction, looks like a train that faces the
        // other way.
        const bool may_be_mirrored = odometry_.wheel() != WheelHealth::dead && verdict.agreed_over > 5_m &&
                                     verdict.agreed_over < fastest_drift / 2 * verdict.agreed_for;
        if (believed_->is_usable() || !odometry_.would_expose_drift() || may_be_mirrored) {
            return to_overrule.is_passed(verdict);
        }
        return to_replace_lost.is_passed(verdict) ||
               (odometry_.wheel() == WheelHealth::dead && to_replace_lost_sooner.is_passed(verdict));
    }

    void report(const Outline& outline, Metres run) {
        const Metres odometer = estimate_.motion.odometer + (outline.cab == sensors::Cab::a ? run : -run);
        estimate_.motion = odometry_.motion(outline.cab);
        estimate_.motion.odometer = odometer;
        estimate_.wheel = odometry_.wheel();
        estimate_.gnss = now_ - trusted_ <= longest_silence ? GnssHealth::trusted : GnssHealth::distrusted;
        if (now_ - heard_ > longest_silence) {
            estimate_.gnss = GnssHealth::absent;
        }
        believed_->report(outline, estimate_.hypotheses);
        estimate_.state = estimate_.hypotheses.size() == 1 ? State::located : State::ambiguous;
        if (disputed_ || !believed_->is_usable()) {
            estimate_.state = State::unknown;
        }
    }

    const TrackMap* map_;
    Installation installation_;
    Metres train_length_;
    Receiver receiver_;
    Odometry odometry_;
    std::array<Hypotheses, 2> sets_;
    Hypotheses* believed_ = &sets_.front();
    Hypotheses* challenger_ = &sets_.back();
    bool ever_located_ = false;
    bool disputed_ = false;
    Instant now_ = long_ago;
    Instant heard_ = long_ago;
    Instant trusted_ = long_ago;
    Estimate estimate_;
};

Locator::Locator(const TrackMap& map, const Installation& installation, Metres train_length)
    : fusion_(std::make_unique<Fusion>(map, installation, train_length)) {}

Locator::Locator(Locator&& other) noexcept = default;
Locator& Locator::operator=(Locator&& other) noexcept = default;
Locator::~Locator() = default;

const Estimate& Locator::step(Instant now, const sensors::Readings& readings, const Lineside& lineside) {
    return fusion_->step(now, readings, lineside);
}

void Locator::set_train_length(Metres length) {
    fusion_->set_train_length(length);
}

}  // namespace railward::position
