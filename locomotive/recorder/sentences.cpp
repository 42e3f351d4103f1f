#include "locomotive/recorder/sentences.hpp"

#include <fmt/core.h>

namespace railward::recorder {
namespace {

using supervision::Alert;
using supervision::Cause;
using supervision::Reporting;

/// One text for each value of an enumeration, in its order.
template <class Enum, class... Text>
std::string pick(Enum value, Text... texts) {
    static_assert(sizeof...(texts) == names_of(Enum{}).size());
    return std::string{names(texts...).at(slot(value))};
}

std::string kmh(Speed speed) {
    return fmt::format("{:.0f} km/h", to_kmh(magnitude(speed)));
}

std::string ahead(Metres distance) {
    return distance >= 0.5_m && is_finite(distance) ? fmt::format(", {:.0f} m ahead", distance.si()) : "";
}

/// {0} is the target's name and {1} its speed.
std::string_view wording(Cause cause) {
    // clang-format off
    switch (cause) {
        case Cause::signal_at_stop:   return "signal {0} at Stop";
        case Cause::signal_dark:      return "signal {0} dark";
        case Cause::signal_expired:   return "no fresh report from signal {0}";
        case Cause::signal_speed:     return "{1} from signal {0}";
        case Cause::point_not_set:    return "point {0} not proven set";
        case Cause::point_against:    return "point {0} set against the train";
        case Cause::diverging_route:  return "{1} on the diverging route at point {0}";
        case Cause::buffer_stop:      return "buffer stop";
        case Cause::end_of_line:      return "end of the mapped line";
        case Cause::unexplored_track: return "more routes than the unit can follow";
        case Cause::line_speed:       return "line speed of {1}";
        case Cause::train_speed:      return "the train's top speed of {1}";
        case Cause::mode_speed:       return "this mode's limit of {1}";
        case Cause::train_ahead:      return "train {0} on the same track";
        case Cause::oncoming_train:   return "oncoming train {0}";
        case Cause::temporary_limit:  return "temporary limit of {1}";
        case Cause::work_zone:        return "work zone";
        case Cause::orders_overdue:   return "{1} while the dispatcher's orders are overdue";
        case Cause::remote_stop:      return "stop ordered by the dispatcher";
        case Cause::passed_stop:      return "passed signal {0} at Stop";
        case Cause::roll_away:        return "the train is rolling away";
        case Cause::vigilance:        return "vigilance check not answered";
        case Cause::speed_unknown:    return "the train's speed is unknown";
        case Cause::epv_dropped:      return "the EPV circuit was found open";
        case Cause::second_channel:   return "the second channel found the train too fast to stop";
        case Cause::crossing_failed:     return "level crossing {0} has failed";
        case Cause::crossing_out_of_use: return "level crossing {0} is out of use";
        case Cause::crossing_unknown:    return "no fresh report from level crossing {0}";
        case Cause::crossing_not_closed: return "level crossing {0} has not closed";
        case Cause::epv_welded:          return "a welded EPV relay";
        case Cause::epv_unproven:        return "an EPV relay that has not passed its self-test";
        case Cause::crossing_speed:      return "{1} over unprotected level crossing {0}";
    }
    // clang-format on
    return name_of(cause);
}

const std::string& plate_of(const Signal& signal) {
    return signal.name.empty() ? signal.id : signal.name;
}

std::string shown_by(const supervision::SignalAhead& signal) {
    if (signal.reporting == Reporting::expired) {
        return "has no fresh report and counts as Stop";
    }
    if (signal.reporting == Reporting::unsupervised) {
        return "is not supervised";
    }
    const std::string aspect =
        pick(signal.state.aspect, "shows Stop", "is dark", "shows Call-on", "shows Caution", "shows Clear");
    return signal.state.speed ? fmt::format("{} for {}", aspect, kmh(*signal.state.speed)) : aspect;
}

}  // namespace

std::string describe(const supervision::Target& target) {
    std::string text = fmt::format(fmt::runtime(wording(target.cause)), target.name, kmh(target.speed));
    if (target.cause == Cause::work_zone && target.speed > 0_mps) {
        text += " with a limit of " + kmh(target.speed);
    }
    if (const std::size_t unnamed = text.find("  "); target.name.empty() && unnamed != std::string::npos) {
        text.erase(unnamed, 1);
    }
    return text + ahead(target.distance);
}

std::string describe_alert(const supervision::Status& status, const position::Motion& motion) {
    std::string text =
        pick(status.alert, "No alert", "Overspeed", "Warning", "Service brake", "Emergency brake");
    if (status.shadow) {
        text += " (shadow mode, not applied)";
    }
    if (status.reason) {
        text += ": " + describe(*status.reason);
    }
    if (motion.known) {
        text += motion.standstill ? ", at standstill" : ", at " + kmh(motion.speed);
    }
    return text;
}

std::string describe_end_of(Alert alert) {
    return pick(alert, "No alert", "Overspeed ended", "Warning ended", "Service brake released",
                "Emergency brake released");
}

std::string describe(const supervision::SignalAhead& signal, const Line& line) {
    return fmt::format("Signal {} {}{}", plate_of(line[signal.signal]), shown_by(signal),
                       ahead(signal.distance));
}

std::string describe(const supervision::CrossingAhead& crossing, const Line& line) {
    const WatchedCrossing& watched = line[crossing.crossing];
    const std::string text = fmt::format("Level crossing {} {}{}", watched.id,
                                         pick(crossing.state, "has no fresh report", "has failed",
                                              "is out of use", "is open", "is closing", "is closed"),
                                         ahead(crossing.distance));
    if (crossing.passage == supervision::Passage::caution) {
        return fmt::format("{}: the train may pass at {}", text, kmh(watched.caution_speed));
    }
    return text +
           (crossing.passage == supervision::Passage::stop ? ": the train must stop" : ": in order again");
}

std::string describe_standstill(const supervision::Status& status, const Line& line) {
    if (const auto& signal = status.next_signal; signal && signal->distance > 0_m) {
        return fmt::format("Stopped {:.0f} m before signal {}", signal->distance.si(),
                           plate_of(line[signal->signal]));
    }
    return "Stopped";
}

std::string describe_position(const position::Estimate& estimate, const Line& line) {
    if (estimate.state == position::State::unknown || estimate.hypotheses.empty()) {
        return "Position unknown";
    }
    if (estimate.state == position::State::ambiguous) {
        return "Position known, but not yet on which track";
    }
    const position::Hypothesis& likeliest = estimate.hypotheses.front();
    return fmt::format("Position known, on track {}",
                       line[step_at(likeliest.path, likeliest.front).on.track].id);
}

std::string describe(const TrainData& train, bool confirmed) {
    return fmt::format("Train data {}: {}, {:.0f} m long, up to {}",
                       confirmed ? "in force" : "to be confirmed", train.name, train.length.si(),
                       kmh(train.max_speed));
}

std::string describe(const supervision::RadioHoleAhead& hole) {
    return hole.distance > 0_m
               ? fmt::format("Radio hole {}, {:.0f} m long{}", hole.name, hole.length.si(),
                             ahead(hole.distance))
               : fmt::format("In radio hole {}, for {:.0f} m more", hole.name, hole.length.si());
}

std::string describe_bearer(std::string_view name, Seconds age_limit) {
    return fmt::format("The link runs over {}, with an age limit of {:g} s",
                       name.empty() ? "another bearer" : name, age_limit.si());
}

std::string describe_certificate(int days_left) {
    if (days_left <= 0) {
        return days_left < 0 ? "The unit's certificate has expired"
                             : "The unit's certificate expires within a day";
    }
    return fmt::format("The unit's certificate expires in {} day{}", days_left, days_left == 1 ? "" : "s");
}

std::string describe(supervision::EpvRelay relay) {
    return pick(relay, "The EPV relay has still to be tested", "The EPV self-test has begun",
                "The EPV relay has passed its self-test", "The EPV relay is welded: the unit cannot brake",
                "The EPV relay does not close");
}

std::string describe(supervision::Mode mode) {
    return "Mode: " + pick(mode, "start-up, on the driver's responsibility", "full supervision", "shunting",
                           "passing a Stop on an order", "call-on", "tripped", "recovery after a trip",
                           "isolated, with no protection");
}

std::string describe(supervision::Request request) {
    return "The driver " + pick(request, "acknowledged on the cab page", "submitted the train data",
                                "asked to start shunting", "asked to end shunting", "asked to pass a Stop");
}

std::string describe(position::GnssHealth health) {
    return pick(health, "No GNSS fix", "GNSS is not trusted", "GNSS is trusted");
}

std::string describe(position::WheelHealth health) {
    return pick(health, "No reading from the wheel sensor", "The wheel is slipping or sliding",
                "The wheel sensor is good");
}

std::string_view state_of(const supervision::SignalAhead& signal) {
    return signal.reporting == Reporting::fresh ? name_of(signal.state.aspect) : name_of(signal.reporting);
}

}  // namespace railward::recorder
