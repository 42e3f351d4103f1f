#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/crypto/random.hpp"
#include "common/telegram/messages.hpp"
#include "locomotive/position/estimate.hpp"
#include "locomotive/position/installation.hpp"
#include "locomotive/position/track_map.hpp"
#include "locomotive/sensors/readings.hpp"
#include "locomotive/supervision/settings.hpp"
#include "locomotive/supervision/status.hpp"
#include "locomotive/train/train_data.hpp"

namespace railward::locomotive {

struct UnitSettings {
    std::string id;
    TrainData train;
    position::Installation installation{};
    supervision::Settings supervision{};
    Seconds age_limit = 6_s;
    Seconds report_period = 2_s;
};

/// What a unit needs to speak and to listen. The signer and the verifier must outlive it.
struct Credentials {
    telegram::Fingerprint line{};
    const crypto::Signer& signer;
    const crypto::Verifier& verifier;
    telegram::Epoch epoch{};                             ///< new at each start
    crypto::Secret nonce_secret{};                       ///< new at each start
    std::function<telegram::Nonce()> replayed_nonces{};  ///< for a replay alone
};

/// What has come in since the last cycle.
struct Inputs {
    std::optional<sensors::GnssFix> fix{};
    std::optional<sensors::WheelCount> wheel{};
    /// The newest reading, also between cycles. Absent while the I/O module does not answer.
    std::optional<supervision::CabContacts> contacts{};
    std::optional<supervision::Request> request{};
    std::optional<TrainData> train{};  ///< entered with `confirm_train_data`
};

/// The whole logic of railward-locomotive. It has no clock, socket, thread, file or source of chance.
class LocomotiveUnit {
public:
    /// The map must outlive the unit. Refuses an id that is not one of the line's trains.
    LocomotiveUnit(const position::TrackMap& map, UnitSettings settings, const Credentials& credentials);
    LocomotiveUnit(const LocomotiveUnit&) = delete;
    LocomotiveUnit& operator=(const LocomotiveUnit&) = delete;
    ~LocomotiveUnit();

    /// Takes a message from the gateway. True if it was believed, and so calls for a `step` at once.
    bool receive(Instant now, ByteView message);

    /// One protection cycle. It allocates only when it is given new train data.
    const supervision::Status& step(Instant now, const Inputs& inputs);

    /// The messages for the gateway. Call it after each `step`, once the coils are written.
    std::vector<Bytes> transmit(Instant now);

    /// Call it after each new connection to the gateway, which then knows nothing of this train's wishes.
    void reconnected();

    /// For the bearer that the link has moved to. What has expired stays expired until it is heard again.
    void change_age_limit(Instant now, Seconds age_limit);

    const position::Estimate& estimate() const;
    const TrainData& train() const;

    // For the trip log, as of the last cycle.
    /// See `supervision::Curves::margin_to`.
    Metres margin_to(const supervision::Target& target) const;
    /// Of a trackside unit's last report. None if it has never been heard.
    std::optional<Seconds> report_age(UnitIndex unit) const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace railward::locomotive
