#pragma once

#include <memory>
#include <vector>

#include "common/base/bytes.hpp"
#include "trackside/relays/replica.hpp"
#include "trackside/relays/symptoms.hpp"

namespace railward::relays {

inline constexpr Seconds step_period = 0.01_s;

/// The whole logic of relay monitoring. It knows nothing of aspects. A copy runs on by itself.
class Monitor {
public:
    Monitor(std::shared_ptr<const Station> station, const Calibration& calibration, Instant now);

    /// Datagrams must come in the order of their times, and none from after the next step.
    void hear(Instant at, std::string_view datagram, Delivery delivery = Delivery::lossy) {
        sensors_.hear(at, datagram, delivery);
    }
    void connection_lost() { sensors_.connection_lost(); }
    /// Call it every `step_period`. `contacts` are the I/O module's inputs, or empty if they were not read.
    void step(const Moment& moment, const std::vector<bool>& contacts, Findings& findings);

    /// What must outlast a restart: the pick-up times, and the relays that have not proven themselves mended.
    Bytes memory() const;
    /// Raises the remembered alarms again. False, with nothing changed, if the memory is damaged or newer.
    bool recall(ByteView memory, Findings& findings);

    bool is_wrong(SensedIndex relay) const { return replica_.alarm(relay).has_value(); }
    RelayState seen(SensedIndex index) const { return sensors_[index].state; }
    const Traffic& traffic() const { return sensors_.traffic(); }
    const Station& station() const { return *station_; }

private:
    std::shared_ptr<const Station> station_;
    Sensors sensors_;
    Replica replica_;
    std::vector<BobbingCheck> tracks_;
    std::vector<ThrowCheck> points_;
    std::vector<CreepCheck> creep_;  ///< by `SensedIndex`
    bool has_begun_ = false;
};

}  // namespace railward::relays
