#pragma once

#include <optional>
#include <vector>

#include "common/telegram/sender.hpp"
#include "trackside/aspects/aspect_decoder.hpp"
#include "trackside/aspects/debouncer.hpp"
#include "trackside/aspects/point_detector.hpp"
#include "trackside/unit/findings.hpp"
#include "trackside/unit/settings.hpp"

namespace railward::trackside {

/// The I/O module's inputs by address, true while closed. Empty when they could not be read.
using Contacts = std::vector<bool>;

/// The whole logic of railward-trackside. It starts at Stop, and takes about 1.3 s to prove another aspect.
class TracksideUnit {
public:
    /// Refuses settings unless all that the line gives this unit is either wired or `delegated` to the
    /// findings, and nothing else is. `signer` must outlive it.
    TracksideUnit(const Line& line, telegram::Fingerprint fingerprint, const UnitSettings& settings,
                  const crypto::Signer& signer, telegram::Epoch epoch, const Charge& delegated = {});

    /// A telegram, if one is to be sent. `now` is when the reading of `contacts` began. Call it at least
    /// every 100 ms, and at `settles_at`.
    std::optional<Bytes> step(Instant now, const Contacts& contacts, const Findings& findings = {});

    /// The answer, if `message` is a challenge to this unit.
    std::optional<Bytes> receive(Instant now, ByteView message) const { return sender_.answer(now, message); }

    /// Makes the next step send, for a gateway that has just been reached.
    void reconnected() { sender_.hasten(); }

    /// While contacts bounce, when they are to be read again.
    std::optional<Instant> settles_at() const;
    const TracksideState& state() const { return state_; }

private:
    struct WatchedSignal {
        std::size_t slot;  ///< in the telegram
        std::vector<Input> inputs;
        AspectDecoder decoder;
        Debouncer debouncer{};
    };
    struct WatchedPoint {
        std::size_t slot;
        std::vector<Input> inputs;
        PointDetector detector{};
        Debouncer debouncer{};
    };

    void read(Instant now, const Contacts& contacts);
    void forget();
    void take_in(const Findings& findings);

    telegram::Sender sender_;
    Charge charge_;
    std::size_t input_count_;
    std::vector<WatchedSignal> signals_;
    std::vector<WatchedPoint> points_;
    TracksideState state_;
    TracksideState sent_;
    Instant quiet_until_;  ///< for changes that make no difference to a train
};

}  // namespace railward::trackside
