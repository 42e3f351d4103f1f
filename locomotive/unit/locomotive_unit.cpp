#include "locomotive/unit/locomotive_unit.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/base/error.hpp"
#include "common/telegram/area.hpp"
#include "common/telegram/receiver.hpp"
#include "common/telegram/sender.hpp"
#include "locomotive/position/locator.hpp"
#include "locomotive/supervision/supervisor.hpp"
#include "locomotive/train/train_file.hpp"
#include "locomotive/unit/mismatch_watch.hpp"
#include "locomotive/unit/own_report.hpp"
#include "locomotive/unit/unit_finder.hpp"

namespace railward::locomotive {
namespace {

/// A subscription is repeated, because a lost one would leave every signal ahead expired.
constexpr Seconds subscription_period = 20_s;
/// What a train reports when its brakes cannot stop it.
constexpr Metres runaway_distance = 20000_m;

UnitIndex own_unit(const Line& line, const std::string& id) {
    const std::optional<UnitIndex> unit = line.find_unit(id);
    if (!unit || line[*unit].role != Role::train) {
        refuse("the line has no train \"{}\"; add it to the line's table of units, with its public key", id);
    }
    return *unit;
}

/// The driver enters the train. How the locomotive itself is wired is the depot's to say.
TrainData with_fittings_of(const TrainData& installed, TrainData entered) {
    entered.epv_delay = std::max(entered.epv_delay, installed.epv_delay);
    entered.service_brake_command = installed.service_brake_command;
    entered.traction_cut_off = installed.traction_cut_off;
    entered.traction_cut_off_time = installed.traction_cut_off_time;
    return entered;
}

}  // namespace

class LocomotiveUnit::Parts {
public:
    Parts(const position::TrackMap& map, UnitSettings settings, const Credentials& credentials)
        : line_(map.line()),
          settings_(std::move(settings)),
          own_(own_unit(line_, settings_.id)),
          receiver_(line_, credentials.verifier,
                    {settings_.id, credentials.line, credentials.nonce_secret, settings_.age_limit,
                     credentials.replayed_nonces}),
          sender_({settings_.id, credentials.line, credentials.epoch}, credentials.signer,
                  settings_.report_period),
          finder_(line_),
          lineside_(line_, settings_.age_limit),
          traffic_(line_),
          orders_(line_),
          locator_(map, settings_.installation, settings_.train.length),
          supervisor_(line_, settings_.id, settings_.supervision, settings_.train,
                      braking::make_model(settings_.train)) {}

    bool receive(Instant now, ByteView message) {
        if (auto answer = sender_.answer(now, message)) {
            outbox_.push_back(std::move(*answer));
            return false;
        }
        telegram::Reception reception = receiver_.receive(now, message);
        if (reception.challenge) {
            outbox_.push_back(std::move(*reception.challenge));
        }
        if (reception.refusal == telegram::Refusal::other_line) {
            mismatches_.heard_other_line(now, line_.find_unit(telegram::peek(message)->from).value());
        }
        if (!reception.delivery || reception.delivery->unit == own_) {
            return false;
        }
        believe(now, std::move(*reception.delivery));
        return true;
    }

    const supervision::Status& step(Instant now, const Inputs& inputs) {
        lineside_.advance_to(now);
        cab_ = inputs.contacts ? inputs.contacts->cab : cab_;
        estimate_ = &locator_.step(now, {inputs.fix, inputs.wheel, cab_}, lineside_);
        stepped_ = now;
        if (inputs.fix && !std::exchange(last_fix_, inputs.fix->at)) {
            subscribed_at_.reset();  // the first fix tells whom to listen to
        }
        if (inputs.train && inputs.request == supervision::Request::confirm_train_data &&
            estimate_->motion.standstill) {
            change_train(with_fittings_of(settings_.train, *inputs.train));
        }
        for (const telegram::Order& order : orders_.all()) {
            if (order.kind == telegram::OrderKind::train_removed && order.train) {
                traffic_.remove_if_silent(now, *order.train);
            }
        }
        status_ = supervisor_.step({now, *estimate_, lineside_, traffic_, orders_},
                                   {inputs.contacts, inputs.request});
        status_.line_mismatch = mismatches_.finds_any(now, listened_to_, lineside_);
        return status_;
    }

    std::vector<Bytes> transmit(Instant now) {
        const bool report_due = stepped_ && sender_.due(*stepped_);
        if (report_due || !subscribed_at_ || supervisor_.outlook().units != units_ahead_) {
            subscribe(now);
        }
        if (report_due) {
            outbox_.push_back(sender_.send(*stepped_, report()));
        }
        return std::exchange(outbox_, {});
    }

    void change_age_limit(Instant now, Seconds age_limit) {
        lineside_.change_age_limit(now, age_limit);
        std::ranges::move(receiver_.change_age_limit(now, age_limit, listened_to_),
                          std::back_inserter(outbox_));
    }

