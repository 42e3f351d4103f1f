#include "common/telegram/sender.hpp"

#include "common/base/error.hpp"

namespace railward::telegram {

void check_enrolled(const Line& line, std::string_view unit, Role role, const PublicKey& key) {
    const std::optional<UnitIndex> found = line.find_unit(unit);
    if (!found || line[*found].role != role) {
        refuse("the line has no {} unit \"{:.80}\"; correct the id, or add it to the line's units table",
               name_of(role), unit);
    }
    if (line[*found].key != key) {
        refuse(
            "the line does not hold this key for unit \"{}\"; put the public key that `railward keys show` "
            "prints in the line's units table",
            unit);
    }
}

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
