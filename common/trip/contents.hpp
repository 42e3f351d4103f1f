#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/line/line_data.hpp"

// What a trip log says. Members are named, and measured, as the columns in docs/recorder.md. States are words
// and not enumerations, so that a depot can read the log of a locomotive that knows more of them.
namespace railward::trip {

struct Header {
    std::string unit;
    /// Tells this trip from the unit's others. That of a real unit is the epoch of its telegrams; a log of
    /// version 1 is given a number made from its beginning.
    std::uint64_t epoch = 0;
    std::int64_t started_ms = 0;  ///< UTC at the first cycle, since 1970
    std::string driver{};         ///< at the start, or empty; an event of the kind `driver` gives the next
    std::string software{};
    bool simulated = false;
    std::string line_name{};
    std::int64_t line_revision = 0;
    std::string line_fingerprint{};  ///< 16 hexadecimal digits
    /// The key that signed the log, by the log's own account. None if it is unsigned, as all of version 1
    /// are.
    std::optional<PublicKey> key{};

    bool operator==(const Header&) const = default;
};

/// The state in one cycle. What was unknown is absent, or an empty word.
struct Sample {
    std::int64_t at_ms = 0;  ///< since the first cycle
    std::string mode{};
    bool shadow = false;
    std::string alert{};
    bool hold_epv = false;
    bool cut_traction = false;
    bool service_brake = false;
    std::optional<double> permitted_kmh{};
    std::optional<double> speed_kmh{};  ///< this and the odometer are positive the way that the cab faces
    std::optional<double> speed_low_kmh{};
    std::optional<double> speed_high_kmh{};
    std::optional<double> odometer_m{};
    std::string position{};
    std::string track{};
    std::string direction{};
    std::optional<double> offset_m{};
    std::optional<double> behind_m{};
    std::optional<double> ahead_m{};
    std::optional<double> lat{};
    std::optional<double> lon{};
    std::string signal{};  ///< the id of the next one
    std::string aspect{};
    std::optional<double> signal_distance_m{};
    std::string gnss{};
    std::string wheel{};
    bool link_up = false;
    std::optional<bool> epv_held{};
    std::optional<double> brake_demand{};

    bool operator==(const Sample&) const = default;
};

/// Why a warning or a brake came. Version 1 has only the first four.
struct Reason {
    std::string cause;
    std::string target{};  ///< the signal's name, or the point's or train's id; else empty
    std::optional<double> distance_m{};
    std::optional<double> target_speed_kmh{};
    std::optional<double> speed_kmh{};
    /// For a target ahead: how far before it the train would be down to the target's speed, at worst, if the
    /// EPV circuit opened at this moment. Negative if it may not be.
    std::optional<double> margin_m{};
    std::optional<double> countdown_s{};   ///< of a warning, until the EPV circuit would open
    std::optional<double> aspect_age_s{};  ///< of the target's last report, if a trackside unit reports it

    bool operator==(const Reason&) const = default;
};

struct Event {
    std::int64_t at_ms = 0;
    std::string kind{};
    std::string state{};     ///< of the kind `driver`, the driver's id
    std::string sentence{};  ///< never names the driver
    std::optional<Reason> reason{};
    std::size_t sample = 0;  ///< where its cycle stands in `Contents::samples`

    bool operator==(const Event&) const = default;
};

struct TrainEntry {
    std::int64_t at_ms = 0;
    std::string json{};  ///< as in a train file

    bool operator==(const TrainEntry&) const = default;
};

/// A whole trip, or what some of its blocks hold.
struct Contents {
    std::optional<Header> header;  ///< from block 0
    std::string settings;          ///< JSON; empty unless the trip holds its inputs
    Bytes packed_line;             ///< for `unpack_line`; empty unless the trip holds its inputs
    std::vector<Sample> samples;
    std::vector<Event> events;
    std::vector<TrainEntry> trains;
    std::optional<std::int64_t> duration_ms;  ///< from the last block of a trip that ended in order
    std::uint64_t lost_records = 0;           ///< by the unit's own, signed account, while its disk failed

    bool operator==(const Contents&) const = default;
};

}  // namespace railward::trip
