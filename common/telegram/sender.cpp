#include "common/telegram/sender.hpp"

#include "common/base/error.hpp"

namespace railward::telegram {

Sender::Sender(Identity identity, const crypto::Signer& signer, Seconds period)
    : signer_(&signer), period_(period), last_{std::move(identity.unit), identity.line, identity.epoch} {
    if (last_.unit.empty() || last_.unit.size() > longest_unit_id) {
        refuse("unit \"{:.80}\": an id must be 1 to {} bytes long to fit in a telegram", last_.unit,
               longest_unit_id);
    }
}

std::optional<Bytes> Sender::publish(Instant sampled, const Body& body) {
    if (!due(sampled) && body == last_.body) {
        return std::nullopt;
    }
    return send(sampled, body);
}

// Both roundings to milliseconds make a telegram look older.
Bytes Sender::send(Instant sampled, Body body) {
    ++last_.sequence;
    last_.sampled = std::chrono::floor<Stamp>(std::chrono::microseconds{sampled.microseconds});
    last_.body = std::move(body);
    next_due_ = sampled + period_;
    return encode(last_, *signer_);
}

std::optional<Bytes> Sender::answer(Instant now, ByteView message) const {
    std::optional<Challenge> challenge = decode_challenge(message);
    if (!challenge || challenge->unit != last_.unit) {
        return std::nullopt;
    }
    const Stamp clock = std::chrono::ceil<Stamp>(std::chrono::microseconds{now.microseconds});
    return encode(Answer{std::move(*challenge), last_.epoch, clock}, *signer_);
}

}  // namespace railward::telegram
