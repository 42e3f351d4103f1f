#pragma once

#include <optional>

#include "common/base/bounded.hpp"
#include "common/telegram/messages.hpp"
#include "common/units/instant.hpp"

namespace railward::telegram {

/// How fast two units' clocks may drift apart. NTP may slew each of them by 500 ppm.
inline constexpr double clock_drift = 1e-3;

/// What a receiver has proven about one sender: which of its epochs is the newest, and how its clock stands.
/// Only authentic messages may be shown to it.
class Peer {
public:
    explicit Peer(Seconds age_limit) : patience_(age_limit / 3), renew_after_(patience_) {}

    /// A shorter limit makes the proof due again, as it may be too loose for that.
    void change_age_limit(Seconds age_limit);

    /// Notes a telegram. False for one that is not newer than the last heard of its epoch.
    bool hear(Instant now, const Telegram& telegram);

    /// The earliest that the telegram last heard can have been sampled, once its epoch is proven the newest.
    std::optional<Instant> date(Instant now, const Telegram& telegram);

    bool needs_challenge(Instant now, Epoch heard) const;
    void challenged(Instant now, Nonce nonce);

    /// False unless it answers an open challenge.
    bool answered(Instant now, const Answer& answer);

private:
    /// The sender's clock read `clock` no earlier than `asked`.
    struct Proof {
        Epoch epoch{};
        Instant asked;
        Stamp clock{};

        Instant earliest(Stamp stamp) const;
    };
    struct OpenChallenge {
        Nonce nonce{};
        Instant asked;
    };
    struct Sighting {
        Epoch epoch{};
        Instant at;
        std::uint64_t sequence = 0;
    };

    void adopt(Instant now, const Proof& proof);
    void pace_renewal(Instant now, Instant asked, Seconds slack);
    Sighting& sighting_of(Epoch epoch);
    bool is_newest(Epoch epoch, Instant alive_at) const;

    Seconds patience_;
    std::optional<Proof> proof_;
    Instant alive_at_;                ///< the proven epoch still ran then
    Bounded<Sighting, 8> sightings_;  ///< the last of each epoch
    Bounded<OpenChallenge, 8> open_;
    std::optional<Instant> last_asked_;
    Seconds renew_after_;
    std::optional<Instant> found_loose_at_;
};

}  // namespace railward::telegram
