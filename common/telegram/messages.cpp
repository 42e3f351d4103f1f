#include "common/telegram/messages.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/telegram/body_format.hpp"

namespace railward::telegram {
namespace {

constexpr std::uint8_t mark = 'R';
constexpr std::uint8_t format_version = 1;
constexpr std::size_t signature_size = std::tuple_size_v<crypto::Signature>;
/// 35,000 years, which leaves room to subtract two stamps in microseconds.
constexpr std::int64_t largest_stamp = std::int64_t{1} << 50U;

void require_room(bool fits) {
    if (!fits) {
        throw std::length_error("a message exceeds the limits of the link");
    }
}

void write_unit(WireWriter& out, std::string_view unit) {
    require_room(!unit.empty() && unit.size() <= longest_unit_id);
    out.text(unit);
}

std::string_view read_unit(WireReader& in) {
    const std::string_view unit = in.text(longest_unit_id);
    in.require(!unit.empty());
    return unit;
}

WireWriter start(Kind kind, std::string_view from) {
    WireWriter out;
    out.byte(mark);
    out.byte(format_version);
    out.number(slot(kind));
    write_unit(out, from);
    return out;
}

Bytes seal(WireWriter& out, const crypto::Signer& signer) {
    Bytes& bytes = out.bytes();
    require_room(bytes.size() + signature_size <= largest_message);
    const crypto::Signature signature = signer.sign(bytes);
    bytes.insert(bytes.end(), signature.begin(), signature.end());
    return std::move(bytes);
}

/// A message whose first fields have been read. `in` holds the others, without the signature.
struct Opened {
    Envelope envelope;
    WireReader in;
};

Opened open(ByteView bytes) {
    WireReader in{bytes};
    in.require(bytes.size() <= largest_message && in.byte() == mark && in.byte() == format_version);
    Envelope envelope{in.choice<Kind>(), read_unit(in)};
    if (envelope.kind == Kind::challenge || envelope.kind == Kind::answer) {
        envelope.to = read_unit(in);
    }
    if (envelope.is_telegram() || envelope.kind == Kind::answer) {
        in.require(in.rest().size() >= signature_size);
        if (in.is_sound()) {
            in = WireReader{in.rest().first(in.rest().size() - signature_size)};
        }
    }
    return {envelope, in};
}

/// All of a telegram but its unit and its body.
Telegram read_heading(WireReader& in) {
    return {.line = Fingerprint{in.fixed()},
            .epoch = Epoch{in.fixed()},
            .sequence = in.number(),
            .sampled = Stamp{in.signed_number(largest_stamp)}};
}

template <class Message>
std::optional<Message> if_finished(const WireReader& in, Message message) {
    return in.is_finished() ? std::optional{std::move(message)} : std::nullopt;
}

}  // namespace

Bytes encode(const Telegram& telegram, const crypto::Signer& signer) {
    WireWriter out = start(static_cast<Kind>(telegram.body.index()), telegram.unit);
    out.fixed(static_cast<std::uint64_t>(telegram.line));
    out.fixed(static_cast<std::uint64_t>(telegram.epoch));
    out.number(telegram.sequence);
    out.signed_number(telegram.sampled.count());
    write_body(out, telegram.body);
    return seal(out, signer);
}

std::optional<Telegram> decode_telegram(ByteView bytes) {
    auto [envelope, in] = open(bytes);
    in.require(envelope.is_telegram());
    Telegram telegram = read_heading(in);
    telegram.unit = envelope.from;
    telegram.body = read_body(in, envelope.kind);
    return if_finished(in, std::move(telegram));
}

Bytes encode(const Challenge& challenge) {
    WireWriter out = start(Kind::challenge, challenge.asker);
    write_unit(out, challenge.unit);
    out.fixed(static_cast<std::uint64_t>(challenge.nonce));
    return std::move(out.bytes());
}

std::optional<Challenge> decode_challenge(ByteView bytes) {
    auto [envelope, in] = open(bytes);
    if (envelope.kind != Kind::challenge) {
        return std::nullopt;
    }
    Challenge challenge{std::string{envelope.from}, std::string{envelope.to}, Nonce{in.fixed()}};
    return if_finished(in, std::move(challenge));
}

Bytes encode(const Answer& answer, const crypto::Signer& signer) {
    WireWriter out = start(Kind::answer, answer.challenge.unit);
    write_unit(out, answer.challenge.asker);
    out.fixed(static_cast<std::uint64_t>(answer.challenge.nonce));
    out.fixed(static_cast<std::uint64_t>(answer.epoch));
    out.signed_number(answer.clock.count());
    return seal(out, signer);
}

std::optional<Answer> decode_answer(ByteView bytes) {
    auto [envelope, in] = open(bytes);
    in.require(envelope.kind == Kind::answer);
    Answer answer{{std::string{envelope.to}, std::string{envelope.from}, Nonce{in.fixed()}},
                  Epoch{in.fixed()},
                  Stamp{in.signed_number(largest_stamp)}};
    return if_finished(in, std::move(answer));
}

Bytes encode(const Subscription& subscription) {
    require_room(subscription.units.size() <= most_subscribed_units &&
                 subscription.areas.size() <= most_subscribed_areas);
    WireWriter out = start(Kind::subscription, subscription.subscriber);
    out.number(subscription.units.size());
    for (const std::string& unit : subscription.units) {
        write_unit(out, unit);
    }
    out.number(subscription.areas.size());
    for (const Area area : subscription.areas) {
        out.number(slot(area));
    }
    return std::move(out.bytes());
}

std::optional<Subscription> decode_subscription(ByteView bytes) {
    auto [envelope, in] = open(bytes);
    in.require(envelope.kind == Kind::subscription);
    Subscription subscription{std::string{envelope.from}};
    subscription.units.resize(in.count(most_subscribed_units));
    for (std::string& unit : subscription.units) {
        unit = read_unit(in);
    }
    subscription.areas.resize(in.count(most_subscribed_areas));
    for (Area& area : subscription.areas) {
        area = static_cast<Area>(in.number(UINT32_MAX));
    }
    return if_finished(in, std::move(subscription));
}

bool is_signed_by(ByteView bytes, const PublicKey& key, const crypto::Verifier& verifier) {
    if (bytes.size() < signature_size) {
        return false;
    }
    crypto::Signature signature{};
    std::ranges::copy(bytes.last(signature_size), signature.begin());
    return verifier.verify(key, bytes.first(bytes.size() - signature_size), signature);
}

std::optional<Envelope> peek(ByteView bytes) {
    auto [envelope, in] = open(bytes);
    if (envelope.is_telegram()) {
        const Telegram heading = read_heading(in);
        envelope.epoch = heading.epoch;
        envelope.sequence = heading.sequence;
        envelope.body = in.rest();
    }
    if (envelope.kind == Kind::train_report) {
        envelope.area = static_cast<Area>(in.number(UINT32_MAX));
    }
    return in.is_sound() ? std::optional{envelope} : std::nullopt;
}

}  // namespace railward::telegram
