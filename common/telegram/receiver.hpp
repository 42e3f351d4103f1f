#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/crypto/random.hpp"
#include "common/line/line.hpp"
#include "common/telegram/messages.hpp"
#include "common/telegram/peer.hpp"

namespace railward::telegram {

/// An authentic telegram of this line, whose body fits its unit's role and the line data.
struct Delivery {
    UnitIndex unit{};
    Body body;
    /// The earliest that it can have been sampled, on the receiver's clock. A `TracksideState` always has
    /// one. Without it the telegram is undated: it may be of any age, so it may add a restriction but never
    /// lift one. It is delivered again, dated, once its age is proven.
    std::optional<Instant> sampled;
};

enum class Refusal : std::uint8_t {
    malformed,
    unknown_unit,
    bad_signature,
    other_line,
    wrong_role,
    out_of_order,
    unasked_answer,
};
constexpr auto names_of(Refusal /*tag*/) {
    return names("malformed", "unknown_unit", "bad_signature", "other_line", "wrong_role", "out_of_order",
                 "unasked_answer");
}

struct Reception {
    std::optional<Delivery> delivery{};
    std::optional<Bytes> challenge{};  ///< to be sent to the gateway at once
    std::optional<Refusal> refusal{};
};

struct ReceiverSettings {
    std::string unit;  ///< the train's own id
    Fingerprint line{};
    crypto::Secret nonce_secret{};  ///< new at each start, and kept from the gateway: `random_secret()`
    Seconds age_limit = 6_s;        ///< only paces the challenges; `Lineside` enforces it
    /// For replaying a trip alone: gives the nonces that the unit then used, in place of the secret.
    std::function<Nonce()> replayed_nonces{};
};

/// Decides what a train may believe of the bytes that come from the gateway. It needs no timer: it
/// challenges a unit when it hears it.
class Receiver {
public:
    /// `line` and `verifier` must outlive the receiver.
    Receiver(const Line& line, const crypto::Verifier& verifier, ReceiverSettings settings);

    /// Takes any message. Challenges are for the train's `Sender`, and yield nothing here.
    Reception receive(Instant now, ByteView message);

    /// For another bearer. A proof that was made over a slow one makes every telegram look older by its
    /// delay, so with a shorter limit the result is a challenge to each unit `ahead`, to be sent at once.
    std::vector<Bytes> change_age_limit(Instant now, Seconds age_limit, std::span<const UnitIndex> ahead);

    /// Asks for the line's dispatchers, the units `ahead` (nearest first), and the trains that are around
    /// `place` or were when last heard. Send it whenever it changes, and after each reconnection.
    Subscription subscription(std::span<const UnitIndex> ahead, std::optional<GeoPoint> place) const;

private:
    Reception take_telegram(Instant now, UnitIndex unit, ByteView message);
    Reception take_answer(Instant now, UnitIndex unit, ByteView message);
    Bytes challenge(Instant now, UnitIndex unit);

    const Line* line_;
    const crypto::Verifier* verifier_;
    ReceiverSettings settings_;
    std::uint64_t challenges_made_ = 0;

    struct Heard {
        Peer peer;
        std::optional<Telegram> undated{};  ///< the newest that waits for an answer
        std::optional<Area> area{};         ///< of a train
    };
    std::vector<Heard> heard_;
};

}  // namespace railward::telegram
