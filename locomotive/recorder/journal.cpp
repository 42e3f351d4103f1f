#include "locomotive/recorder/journal.hpp"

#include <fmt/core.h>

#include <tuple>
#include <utility>

#include "locomotive/recorder/sentences.hpp"
#include "locomotive/unit/exchange.hpp"

namespace railward::recorder {
namespace {

using supervision::Alert;
using supervision::CabContacts;

/// Remembers `now`, and tells whether it is news.
template <class Remembered, class Value>
bool changed(Remembered& last, const Value& now) {
    return std::exchange(last, now) != now;
}

EventKind kind_of(Alert alert) {
    return from_name<EventKind>(name_of(alert)).value_or(EventKind::alert_ended);
}

std::optional<Reason> reason_of(const supervision::Status& status) {
    if (!status.reason) {
        return std::nullopt;
    }
    const supervision::Target& target = *status.reason;
    return Reason{target.cause, std::string{target.name}, target.distance, target.speed};
}

}  // namespace

class Journal::Memory {
public:
    explicit Memory(const Line& line) : line_(&line) {}

    std::vector<Event> observe(const Cycle& cycle) {
        began_ = began_.value_or(cycle.now);
        at_ = cycle.now - *began_;
        watch_driver(cycle);
        watch_train_data(cycle);
        watch_health(cycle);
        watch_bearer(cycle);
        watch_upkeep(cycle);
        watch_equipment(cycle.status);
        watch_radio_hole(cycle.status);
        watch_signal(cycle.status);
        watch_motion(cycle);
        watch_crossing(cycle.status);
        watch_notices(cycle.status);
        watch_alert(cycle);
        return std::exchange(events_, {});
    }

private:
    void note(EventKind kind, std::string_view state, std::string sentence) {
        events_.push_back({at_, kind, std::string{state}, std::move(sentence)});
    }

    void watch_driver(const Cycle& cycle) {
        if (cycle.driver != driver_) {
            driver_ = cycle.driver;
            // The id stays out of the sentence, so that a depot can hide it.
            note(EventKind::driver, driver_,
                 driver_.empty() ? "The driver signed off" : "A driver signed on");
        }
        if (cycle.request) {
            note(EventKind::driver_action, name_of(*cycle.request), describe(*cycle.request));
        }
        if (changed(module_answers_, cycle.contacts.has_value())) {
            note(EventKind::io_module, module_answers_ ? "up" : "down",
                 module_answers_ ? "The I/O module answers" : "The I/O module does not answer");
        }
        if (cycle.contacts) {
            watch_controls(*cycle.contacts);
        }
    }

    void watch_controls(const CabContacts& now) {
        const CabContacts last =
            std::exchange(contacts_, now).value_or(CabContacts{.cab = now.cab, .reverser = now.reverser});
        const auto act = [&](std::string_view action, std::string_view words) {
            note(EventKind::driver_action, action, fmt::format("The driver {}", words));
        };
        if (now.cab != last.cab) {
            act("change_cab", now.cab == sensors::Cab::a ? "changed to cab A" : "changed to cab B");
        }
        if (now.reverser != last.reverser) {
            const std::string_view setting = names("neutral", "forward", "reverse").at(slot(now.reverser));
            act(setting, fmt::format("set the reverser to {}", setting));
        }
        if (now.acknowledge && !last.acknowledge) {
            act("acknowledge", "pressed the acknowledge button");
        }
        if (now.isolated != last.isolated) {
            now.isolated ? act("isolate", "isolated the unit")
                         : act("end_isolation", "switched the unit back in");
        }
        // Two thresholds, so that a wavering pressure is not taken for a busy driver.
        if (now.brake_demand && changed(braking_, *now.brake_demand > (braking_ ? 0.05 : 0.15))) {
            braking_ ? act("brake", "applied the brake") : act("release_brake", "released the brake");
        }
    }

    void watch_train_data(const Cycle& cycle) {
        const bool confirmed = cycle.status.train_data_confirmed;
        if (changed(confirmed_, confirmed) || cycle.request == supervision::Request::confirm_train_data) {
            note(EventKind::train_data, confirmed ? "confirmed" : "unconfirmed",
                 describe(cycle.train, confirmed));
        }
    }

