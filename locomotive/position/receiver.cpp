#include "locomotive/position/receiver.hpp"

namespace railward::position {
namespace {

constexpr Seconds day = 86'400_s;
constexpr Seconds oldest_fix = 1.5_s;
/// The share by which the unit's clock may gain on UTC.
constexpr double clock_error = 0.001;
/// After a longer silence the receiver's time is taken as it comes.
constexpr Seconds longest_backlog = 600_s;

constexpr Seconds longest_gap = 3_s;
constexpr Seconds baseline = 1.5_s;
constexpr Metres least_jump = 2.5_m;
/// Fixes that scatter by more are not taken as RTK for a while, whatever the receiver calls them.
constexpr Metres rtk_scatter = 0.3_m;
constexpr Seconds demotion_time = 5_s;
/// Of the distance between two RTK fixes, beyond what their scatter shows.
constexpr Metres rtk_step_error = 0.1_m;
constexpr Speed reported_speed_error = 0.4_mps;

/// Dead reckoning begins with a small error of speed, which grows.
constexpr Speed reckoning_error = 0.5_mps;
constexpr Acceleration reckoning_growth = 0.012_mps2;
constexpr Seconds longest_reckoning = 600_s;
/// Underground a receiver claims true fixes for seconds at a time while it goes on drifting.
constexpr Seconds longest_false_fix = 12_s;

bool is_plausible(const sensors::GnssFix& fix) {
    return std::abs(fix.at.lat) <= 90 && std::abs(fix.at.lon) <= 180 && is_finite(fix.time_of_day) &&
           SpeedInterval{0_mps, top_speed}.contains(fix.speed.value_or(0_mps));
}

}  // namespace

/// The receiver's clock spaces the epochs, and the promptest fix ties them to the unit's clock. So a fix
/// that was held up on its way is known to be old.
std::optional<Instant> Receiver::epoch_of(const sensors::GnssFix& fix) {
    const Seconds passed{std::remainder((fix.time_of_day - time_of_day_).si(), day.si())};
    if (passed == 0_s && epoch_ != long_ago) {
        return std::nullopt;
    }
    const Instant expected = epoch_ + passed * (1 + clock_error);
    // Fixes that are merely late, however steadily, never step back.
    stepped_back_ = stepped_back_ || passed < 0_s;
    const bool clock_was_set = (stepped_back_ || fix.received - epoch_ > longest_backlog) &&
                               fix.received - expected > oldest_fix && fix.received - on_time_ > 10_s;
    if (passed < 0_s && !clock_was_set) {
        return std::nullopt;
    }
    time_of_day_ = fix.time_of_day;
    epoch_ = clock_was_set ? fix.received : std::min(expected, fix.received);
    if (fix.received - epoch_ <= oldest_fix) {
        on_time_ = fix.received;
        stepped_back_ = false;
    }
    return epoch_;
}

std::optional<Sighting> Receiver::take(Instant now, const sensors::GnssFix& fix, bool moving) {
    const std::optional<Instant> epoch = is_plausible(fix) ? epoch_of(fix) : std::nullopt;
    if (!epoch || now - *epoch > oldest_fix) {
        return std::nullopt;
    }
    const bool repeated = fix.at == last_point_;
    frozen_ = repeated && (frozen_ || moving || fix.speed.value_or(0_mps) > reported_speed_error);
    last_point_ = fix.at;
    const Instant at = *epoch - latency_ / 2;
    if (frozen_ || (!past_.empty() && at <= past_.back().at)) {
        return std::nullopt;
    }
    const bool reckoned = fix.kind == sensors::FixKind::dead_reckoning;
    kind_ = reckoned ? kind_ : fix.kind;
    Sighting sighting{at, latency_ / 2, on_earth(fix.at), kind_, reckoned, repeated};
    watch_for_jump({at, sighting.where});
    if (kind_ == sensors::FixKind::rtk && at - scattered_ < demotion_time) {
        sighting.kind = sensors::FixKind::single;
    }
    measure_movement(sighting);
    if (fix.speed) {
        sighting.pace = Pace{at, *fix.speed, reported_speed_error, true};
    } else if (sighting.kind == sensors::FixKind::rtk) {
        sighting.fresher_pace = freshest_pace();
    }
    sighting.doubt = jumped_by_.length();
    if (const Seconds adrift = watch_reckoning(at, reckoned); adrift > 0_s) {
        sighting.doubt += (reckoning_error + reckoning_growth * adrift / 2) * adrift;
        for (std::optional<Pace>* pace : {&sighting.pace, &sighting.fresher_pace}) {
            if (*pace) {
                (*pace)->error += reckoning_error + reckoning_growth * adrift;
            }
        }
    }
    return sighting;
}

void Receiver::watch_for_jump(Past newest) {
    if (newest.at - jumped_ > longest_jump) {
        jumped_by_ = {};
    }
    if (!past_.empty() && newest.at - past_.back().at > longest_gap) {
        past_.clear();
    }
    if (past_.size() >= 2) {
        const Past last = past_.back();
        const Seconds before = last.at - past_.front().at;
        const Seconds elapsed = newest.at - last.at;
        const EarthVector miss =
            newest.where - last.where - (last.where - past_.front().where) * (elapsed / before);
        const double leverage = std::max(1.0, (elapsed + 0.5_s) / before);
        const auto swerving = (before + elapsed) * elapsed / 2;
        if (miss.length() > rtk_scatter * leverage + hardest_pull * swerving) {
            scattered_ = newest.at;
        }
        const Metres allowed = least_jump * leverage + hardest_braking * swerving;
        if (miss.length() <= allowed) {
            scatter_ = std::max(miss.length(), scatter_ * (1 - elapsed / (2 * longest_gap)));
        } else {
            jumped_by_ = jumped_by_ + miss;
            // One jump leaves the speed as it was. After two in a row, the speed is what may be wrong.
            for (Past& past : past_) {
                past.where = past.where + miss;
            }
            if (last.at - jumped_ < 0.01_s) {
                past_.clear();
            }
            jumped_ = newest.at;
        }
    }
    while (full(past_) || (past_.size() >= 2 && newest.at - past_[1].at >= baseline)) {
        past_.erase(past_.begin());
    }
    past_.push_back(newest);
}

/// For how long the receiver may have been on its own.
Seconds Receiver::watch_reckoning(Instant at, bool reckoned) {
    if (reckoned) {
        reckoned_ = at;
    } else if (at - reckoned_ > std::min(reckoned_ - sound_, longest_false_fix)) {
        sound_ = at;
    }
    return std::min(at - sound_, longest_reckoning);
}

void Receiver::measure_movement(Sighting& sighting) const {
    const Seconds span = sighting.at - past_.front().at;
    if (span < baseline / 2) {
        return;
    }
    const EarthVector chord = sighting.where - past_.front().where;
    const Metres error = 0.3_m + 2 * scatter_;
    sighting.pace = Pace{sighting.at - span / 2, chord.length() / span, error / span};
    if (chord.length() > std::max(error, 1_m)) {
        sighting.course = chord.unit();
    }
}

/// A short chord is noisier than a long one, but the train has had less time to gain speed since.
std::optional<Pace> Receiver::freshest_pace() const {
    const Past& newest = past_.back();
    const auto doubt = [&](const Pace& pace) { return pace.error + hardest_pull * (newest.at - pace.at); };
    std::optional<Pace> best;
    for (std::size_t i = 1; i + 1 < past_.size(); ++i) {
        const Seconds span = newest.at - past_[i].at;
        const Pace pace{newest.at - span / 2, (newest.where - past_[i].where).length() / span,
                        (rtk_step_error + 2 * scatter_) / span};
        if (!best || doubt(pace) < doubt(*best)) {
            best = pace;
        }
    }
    return best;
}

}  // namespace railward::position
