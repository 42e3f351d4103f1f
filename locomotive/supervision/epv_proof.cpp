#include "locomotive/supervision/epv_proof.hpp"

#include <utility>

#include "locomotive/supervision/emergency_brake.hpp"

namespace railward::supervision {
namespace {

constexpr Seconds read_back_time = EmergencyBrake::read_back_time;
/// For a unit that is never switched off, and whose driver never changes cab or train data.
constexpr Seconds proof_lasts = 24 * 3600_s;
/// On the way, the valve must not whistle at a driver who has only just drawn up, or is about to move on.
constexpr Seconds settled_stand = 10_s;
constexpr Speed walking_pace = 5_kmh;

}  // namespace

void EpvProof::begin_trip() {
    is_under_way_ = false;
    if (verdict_ == EpvRelay::proven) {
        verdict_ = EpvRelay::unproven;
        seen_ = Seen::nothing;
    }
}

void EpvProof::suspend(Instant now) {
    begin_trip();
    seen_ = Seen::nothing;
    is_called_for_ = false;
    is_testing_ = false;
    energised_ = false;
    checked_at_ = now;
}

Demand EpvProof::check(Instant now, const position::Motion& motion, const Circuit& circuit) {
    if (std::exchange(energised_, circuit.energised) != circuit.energised) {
        told_at_ = checked_at_;
        has_answered_ = false;
    }
    checked_at_ = now;
    follow_train(now, motion, circuit.latched);
    const bool was_testing = is_testing_;
    is_testing_ = is_called_for_ && !circuit.latched && (was_testing || energised_);

    Demand demand;
    if (circuit.closed) {
        const std::optional<Instant> heard_before = std::exchange(heard_at_, now);
        const bool looked_away = !heard_before || now - *heard_before > read_back_time;
        if (looked_away && was_testing) {
            // The watchdog may have begun a brake meanwhile, which the test must not cancel.
            demand = fail(verdict_);
        } else if (*circuit.closed == energised_) {
            take_answer(now);
        } else if (looked_away && !energised_) {
            told_at_ = now;  // the reading may be an old one, or the order may not have got through
        } else {
            demand = await_answer(now);
        }
    }
    return is_stuck_ ? Demand{Alert::emergency_brake, {Cause::epv_welded}, 0_s} : demand;
}

void EpvProof::follow_train(Instant now, const position::Motion& motion, bool latched) {
    if (!motion.standstill) {
        standing_since_.reset();
        is_under_way_ |= magnitude(motion.speed) > walking_pace;
        return;
    }
    standing_since_ = standing_since_.value_or(now);
    const bool has_settled = now - *standing_since_ >= settled_stand;
    if (has_settled && now - proven_at_ > proof_lasts) {
        begin_trip();
    }
    is_called_for_ |= verdict_ != EpvRelay::proven && (!is_under_way_ || has_settled || latched);
}

void EpvProof::take_answer(Instant now) {
    has_answered_ = true;
    if (!energised_) {
        is_stuck_ = false;
        seen_ = seen_ == Seen::nothing ? Seen::nothing : Seen::up_then_down;
        return;
    }
    if (std::exchange(seen_, Seen::up) == Seen::up_then_down) {
        verdict_ = EpvRelay::proven;
        proven_at_ = now;
        is_called_for_ = false;
        is_testing_ = false;
    }
}

Demand EpvProof::await_answer(Instant now) {
    // A circuit that was closed and has opened by itself is the latch's affair, and more often the watchdog's
    // doing than the relay's.
    if (now - told_at_ <= read_back_time || (energised_ && has_answered_)) {
        return {};
    }
    is_stuck_ = !energised_;
    return fail(energised_ ? EpvRelay::open : EpvRelay::welded);
}

Demand EpvProof::fail(EpvRelay verdict) {
    verdict_ = verdict;
    seen_ = Seen::nothing;
    return std::exchange(is_testing_, false) ? Demand{Alert::emergency_brake, {Cause::epv_unproven}, 0_s}
                                             : Demand{};
}

}  // namespace railward::supervision
