#pragma once

#include <optional>
#include <string>

#include "common/telegram/messages.hpp"
#include "common/units/instant.hpp"

namespace railward::telegram {

/// Who is speaking.
struct Identity {
    std::string unit;
    Fingerprint line{};
    Epoch epoch{};  ///< new at each start: `Epoch{crypto::random_number()}`
};

/// Refuses a unit that no train would believe, because the line does not give it this role and this key.
void check_enrolled(const Line& line, std::string_view unit, Role role, const PublicKey& key);

/// Numbers, stamps and signs one unit's telegrams, and answers challenges to them.
class Sender {
public:
    /// `signer` must outlive the sender. Refuses a unit id that does not fit in a telegram.
    Sender(Identity identity, const crypto::Signer& signer, Seconds period);

    /// A telegram if `body` has changed or the period is over. `sampled` is no later than the moment at which
    /// the facts in `body` were read.
    std::optional<Bytes> publish(Instant sampled, const Body& body);

    /// For a body that changes all the time, as a train's does: `if (due(now)) send(now, report)`.
    bool due(Instant now) const { return !next_due_ || now >= *next_due_; }
    Bytes send(Instant sampled, Body body);

    /// Makes a telegram due at once, as after a new connection to the gateway.
    void hasten() { next_due_.reset(); }

    /// The answer, if `message` is a challenge to this unit. Read `now` after the message has arrived: an
    /// earlier reading would make this unit's telegrams look fresher than they are.
    std::optional<Bytes> answer(Instant now, ByteView message) const;

private:
    const crypto::Signer* signer_;
    Seconds period_;
    Telegram last_;
    std::optional<Instant> next_due_;
};

}  // namespace railward::telegram
