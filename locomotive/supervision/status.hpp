#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "common/base/bounded.hpp"
#include "common/line/states.hpp"
#include "locomotive/supervision/controls.hpp"
#include "locomotive/supervision/target.hpp"

namespace railward::supervision {

enum class Mode : std::uint8_t { start_up, full, shunting, passing_stop, call_on, trip, recovery, isolated };
constexpr auto names_of(Mode /*tag*/) {
    return names("start_up", "full", "shunting", "passing_stop", "call_on", "trip", "recovery", "isolated");
}

/// In rising order of severity.
enum class Alert : std::uint8_t { none, overspeed, warning, service_brake, emergency_brake };
constexpr auto names_of(Alert /*tag*/) {
    return names("none", "overspeed", "warning", "service_brake", "emergency_brake");
}

enum class Reporting : std::uint8_t {
    expired,       ///< its unit has not been heard in time, so it counts as its safe value
    unsupervised,  ///< it has no trackside unit, and the driver alone must obey it
    fresh,
};
constexpr auto names_of(Reporting /*tag*/) {
    return names("expired", "unsupervised", "fresh");
}

struct SignalAhead {
    SignalIndex signal{};
    Metres distance{};  ///< from the estimated front
    Reporting reporting = Reporting::expired;
    SignalState state{};
};

struct PointAhead {
    PointIndex point{};
    Metres distance{};  ///< from the estimated front
    Reporting reporting = Reporting::expired;
    PointPosition position = PointPosition::no_end_position;
    bool facing = true;
};

/// How a train may go over a level crossing.
enum class Passage : std::uint8_t { stop, caution, free };
constexpr auto names_of(Passage /*tag*/) {
    return names("stop", "caution", "free");
}

struct CrossingAhead {
    CrossingIndex crossing{};
    Metres distance{};  ///< from the estimated front to the road; zero once it is there
    Reporting reporting = Reporting::expired;
    CrossingState state = CrossingState::unknown;
    Passage passage = Passage::stop;
};

struct RadioHoleAhead {
    std::string_view name{};  ///< it lives as long as the line
    Metres distance{};        ///< from the estimated front; zero once it is there
    Metres length{};          ///< of what is still to be run through
};

/// What the read-back has shown of the EPV relay.
enum class EpvRelay : std::uint8_t {
    unproven,  ///< the self-test has still to be run
    testing,
    proven,  ///< seen both to drop and to pick up
    welded,  ///< it stays closed when told to open, so that the unit cannot brake
    open,    ///< it stays open when told to close
};
constexpr auto names_of(EpvRelay /*tag*/) {
    return names("unproven", "testing", "proven", "welded", "open");
}

/// What supervision decided in one cycle, and all that the driver is to be told.
struct Status {
    Coils coils;
    Mode mode = Mode::start_up;
    bool shadow = false;  ///< the alert says what the unit would do, but the coils never brake
    Alert alert = Alert::none;
    std::optional<Target> reason;      ///< for the alert; for an emergency brake, as it was at that moment
    std::optional<Seconds> countdown;  ///< during a warning, until the EPV circuit opens, where foreseeable
    Speed permitted;
    std::optional<Target> target;  ///< the most restrictive one ahead

    std::optional<SignalAhead> next_signal;
    Bounded<PointAhead, 4> next_points;

    bool awaits_acknowledgement = false;  ///< the train stands, and acknowledging would release the brake
    bool vigilance_due = false;
    bool train_data_confirmed = false;
    bool orders_overdue = false;  ///< the dispatcher's orders may have changed unseen
    std::optional<double>
        weak_brakes;  ///< the measured share of the declared force, once it has fallen short
    Bounded<Request, 5> open_requests;  ///< those that would be granted now

    /// The nearest watched crossing that restricts the train, or else the nearest.
    std::optional<CrossingAhead> next_crossing{};

    std::optional<RadioHoleAhead> radio_hole{};
    EpvRelay epv_relay = EpvRelay::unproven;
    /// A trackside unit ahead works from other line data, so that nothing it says can be believed.
    bool line_mismatch = false;
    /// The speed of a signal that has been passed still binds the train.
    bool holds_signal_speed = false;
};

}  // namespace railward::supervision
