#include "common/telegram/peer.hpp"

#include <algorithm>
#include <utility>

namespace railward::telegram {
namespace {

/// Drift makes data look 60 ms older in this time.
constexpr Seconds renewal_period = 60_s;
/// The caller may have read its clock a cycle before a message arrived.
constexpr Seconds clock_reading_lag = 0.2_s;

}  // namespace

Instant Peer::Proof::earliest(Stamp stamp) const {
    const Seconds later{std::chrono::duration<double>(stamp - clock).count()};
    return asked + (later - magnitude(later) * clock_drift);
}

void Peer::change_age_limit(Seconds age_limit) {
    if (const Seconds before = std::exchange(patience_, age_limit / 3); patience_ < before) {
        renew_after_ = patience_;
        found_loose_at_.reset();
    }
}

bool Peer::hear(Instant now, const Telegram& telegram) {
    Sighting& last = sighting_of(telegram.epoch);
    if (telegram.sequence <= last.sequence) {
        return false;
    }
    last = {telegram.epoch, now, telegram.sequence};
    return true;
}

std::optional<Instant> Peer::date(Instant now, const Telegram& telegram) {
    if (!proof_ || proof_->epoch != telegram.epoch) {
        return std::nullopt;
    }
    const Instant sampled = proof_->earliest(telegram.sampled);
    if (sampled > now + clock_reading_lag) {
        proof_.reset();  // a stamp from the future: one of the clocks has jumped
        return std::nullopt;
    }
    alive_at_ = std::max(alive_at_, std::min(sampled, now));
    return is_newest(telegram.epoch, alive_at_) ? std::optional{std::min(sampled, now)} : std::nullopt;
}

bool Peer::needs_challenge(Instant now, Epoch heard) const {
    const bool is_proven = proof_ && proof_->epoch == heard;
    return !last_asked_ || now - *last_asked_ >= (is_proven ? renew_after_ : patience_);
}

void Peer::challenged(Instant now, Nonce nonce) {
    if (full(open_)) {
        open_.erase(open_.begin());
    }
    open_.push_back({nonce, now});
    last_asked_ = now;
}

bool Peer::answered(Instant now, const Answer& answer) {
    const auto open = std::ranges::find(open_, answer.challenge.nonce, &OpenChallenge::nonce);
    if (open == open_.end()) {
        return false;
    }
    const Instant asked = open->asked;
    open_.erase(open);
    if (is_newest(answer.epoch, asked)) {
        sighting_of(answer.epoch).at = now;
        adopt(now, {answer.epoch, asked, answer.clock});
    }
    return true;
}

void Peer::adopt(Instant now, const Proof& proof) {
    const bool is_same_epoch = proof_ && proof_->epoch == proof.epoch;
    if (!is_same_epoch) {
        found_loose_at_.reset();
    }
    alive_at_ = is_same_epoch ? std::max(alive_at_, proof.asked) : proof.asked;

    // A challenge that was held up proves less than the one before, and must not make good data expire.
    const Instant proven = is_same_epoch ? proof_->earliest(proof.clock) : proof.asked;
    if (proven <= proof.asked || proven > now) {
        proof_ = proof;
    }

    pace_renewal(now, proof.asked, now - proof_->earliest(proof.clock));
}

// A loose proof is soon tried again, but less and less often, as the link may be slow from overload. Answers
// that were held up together count as one try.
void Peer::pace_renewal(Instant now, Instant asked, Seconds slack) {
    if (slack <= patience_) {
        renew_after_ = renewal_period;
        found_loose_at_.reset();
    } else if (!found_loose_at_ || asked >= *found_loose_at_) {
        renew_after_ = found_loose_at_ ? std::min(renew_after_ * 4, renewal_period) : patience_;
        found_loose_at_ = now;
    }
}

Peer::Sighting& Peer::sighting_of(Epoch epoch) {
    if (const auto known = std::ranges::find(sightings_, epoch, &Sighting::epoch);
        known != sightings_.end()) {
        return *known;
    }
    if (!full(sightings_)) {
        return sightings_.emplace_back(Sighting{epoch});
    }
    // The oldest makes room, but never the proven one, whose telegrams could then be repeated.
    const auto worth = [&](const Sighting& sighting) {
        return std::pair{proof_ && proof_->epoch == sighting.epoch, sighting.at};
    };
    return *std::ranges::min_element(sightings_, {}, worth) = {epoch};
}

// Epochs are random, but never overlap. So one that still ran after another was heard is the later one.
bool Peer::is_newest(Epoch epoch, Instant alive_at) const {
    return std::ranges::all_of(
        sightings_, [&](const Sighting& other) { return other.epoch == epoch || other.at <= alive_at; });
}

}  // namespace railward::telegram
