#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <thread>

#include "tools/simulator/live/nmea_server.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "tools/simulator/world/running_train.hpp"

namespace railward::simulator {

/// What the train really does.
struct Truth {
    Seconds time = -run_in;
    Metres front;  ///< negative before its mark
    Speed speed;
    Handles handles{};
    bool taken_over = false;
    std::optional<Seconds> epv_opened_at{};  ///< while the circuit is open
};

/// One train and the signalling in real time, for the real programs: it serves them NMEA and Modbus on free
/// loopback ports. Any thread may call it.
///
/// The train is already at speed, so time stands still until its unit first asks the I/O module for anything,
/// and the EPV is held until the unit first writes the coils.
class LiveWorld {
public:
    /// The line must outlive the world.
    LiveWorld(const Line& line, const TrainPlan& plan, Random random);
    LiveWorld(const LiveWorld&) = delete;
    LiveWorld& operator=(const LiveWorld&) = delete;
    ~LiveWorld();

    std::uint16_t nmea_port() const { return receiver_.port(); }
    io::ModbusSettings locomotive_module() const { return locomotive_.settings(); }
    io::ModbusSettings trackside_module(UnitIndex unit) const { return cabinets_.at(unit).settings(); }

    Truth truth();
    /// As the unit last wrote them, or the watchdog left them.
    supervision::Coils coils() const;
    SignalState shown(SignalIndex signal);

    void show(SignalIndex signal, const SignalState& state);
    void lay(PointIndex point, PointPosition position);
    /// For a watch: inputs of the unit's I/O module beyond those of its lamps and points.
    void set_spare_contacts(UnitIndex unit, std::uint16_t first, const std::vector<bool>& closed) {
        cabinets_.at(unit).set_inputs(first, closed);
    }
    /// Relieves the simulated driver for good. The handles that `move` leaves alone stay as he left them.
    void drive(const std::function<void(Handles&)>& move);
    /// For long enough that the unit sees it.
    void press_acknowledge();
    void set_epv_relay(RelayHealth health);

private:
    void run(const std::stop_token& stop);
    void refresh_locomotive();
    void refresh_cabinet(UnitIndex unit);
    void catch_up();

    std::mutex mutex_;
    Signalling signalling_;
    RunningTrain train_;
    NmeaServer receiver_;
    std::optional<Instant> reached_;  ///< by the train's steps, once they have begun
    std::uint32_t pulses_ = 0;
    Instant button_held_until_;
    bool taken_over_ = false;
    std::optional<Seconds> epv_opened_at_;

    IoModule locomotive_;
    std::map<UnitIndex, IoModule> cabinets_;
    std::jthread thread_;
};

}  // namespace railward::simulator