    void watch_health(const Cycle& cycle) {
        const position::Estimate& estimate = cycle.estimate;
        if (changed(link_up_, cycle.link_up)) {
            note(EventKind::link, cycle.link_up ? "up" : "down",
                 cycle.link_up ? "The link to the gateway is up" : "No link to the gateway");
        }
        if (changed(gnss_, estimate.gnss)) {
            note(EventKind::gnss, name_of(estimate.gnss), describe(estimate.gnss));
        }
        if (changed(wheel_, estimate.wheel)) {
            note(EventKind::wheel, name_of(estimate.wheel), describe(estimate.wheel));
        }
        if (changed(position_, estimate.state)) {
            note(EventKind::position, name_of(estimate.state), describe_position(estimate, *line_));
        }
    }

    /// A link with one nameless bearer has nothing to tell here.
    void watch_bearer(const Cycle& cycle) {
        if (cycle.exchange == nullptr) {
            return;
        }
        std::optional<Seconds> age_limit;
        for (const locomotive::Arrival& arrival : cycle.exchange->arrivals) {
            age_limit = arrival.age_limit ? arrival.age_limit : age_limit;
        }
        if (!age_limit) {
            return;
        }
        const bool is_news = bearer_ || !cycle.bearer.empty();
        if (changed(bearer_, std::pair{std::string{cycle.bearer}, *age_limit}) && is_news) {
            note(EventKind::bearer, cycle.bearer, describe_bearer(cycle.bearer, *age_limit));
        }
    }

    void watch_upkeep(const Cycle& cycle) {
        if (changed(certificate_days_, cycle.certificate_days) && certificate_days_) {
            note(EventKind::certificate, *certificate_days_ < 0 ? "expired" : "expiring",
                 describe_certificate(*certificate_days_));
        }
        if (changed(waiting_revision_, cycle.waiting_revision) && waiting_revision_) {
            note(EventKind::line_data, "waiting",
                 fmt::format("Revision {} of the line data waits for a standstill", *waiting_revision_));
        }
    }

    void watch_equipment(const supervision::Status& status) {
        if (changed(epv_relay_, status.epv_relay)) {
            note(EventKind::epv_relay, name_of(epv_relay_), describe(epv_relay_));
        }
        if (changed(line_mismatch_, status.line_mismatch)) {
            note(EventKind::line_data, line_mismatch_ ? "mismatch" : "match",
                 line_mismatch_ ? "A trackside unit ahead has other line data, and is not believed"
                                : "No trackside unit ahead is heard to have other line data");
        }
    }

    void watch_radio_hole(const supervision::Status& status) {
        if (const auto& hole = status.radio_hole) {
            const bool inside = hole->distance <= 0_m;
            if (changed(radio_hole_, std::pair{hole->name, inside})) {
                note(EventKind::radio_hole, inside ? "inside" : "ahead", describe(*hole));
            }
        } else if (const auto last = std::exchange(radio_hole_, std::nullopt); last && last->second) {
            note(EventKind::radio_hole, "left", fmt::format("Out of radio hole {}", last->first));
        }
    }

    void watch_signal(const supervision::Status& status) {
        const auto& next = status.next_signal;
        if (!next) {
            signal_.reset();
        } else if (changed(signal_, std::tuple{next->signal, next->reporting, next->state})) {
            note(EventKind::aspect, state_of(*next), describe(*next, *line_));
        }
    }

    /// A healthy crossing is no news.
    void watch_crossing(const supervision::Status& status) {
        const auto& next = status.next_crossing;
        if (next && next->passage != supervision::Passage::free) {
            if (changed(crossing_, std::tuple{next->crossing, next->state, next->passage})) {
                note(EventKind::crossing, name_of(next->passage), describe(*next, *line_));
            }
        } else if (const auto last = std::exchange(crossing_, std::nullopt);
                   last && next && std::get<CrossingIndex>(*last) == next->crossing) {
            note(EventKind::crossing, name_of(next->passage), describe(*next, *line_));
        }
    }

