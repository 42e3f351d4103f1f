#include "common/telegram/receiver.hpp"

#include <algorithm>
#include <utility>

#include "common/crypto/sha256.hpp"
#include "common/telegram/area.hpp"
#include "common/telegram/wire.hpp"

namespace railward::telegram {
namespace {

Role speaker_of(const Body& body) {
    if (std::holds_alternative<TracksideState>(body)) {
        return Role::trackside;
    }
    return std::holds_alternative<TrainReport>(body) ? Role::train : Role::dispatcher;
}

bool fits(const Line& line, UnitIndex unit, const Body& body) {
    const auto exists = [&](TrackIndex track) { return slot(track) < line.data().tracks.size(); };
    if (const auto* state = std::get_if<TracksideState>(&body)) {
        const Charge& charge = line.charge(unit);
        return state->signals.size() == charge.signals.size() &&
               state->points.size() == charge.points.size() &&
               state->crossings.size() == charge.crossings.size();
    }
    if (const auto* report = std::get_if<TrainReport>(&body)) {
        return std::ranges::all_of(report->occupies,
                                   [&](const Occupancy& part) { return exists(part.on.track); });
    }
    return std::ranges::all_of(std::get<Orders>(body).in_force, [&](const Order& order) {
        return std::ranges::all_of(order.zone, exists, &ZonePart::track);
    });
}

std::optional<Refusal> fault_of(const Telegram& telegram, const Line& line, Fingerprint expected,
                                UnitIndex unit) {
    if (telegram.line != expected) {
        return Refusal::other_line;
    }
    if (speaker_of(telegram.body) != line[unit].role) {
        return Refusal::wrong_role;
    }
    return fits(line, unit, telegram.body) ? std::nullopt : std::optional{Refusal::malformed};
}

}  // namespace

Receiver::Receiver(const Line& line, const crypto::Verifier& verifier, ReceiverSettings settings)
    : line_(&line),
      verifier_(&verifier),
      settings_(std::move(settings)),
      heard_(line.data().units.size(), Heard{Peer{settings_.age_limit}}) {}

Reception Receiver::receive(Instant now, ByteView message) {
    const std::optional<Envelope> envelope = peek(message);
    if (!envelope || (!envelope->is_telegram() && envelope->kind != Kind::answer)) {
        return decode_challenge(message) ? Reception{} : Reception{.refusal = Refusal::malformed};
    }
    if (envelope->from == settings_.unit) {
        return {};
    }
    const std::optional<UnitIndex> unit = line_->find_unit(envelope->from);
    if (!unit || !(*line_)[*unit].key) {
        return {.refusal = Refusal::unknown_unit};
    }
    if (!is_signed_by(message, *(*line_)[*unit].key, *verifier_)) {
        return {.refusal = Refusal::bad_signature};
    }
    return envelope->is_telegram() ? take_telegram(now, *unit, message) : take_answer(now, *unit, message);
}

Reception Receiver::take_telegram(Instant now, UnitIndex unit, ByteView message) {
    std::optional<Telegram> telegram = decode_telegram(message);
    if (const auto fault =
            telegram ? fault_of(*telegram, *line_, settings_.line, unit) : Refusal::malformed) {
        return {.refusal = fault};
    }
    Heard& heard = heard_[slot(unit)];
    if (!heard.peer.hear(now, *telegram)) {
        return {.refusal = Refusal::out_of_order};
    }
    if (const auto* report = std::get_if<TrainReport>(&telegram->body)) {
        heard.area = report->area;
    }

    Reception reception;
    const std::optional<Instant> sampled = heard.peer.date(now, *telegram);
    if (heard.peer.needs_challenge(now, telegram->epoch)) {
        reception.challenge = challenge(now, unit);
    }
    heard.undated = sampled ? std::nullopt : telegram;
    if (sampled || (*line_)[unit].role != Role::trackside) {
        reception.delivery = {unit, std::move(telegram->body), sampled};
    }
    return reception;
}

Reception Receiver::take_answer(Instant now, UnitIndex unit, ByteView message) {
    const std::optional<Answer> answer = decode_answer(message);
    if (!answer) {
        return {.refusal = Refusal::malformed};
    }
    Heard& heard = heard_[slot(unit)];
    if (answer->challenge.asker != settings_.unit || !heard.peer.answered(now, *answer)) {
        return {.refusal = Refusal::unasked_answer};
    }
    const std::optional<Instant> sampled =
        heard.undated ? heard.peer.date(now, *heard.undated) : std::nullopt;
    if (!sampled) {
        return {};
    }
    Delivery delivery{unit, std::move(heard.undated->body), sampled};
    heard.undated.reset();
    return {.delivery = std::move(delivery)};
}

// A gateway that could foresee a nonce would have it answered early, and so make old data look fresh.
Bytes Receiver::challenge(Instant now, UnitIndex unit) {
    WireWriter seed;
    seed.bytes().assign(settings_.nonce_secret.begin(), settings_.nonce_secret.end());
    seed.fixed(++challenges_made_);
    const crypto::Digest digest = crypto::sha256(seed.bytes());
    const Nonce nonce =
        settings_.replayed_nonces ? settings_.replayed_nonces() : Nonce{WireReader{digest}.fixed()};
    heard_[slot(unit)].peer.challenged(now, nonce);
    return encode(Challenge{settings_.unit, (*line_)[unit].id, nonce});
}

std::vector<Bytes> Receiver::change_age_limit(Instant now, Seconds age_limit,
                                              std::span<const UnitIndex> ahead) {
    for (Heard& heard : heard_) {
        heard.peer.change_age_limit(age_limit);
    }
    std::vector<Bytes> challenges;
    if (age_limit < std::exchange(settings_.age_limit, age_limit)) {
        for (const UnitIndex unit : ahead) {
            if ((*line_)[unit].id.size() <= longest_unit_id) {
                challenges.push_back(challenge(now, unit));
            }
        }
    }
    return challenges;
}

Subscription Receiver::subscription(std::span<const UnitIndex> ahead, std::optional<GeoPoint> place) const {
    Subscription wanted{.subscriber = settings_.unit,
                        .areas = place ? areas_around(*place) : std::vector<Area>{}};
    const auto ask_for = [&](const Unit& unit) {
        if (wanted.units.size() < most_subscribed_units && unit.id.size() <= longest_unit_id &&
            std::ranges::find(wanted.units, unit.id) == wanted.units.end()) {
            wanted.units.push_back(unit.id);
        }
    };
    const std::vector<Unit>& units = line_->data().units;
    for (const Unit& unit : units) {
        if (unit.role == Role::dispatcher) {
            ask_for(unit);
        }
    }
    for (const UnitIndex unit : ahead) {
        ask_for((*line_)[unit]);
    }
    // By name as well, or the report in which such a train leaves these areas would never come.
    for (std::size_t i = 0; i < units.size(); ++i) {
        if (heard_[i].area && std::ranges::binary_search(wanted.areas, *heard_[i].area)) {
            ask_for(units[i]);
        }
    }
    return wanted;
}

}  // namespace railward::telegram
