#include "trackside/relays/monitor.hpp"

#include <utility>

namespace railward::relays {
namespace {

constexpr std::uint8_t memory_version = 1;

std::int64_t fitting_day(const Sensed& relay) {
    return relay.fitted.value_or(Date{}).days_since_1970;
}

struct Remembered {
    std::string name;
    std::int64_t fitted = 0;
    CreepCheck creep;
    std::optional<records::Alarm> alarm;
    bool should_be_up = false;
};

Remembered read_relay(telegram::WireReader& wire) {
    Remembered relay{std::string{wire.text(records::largest_payload)}, wire.signed_number(INT32_MAX)};
    relay.creep.read(wire);
    relay.should_be_up = wire.byte(1) != 0;
    if (const std::string_view alarm = wire.text(records::largest_payload); !alarm.empty()) {
        relay.alarm = records::decode_alarm(Bytes(alarm.begin(), alarm.end()));
        wire.require(relay.alarm.has_value());
    }
    return relay;
}

}  // namespace

Monitor::Monitor(std::shared_ptr<const Station> station, const Calibration& calibration, Instant now)
    : station_(std::move(station)),
      sensors_(station_, calibration, now),
      replica_(station_, now),
      creep_(station_->sensed.size()) {
    for (SensedIndex index = 0; index < station_->sensed.size(); ++index) {
        if (station_->sensed[index].is_track_relay) {
            tracks_.emplace_back(index);
        }
    }
    for (const WatchedPoint& point : station_->points) {
        points_.emplace_back(point);
    }
}

void Monitor::step(const Moment& moment, const std::vector<bool>& contacts, Findings& findings) {
    if (!std::exchange(has_begun_, true)) {
        // In the archive a state holds until the next event, so those from before the start must be ended.
        for (SensedIndex index = 0; index < station_->sensed.size(); ++index) {
            if (seen(index) == RelayState::unknown) {
                findings.events.push_back({station_->name(index), moment.stamp(sensors_[index].since)});
            }
        }
    }
    sensors_.read(moment.now, contacts);
    sensors_.step(moment.now, findings);
    replica_.step(moment, sensors_, findings);
    for (BobbingCheck& track : tracks_) {
        track.step(moment.now, *station_, sensors_, findings);
    }
    for (ThrowCheck& point : points_) {
        point.step(*station_, sensors_, findings);
    }
    for (const auto& [relay, took] : replica_.pick_ups()) {
        // The day that it stuck would swamp its week.
        if (!is_wrong(relay)) {
            creep_[relay].add(moment.utc_ms, took);
            creep_[relay].report(*station_, relay, findings);
        }
    }
}

Bytes Monitor::memory() const {
    telegram::WireWriter wire;
    wire.byte(memory_version);
    wire.number(creep_.size());
    for (SensedIndex index = 0; index < creep_.size(); ++index) {
        wire.text(station_->name(index));
        wire.signed_number(fitting_day(station_->sensed[index]));
        creep_[index].write(wire);
        wire.byte(replica_.should_be_up(index) ? 1 : 0);
        const Bytes alarm = is_wrong(index) ? to_record(*replica_.alarm(index), 0).payload : Bytes{};
        wire.text(std::string(alarm.begin(), alarm.end()));
    }
    return std::move(wire.bytes());
}

bool Monitor::recall(ByteView memory, Findings& findings) {
    telegram::WireReader wire{memory};
    wire.require(wire.byte() == memory_version);
    std::vector<Remembered> relays(wire.count(most_sensed));
    for (Remembered& relay : relays) {
        relay = read_relay(wire);
    }
    if (!wire.is_finished()) {
        return false;
    }
    for (Remembered& relay : relays) {
        const std::optional<SensedIndex> index = station_->find(relay.name);
        if (!index || station_->sensed[*index].role != VariableRole::relay ||
            fitting_day(station_->sensed[*index]) != relay.fitted) {
            continue;
        }
        creep_[*index] = std::move(relay.creep);
        creep_[*index].report(*station_, *index, findings);
        if (relay.alarm) {
            replica_.recall(*index, std::move(*relay.alarm), relay.should_be_up, findings);
        }
    }
    return true;
}

}  // namespace railward::relays
