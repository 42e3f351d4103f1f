#include "common/telegram/peer.hpp"

#include <algorithm>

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

bool Peer::hear(Instant now, const Telegram& telegram) {
    if (telegram.epoch == delivered_epoch_ && telegram.sequence <= delivered_sequence_) {
        return false;
    }
    sight(now, telegram.epoch);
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
    if (!is_newest(telegram.epoch, alive_at_)) {
        return std::nullopt;
    }
    delivered_epoch_ = telegram.epoch;
    delivered_sequence_ = telegram.sequence;
    return std::min(sampled, now);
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
        sight(now, answer.epoch);
        adopt(now, {answer.epoch, asked, answer.clock});
    }
    return true;
}

void Peer::adopt(Instant now, const Proof& proof) {
    const bool is_same_epoch = proof_ && proof_->epoch == proof.epoch;
    alive_at_ = is_same_epoch ? std::max(alive_at_, proof.asked) : proof.asked;

    // A challenge that was held up proves less than the one before, and must not make good data expire.
    const Instant proven = is_same_epoch ? proof_->earliest(proof.clock) : proof.asked;
    if (proven <= proof.asked || proven > now) {
        proof_ = proof;
    }

    // A loose proof is soon tried again, but less and less often, as the link may be slow from overload.
    if (now - proof_->earliest(proof.clock) <= patience_) {
        renew_after_ = renewal_period;
        loose_proofs_ = 0;
    } else {
        loose_proofs_ = std::min(loose_proofs_ + 1, 4);
        renew_after_ = patience_ * loose_proofs_;
    }
}

void Peer::sight(Instant now, Epoch epoch) {
    if (last_sighting_ && last_sighting_->epoch != epoch) {
        rival_sighted_ = last_sighting_->at;
    }
    last_sighting_ = {epoch, now};
}

// Epochs are random, but never overlap. So one that still ran after another was heard is the later one.
bool Peer::is_newest(Epoch epoch, Instant alive_at) const {
    if (last_sighting_ && last_sighting_->epoch != epoch) {
        return alive_at >= last_sighting_->at;
    }
    return !rival_sighted_ || alive_at >= *rival_sighted_;
}

}  // namespace railward::telegram