    void watch_motion(const Cycle& cycle) {
        // A standstill that is merely no longer proven is not yet a departure.
        constexpr Speed plainly_moving = 1_kmh;
        const position::Motion& motion = cycle.estimate.motion;
        if (moving_ && motion.standstill) {
            moving_ = false;
            note(EventKind::standstill, "standstill", describe_standstill(cycle.status, *line_));
        } else if (!moving_ && motion.known && !motion.standstill &&
                   magnitude(motion.speed) > plainly_moving) {
            moving_ = true;
            const bool forward = motion.speed > 0_mps;
            note(EventKind::moving, forward ? "forward" : "backward",
                 forward ? "Moving forward" : "Moving backward");
        }
    }

    void watch_notices(const supervision::Status& status) {
        if (changed(mode_, status.mode)) {
            note(EventKind::mode, name_of(status.mode), describe(status.mode));
        }
        if (changed(vigilance_due_, status.vigilance_due) && vigilance_due_) {
            note(EventKind::vigilance, "due", "Vigilance check: the driver must acknowledge");
        }
        if (changed(orders_overdue_, status.orders_overdue)) {
            note(EventKind::orders, orders_overdue_ ? "overdue" : "fresh",
                 orders_overdue_ ? "The dispatcher's orders are overdue"
                                 : "The dispatcher's orders are up to date");
        }
        // A new measurement is news only if it is 5 points worse than the last one told.
        if (!status.weak_brakes) {
            weak_brakes_.reset();
        } else if (!weak_brakes_ || *status.weak_brakes <= *weak_brakes_ - 0.05) {
            weak_brakes_ = status.weak_brakes;
            note(EventKind::weak_brakes, "weak",
                 fmt::format("Weak brakes: {:.0f} % of the declared force", *weak_brakes_ * 100));
        }
    }

    void watch_alert(const Cycle& cycle) {
        const supervision::Status& status = cycle.status;
        const Alert before = std::exchange(alert_, status.alert);
        const supervision::Target target = status.reason.value_or(supervision::Target{});
        const bool new_reason = changed(alert_for_, std::pair{target.cause, target.name});
        if (status.alert < before) {
            note(EventKind::alert_ended, name_of(before), describe_end_of(before));
        }
        if (status.alert != Alert::none && (status.alert != before || new_reason)) {
            note(kind_of(status.alert), status.shadow ? "shadow" : "applied",
                 describe_alert(status, cycle.estimate.motion));
            events_.back().reason = reason_of(status);
        }
    }

    const Line* line_;
    std::optional<Instant> began_;
    Seconds at_;
    std::vector<Event> events_;

    // What is optional is told in the first cycle, whatever it is. The rest begins at its unremarkable value.
    std::optional<bool> confirmed_;
    std::optional<bool> link_up_;
    std::optional<position::GnssHealth> gnss_;
    std::optional<position::WheelHealth> wheel_;
    std::optional<position::State> position_;
    std::optional<supervision::Mode> mode_;
    std::optional<std::tuple<SignalIndex, supervision::Reporting, SignalState>> signal_;
    std::optional<std::tuple<CrossingIndex, CrossingState, supervision::Passage>> crossing_;
    std::optional<double> weak_brakes_;
    std::optional<CabContacts> contacts_;
    std::optional<std::pair<std::string, Seconds>> bearer_;
    std::optional<std::pair<std::string_view, bool>> radio_hole_;
    std::optional<int> certificate_days_;
    std::optional<std::uint32_t> waiting_revision_;
    supervision::EpvRelay epv_relay_ = supervision::EpvRelay::unproven;
    bool line_mismatch_ = false;
    std::string driver_;
    bool module_answers_ = true;
    bool braking_ = false;
    bool moving_ = false;
    bool vigilance_due_ = false;
    bool orders_overdue_ = false;
    Alert alert_ = Alert::none;
    std::pair<supervision::Cause, std::string_view> alert_for_;
};

Journal::Journal(const Line& line) : memory_(std::make_unique<Memory>(line)) {}
Journal::~Journal() = default;

std::vector<Event> Journal::observe(const Cycle& cycle) {
    return memory_->observe(cycle);
}

}  // namespace railward::recorder