    void reconnected() { subscribed_at_.reset(); }
    const position::Estimate& estimate() const { return *estimate_; }
    const TrainData& train() const { return supervisor_.train(); }
    const supervision::Supervisor& supervisor() const { return supervisor_; }
    const Lineside& lineside() const { return lineside_; }

private:
    void believe(Instant now, telegram::Delivery delivery) {
        if (const auto* state = std::get_if<TracksideState>(&delivery.body)) {
            lineside_.report(delivery.unit, *state, delivery.sampled.value());
            mismatches_.heard_own_line(delivery.unit);
        } else if (auto* report = std::get_if<telegram::TrainReport>(&delivery.body)) {
            traffic_.report(now, delivery.unit, std::move(*report), delivery.sampled);
        } else {
            orders_.report(delivery.unit, std::get<telegram::Orders>(std::move(delivery.body)),
                           delivery.sampled);
        }
    }

    void change_train(const TrainData& entered) {
        // Entering the same data again must not wipe out what was measured of its brakes.
        if (to_json(entered).compact() != to_json(train()).compact()) {
            supervisor_.change_train(entered, braking::make_model(entered));
            locator_.set_train_length(entered.length);
        }
    }

    std::optional<GeoPoint> place() const {
        if (estimate_->hypotheses.empty()) {
            return last_fix_;
        }
        const position::Hypothesis& likeliest = estimate_->hypotheses.front();
        return line_.where(place_at(line_, likeliest.path, likeliest.front));
    }

    void subscribe(Instant now) {
        units_ahead_ = supervisor_.outlook().units;
        listened_to_ = estimate_->hypotheses.empty() && last_fix_
                           ? finder_.near(*last_fix_)
                           : std::vector(units_ahead_.begin(), units_ahead_.end());
        auto wanted = receiver_.subscription(listened_to_, place());
        if (!subscribed_at_ || wanted != subscription_ || now - *subscribed_at_ >= subscription_period) {
            outbox_.push_back(telegram::encode(wanted));
            subscription_ = std::move(wanted);
            subscribed_at_ = now;
        }
    }

    telegram::TrainReport report() const {
        const position::Motion& motion = estimate_->motion;
        const Speed fastest = std::max(-motion.speed_bounds.low, motion.speed_bounds.high);
        const Speed speed = motion.known ? std::min(fastest, 2 * train().max_speed) : train().max_speed;
        return {.area = telegram::area_of(place().value_or(GeoPoint{})),
                .occupies = occupancy_of(line_, *estimate_, train().length),
                .speed = motion.standstill ? 0_mps : speed,
                .stopping_distance = std::min(supervisor_.stopping_distance(), runaway_distance)};
    }

    static inline const position::Estimate before_first_cycle{};

    const Line& line_;
    UnitSettings settings_;
    UnitIndex own_;
    telegram::Receiver receiver_;
    telegram::Sender sender_;
    UnitFinder finder_;
    Lineside lineside_;
    supervision::Traffic traffic_;
    supervision::OrdersInForce orders_;
    position::Locator locator_;
    supervision::Supervisor supervisor_;
    MismatchWatch mismatches_;

    supervision::Status status_;
    const position::Estimate* estimate_ = &before_first_cycle;
    std::optional<Instant> stepped_;
    sensors::Cab cab_ = sensors::Cab::a;
    std::optional<GeoPoint> last_fix_;
    std::vector<Bytes> outbox_;
    decltype(supervision::Outlook::units) units_ahead_;
    std::vector<UnitIndex> listened_to_;  ///< those ahead, or those around while the track is unknown
    telegram::Subscription subscription_;
    std::optional<Instant> subscribed_at_;
};

LocomotiveUnit::LocomotiveUnit(const position::TrackMap& map, UnitSettings settings,
                               const Credentials& credentials)
    : parts_(std::make_unique<Parts>(map, std::move(settings), credentials)) {}

LocomotiveUnit::~LocomotiveUnit() = default;

bool LocomotiveUnit::receive(Instant now, ByteView message) {
    return parts_->receive(now, message);
}

const supervision::Status& LocomotiveUnit::step(Instant now, const Inputs& inputs) {
    return parts_->step(now, inputs);
}

std::vector<Bytes> LocomotiveUnit::transmit(Instant now) {
    return parts_->transmit(now);
}

void LocomotiveUnit::reconnected() {
    parts_->reconnected();
}

void LocomotiveUnit::change_age_limit(Instant now, Seconds age_limit) {
    parts_->change_age_limit(now, age_limit);
}

const position::Estimate& LocomotiveUnit::estimate() const {
    return parts_->estimate();
}

const TrainData& LocomotiveUnit::train() const {
    return parts_->train();
}

Metres LocomotiveUnit::margin_to(const supervision::Target& target) const {
    return parts_->supervisor().margin_to(target);
}

std::optional<Seconds> LocomotiveUnit::report_age(UnitIndex unit) const {
    return parts_->lineside().age(unit);
}

}  // namespace railward::locomotive
