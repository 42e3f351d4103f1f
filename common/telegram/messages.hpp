#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/crypto/signing.hpp"
#include "common/telegram/bodies.hpp"
#include "common/telegram/fingerprint.hpp"

// The messages on the link, and their bytes as docs/protocol.md gives them.
namespace railward::telegram {

inline constexpr std::size_t largest_message = 16384;
inline constexpr std::size_t longest_unit_id = 64;
inline constexpr std::size_t most_subscribed_units = 200;
inline constexpr std::size_t most_subscribed_areas = 32;

/// One life of a unit, from its start to its end. Drawn at random, so that it needs no storage.
enum class Epoch : std::uint64_t {};
enum class Nonce : std::uint64_t {};

/// A reading of the sender's own steady clock.
using Stamp = std::chrono::milliseconds;

struct Telegram {
    std::string unit;
    Fingerprint line{};
    Epoch epoch{};
    std::uint64_t sequence = 0;
    Stamp sampled{};
    Body body;

    bool operator==(const Telegram&) const = default;
};

/// Asks `unit` what its clock reads.
struct Challenge {
    std::string asker;
    std::string unit;
    Nonce nonce{};

    bool operator==(const Challenge&) const = default;
};

struct Answer {
    Challenge challenge;
    Epoch epoch{};
    Stamp clock{};

    bool operator==(const Answer&) const = default;
};

/// Everything that a train wants to hear. It replaces the one before, and lasts as long as the connection.
struct Subscription {
    std::string subscriber;
    std::vector<std::string> units{};
    std::vector<Area> areas{};  ///< for the reports of other trains

    bool operator==(const Subscription&) const = default;
};

/// Numbers are rounded to the safe side. Each throws `std::length_error` past the limits above.
Bytes encode(const Telegram& telegram, const crypto::Signer& signer);
Bytes encode(const Answer& answer, const crypto::Signer& signer);
Bytes encode(const Challenge& challenge);
Bytes encode(const Subscription& subscription);

/// None unless the bytes are a well-formed message of that kind. No signature is checked: only what a
/// `Receiver` delivers may be believed.
std::optional<Telegram> decode_telegram(ByteView bytes);
std::optional<Answer> decode_answer(ByteView bytes);
std::optional<Challenge> decode_challenge(ByteView bytes);
std::optional<Subscription> decode_subscription(ByteView bytes);

/// Whether a telegram or an answer carries the signature of `key`.
bool is_signed_by(ByteView bytes, const PublicKey& key, const crypto::Verifier& verifier);

enum class Kind : std::uint8_t { trackside_state, train_report, orders, challenge, answer, subscription };
constexpr auto names_of(Kind /*tag*/) {
    return names("trackside_state", "train_report", "orders", "challenge", "answer", "subscription");
}

/// What a gateway needs to know of a message. Its views point into the message's bytes.
struct Envelope {
    Kind kind{};
    std::string_view from;
    std::string_view to{};  ///< of a challenge or an answer
    Epoch epoch{};          ///< this and the rest, of a telegram
    std::uint64_t sequence = 0;
    ByteView body{};
    std::optional<Area> area{};  ///< of a train report

    bool is_telegram() const { return kind <= Kind::orders; }
};

std::optional<Envelope> peek(ByteView bytes);

}  // namespace railward::telegram
