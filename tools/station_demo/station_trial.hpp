#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "common/store/database.hpp"
#include "tools/demo/commentary.hpp"
#include "tools/demo/rig.hpp"
#include "tools/simulator/live_rack/live_rack.hpp"

namespace railward::demo {

/// An alarm as the gateway's archive holds it.
struct FiledAlarm {
    Seconds at;
    std::string equipment;
    std::string subject;
    std::string fault;
    std::string sentence;
};

/// A light engine runs towards station A. Its route is set, but a relay sticks, and so signal X stays red.
/// The rack and the train are simulated, and the programs are real. Times count from their start.
class StationTrial {
public:
    static constexpr simulator::station_a::Relay stuck_relay = simulator::station_a::Relay::Z1;

    /// Starts the programs that lie beside the running one, in a new temporary folder.
    StationTrial();
    StationTrial(const StationTrial&) = delete;
    StationTrial& operator=(const StationTrial&) = delete;
    ~StationTrial() { rig_.stage().stop_programs(); }

    /// Call it about ten times a second. Returns the timeline's new lines.
    std::vector<Remark> follow();

    const Trial& trial() const { return trial_; }
    Rig& rig() { return rig_; }
    const Commentary& commentary() const { return commentary_; }
    const std::vector<FiledAlarm>& alarms() const { return alarms_; }
    /// When the relay should have begun to move.
    std::optional<Seconds> stuck_at() const;

private:
    using Rack = simulator::station_a::Rack;

    void show(const Rack& rack, const std::vector<bool>& contacts, const std::string& deed);
    void tell(const Rack& rack, const std::string& deed);

    Trial trial_;
    std::shared_ptr<const relays::Station> station_;
    Rig rig_;
    Commentary commentary_;
    store::Database archive_;
    std::vector<FiledAlarm> alarms_;
    simulator::station_a::NodeSocket nodes_;

    mutable std::mutex mutex_;  ///< for what the rack's thread tells
    std::vector<Remark> remarks_;
    std::optional<Rack> told_;
    std::optional<Seconds> stuck_at_;
    simulator::station_a::LiveRack rack_;
};

}  // namespace railward::demo
