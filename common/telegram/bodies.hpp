#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "common/line/states.hpp"

// What a signed telegram can say. Each is its sender's whole state, so that a lost one needs no repair.
namespace railward::telegram {

/// A square of the earth, by which trains find each other's reports.
enum class Area : std::uint32_t {};

/// Track that a train may be standing on.
struct Occupancy {
    DirectedTrack on;  ///< the way that the train moves, or faces while it stands
    Stretch offsets;

    bool operator==(const Occupancy&) const = default;
};

struct TrainReport {
    Area area{};
    std::vector<Occupancy>
        occupies;              ///< tail to front on every track it may be on; empty if it does not know
    Speed speed;               ///< at most
    Metres stopping_distance;  ///< at most, if its EPV circuit opened now

    bool operator==(const TrainReport&) const = default;
};

enum class OrderKind : std::uint8_t {
    remote_stop,    ///< brakes `train`, or else the trains in `zone`, or else every train
    work_zone,      ///< `zone` is closed, or passed at `speed` if one is given
    speed_limit,    ///< `speed` over `zone`
    train_removed,  ///< `train`, which has gone silent, is no longer where it last reported
};
constexpr auto names_of(OrderKind /*tag*/) {
    return names("remote_stop", "work_zone", "speed_limit", "train_removed");
}

struct ZonePart {
    TrackIndex track{};
    Stretch offsets;

    bool operator==(const ZonePart&) const = default;
};

struct Order {
    std::uint32_t number = 0;
    OrderKind kind = OrderKind::remote_stop;
    std::vector<ZonePart> zone{};  ///< holds in both directions
    std::optional<Speed> speed{};
    std::optional<std::string> train{};
    std::string reason{};

    bool operator==(const Order&) const = default;
};

/// Every order of one dispatcher that is in force.
struct Orders {
    std::uint32_t serial = 0;  ///< grows with each order issued or lifted
    std::vector<Order> in_force;

    bool operator==(const Orders&) const = default;
};

using Body = std::variant<TracksideState, TrainReport, Orders>;

}  // namespace railward::telegram
