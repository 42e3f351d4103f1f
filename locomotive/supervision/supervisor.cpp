#include "locomotive/supervision/supervisor.hpp"

#include <algorithm>
#include <utility>

#include "locomotive/supervision/cross_check.hpp"
#include "locomotive/supervision/lookahead.hpp"

namespace railward::supervision {
namespace {

/// A unit that has just started gets this long to learn its speed.
constexpr Seconds first_speed_within = 5_s;

/// Far enough for a planned stop from the train's top speed. If it is not, the horizon is itself a target.
Metres horizon_for(const TrainData& train) {
    return 3000_m + train.max_speed * 300_s;
}

second_channel::Allowances allowances(const Margins& margins) {
    return {margins.weakest_brakes, margins.epv_delay_spread};
}

bool is_ordered_to_stop(std::string_view train, const OrdersInForce& orders) {
    return std::ranges::any_of(orders.all(), [train](const telegram::Order& order) {
        return order.kind == telegram::OrderKind::remote_stop &&
               (order.train ? *order.train == train : order.zone.empty());
    });
}

std::optional<SignalAhead> next_signal(const Line& line, const Outlook& outlook, const Lineside& lineside) {
    const Sighting* next = nullptr;
    for (const Sighting& sighting : outlook.signals) {
        if (sighting.estimated >= 0_m && (next == nullptr || sighting.estimated < next->estimated)) {
            next = &sighting;
        }
    }
    if (next == nullptr) {
        return std::nullopt;
    }
    return SignalAhead{next->signal, next->estimated, reporting_of(line[next->signal].unit, lineside),
                       lineside[next->signal]};
}

/// The driver is told in time to stop before it, but not so early that he forgets.
std::optional<RadioHoleAhead> radio_hole_ahead(const Outlook& outlook, const TrainData& train) {
    const std::optional<HoleSighting>& hole = outlook.radio_hole;
    if (!hole || hole->over.low > 2000_m + train.max_speed * 60_s) {
        return std::nullopt;
    }
    const Metres distance = std::max(0_m, hole->over.low);
    return RadioHoleAhead{hole->name, distance, hole->over.high - distance};
}

}  // namespace

Supervisor::Supervisor(const Line& line, std::string id, const Settings& settings, const TrainData& train,
                       std::unique_ptr<braking::BrakingModel> model)
    : line_(line),
      id_(std::move(id)),
      settings_(settings),
      train_(train),
      model_(std::move(model)),
      second_channel_(train, allowances(settings.margins)) {
    status_.shadow = settings.shadow;
    status_.train_data_confirmed = !settings.confirm_train_data;
}

void Supervisor::change_train(const TrainData& train, std::unique_ptr<braking::BrakingModel> model) {
    train_ = train;
    model_ = std::move(model);
    second_channel_ = {train, allowances(settings_.margins)};
    monitor_ = {};
}

const Status& Supervisor::step(const Surroundings& around, const Controls& controls) {
    const position::Motion& motion = around.estimate.motion;
    const bool acknowledged = read_controls(controls, motion);
    Demand demand = roll_away_.check(contacts_.reverser, follow_movement(around.now, motion));

    survey(around, demand);
    if (controls.request) {
        serve(*controls.request, motion);
    }
    supervise_speed(around, demand);
    demand.raise(vigilance_.check(around.now, acknowledged || motion.standstill));
    demand.raise(lasting_demand(around));
    if (!settings_.shadow) {
        check_epv(around, controls.contacts, demand);
    }

    decide(around.now, motion, demand, acknowledged);
    show_the_rest(around);
    return status_;
}

Metres Supervisor::stopping_distance() const {
    return Curves{brakes(), settings_, movement_, gradients_, outlook_.doubt}.stopping_distance();
}

Metres Supervisor::margin_to(const Target& target) const {
    return Curves{brakes(), settings_, movement_, gradients_, outlook_.doubt}.margin_to(target);
}

/// Returns whether the driver has just acknowledged. Holding the button down does not count.
bool Supervisor::read_controls(const Controls& controls, const position::Motion& motion) {
    const CabContacts before = std::exchange(contacts_, controls.contacts.value_or(contacts_));
    if (contacts_.cab != before.cab) {
        signals_.forget();
        modes_.end_movement();
        epv_proof_.begin_trip();
        // The wagons are taken to be behind the active cab, which the driver must now vouch for.
        status_.train_data_confirmed = !settings_.confirm_train_data;
    }
    if (contacts_.reverser != Reverser::neutral) {
        const Leading leading = contacts_.reverser == Reverser::forward ? Leading::front : Leading::tail;
        if (std::exchange(leading_, leading) != leading) {
            modes_.withdraw_permit();
        }
    }
    // The switch cannot cancel the brake of a moving train. With dead sensors, only the driver can tell.
    if (!contacts_.isolated || motion.standstill || !motion.known) {
        modes_.isolate(contacts_.isolated);
    }
    return (contacts_.acknowledge && !before.acknowledge) || controls.request == Request::acknowledge;
}

/// Returns how far the train has moved since the last cycle.
Metres Supervisor::follow_movement(Instant now, const position::Motion& motion) {
    const Metres moved = motion.odometer - odometer_.value_or(motion.odometer);
    odometer_ = motion.odometer;
    run_ += leading_ == Leading::front ? moved : -moved;
    movement_ = movement_of(motion, leading_);
    if (motion.known && movement_.highest > 0_mps) {
        movement_.highest = movement_.speed + speed_error_.hold(now, movement_.highest - movement_.speed);
    } else {
        speed_error_ = {};
    }
    return moved;
}

void Supervisor::survey(const Surroundings& around, Demand& demand) {
    const bool located = around.estimate.state != position::State::unknown;
    modes_.advance(around.now, run_, located && status_.train_data_confirmed);

    outlook_.begin(horizon_for(train_), train_.max_speed);
    Lookahead{line_, around, settings_, train_.length, outlook_}.look(leading_);
    gradients_ = outlook_.gradients.profile();

    const auto passed = signals_.watch(around, {run_, train_.length, modes_.signals_excused()}, outlook_);
    modes_.passed(passed);
    status_.holds_signal_speed = signals_.holds_a_speed();
    if (passed.at_stop) {
        demand.raise({Alert::emergency_brake, {Cause::passed_stop, line_[*passed.at_stop].name}, 0_s});
    }
    status_.next_crossing = crossings_.watch(around, outlook_);
    const auto excused = std::ranges::remove_if(
        outlook_.targets, [this](const Target& target) { return modes_.excuses(target, outlook_); });
    outlook_.targets.erase(excused.begin(), excused.end());
}

void Supervisor::serve(Request request, const position::Motion& motion) {
    if (!motion.standstill || request == Request::acknowledge) {
        return;
    }
    if (request == Request::confirm_train_data) {
        status_.train_data_confirmed = true;
        epv_proof_.begin_trip();
    } else if (modes_.allows(request, outlook_)) {
        modes_.grant(request, outlook_);
    }
}

void Supervisor::supervise_speed(const Surroundings& around, Demand& demand) {
    const position::Motion& motion = around.estimate.motion;
    status_.orders_overdue = around.orders.age(around.now) > settings_.orders_age_limit;
    if (!motion.known) {
        status_.permitted = {};
        status_.target.reset();
        return;
    }
    // A driver whom the unit has to brake may well be pulling against it.
    const double service = status_.coils.service_brake ? 0 : contacts_.brake_demand.value_or(0);
    const bool is_vented = !status_.coils.hold_epv && status_.epv_relay != EpvRelay::welded;
    monitor_.observe(around.now, {is_vented, service}, around.estimate,
                     gradients_.mean({-train_.length - outlook_.doubt / 2, 0_m}), brakes());

    const Curves curves{brakes(), settings_, movement_, gradients_, outlook_.doubt};
    const Speed propelling = leading_ == Leading::tail ? settings_.shunting_speed : Speed::infinite();
    const Speed unadvised = status_.orders_overdue ? settings_.orders_overdue_speed : Speed::infinite();
    mode_limit_.impose({Cause::mode_speed, {}, {}, std::min(modes_.speed(), propelling)}, run_, movement_,
                       curves, outlook_);
    orders_limit_.impose({Cause::orders_overdue, {}, {}, unadvised}, run_, movement_, curves, outlook_);

    const Verdict verdict = judge(outlook_, curves, motion, settings_, status_.alert);
    status_.permitted = verdict.permitted;
    status_.target = verdict.target;
    demand.raise(verdict.demand);
    if (!emergency_.reason()) {
        demand.raise(cross_check(second_channel_, outlook_, gradients_, movement_, brakes().measured_share));
    }
}

/// What keeps even a standing train braked.
Demand Supervisor::lasting_demand(const Surroundings& around) {
    if (around.estimate.motion.known) {
        speed_due_ = around.now;
    } else if (!speed_due_) {
        speed_due_ = around.now + first_speed_within;
    }
    if (outlook_.remote_stop || is_ordered_to_stop(id_, around.orders)) {
        return {Alert::emergency_brake, {Cause::remote_stop}, 0_s};
    }
    return around.now > *speed_due_ ? Demand{Alert::emergency_brake, {Cause::speed_unknown}, 0_s} : Demand{};
}

void Supervisor::check_epv(const Surroundings& around, const std::optional<CabContacts>& contacts,
                           Demand& demand) {
    if (modes_.mode() == Mode::isolated) {
        epv_proof_.suspend(around.now);
    } else if (settings_.prove_epv) {
        const EpvProof::Circuit circuit{
            .energised = status_.coils.hold_epv,
            .latched = emergency_.reason().has_value(),
            .closed = contacts ? std::optional{contacts->epv_held} : std::nullopt};
        demand.raise(epv_proof_.check(around.now, around.estimate.motion, circuit));
    }
    if (!contacts || !epv_proof_.explains_open_circuit()) {
        demand.raise(emergency_.check_circuit(around.now, contacts));
    }
}

void Supervisor::decide(Instant now, const position::Motion& motion, const Demand& demand,
                        bool acknowledged) {
    const bool isolated = modes_.mode() == Mode::isolated;
    const bool demanded = demand.alert == Alert::emergency_brake && !isolated;
    if (demanded) {
        emergency_.apply(demand.reason);
    }
    const bool may_release = emergency_.reason() && !demanded;
    if (isolated || (may_release && (settings_.shadow || (motion.standstill && acknowledged)))) {
        emergency_.release(now);
        modes_.trip_acknowledged();
        roll_away_.reset();
    }
    status_.awaits_acknowledgement = emergency_.reason() && may_release && motion.standstill;

    show_alert(motion, isolated ? Demand{} : demand);
    const bool braking = status_.alert >= Alert::service_brake;
    status_.coils = {.hold_epv = emergency_.holds_coil() && !epv_proof_.opens_circuit(),
                     .cut_traction = train_.traction_cut_off && status_.alert >= Alert::warning,
                     .service_brake = train_.service_brake_command && braking};
    if (settings_.shadow) {
        status_.coils = {.hold_epv = true};
    }
}

void Supervisor::show_alert(const position::Motion& motion, const Demand& demand) {
    Demand shown = demand;
    if (emergency_.reason()) {
        shown = {Alert::emergency_brake, *emergency_.reason()};
    } else if (!train_.service_brake_command) {
        shown.alert = std::min(shown.alert, Alert::warning);
    } else if (status_.alert == Alert::service_brake && magnitude(motion.speed) > status_.permitted) {
        // An air brake that is applied and released by turns loses its force.
        shown.raise({Alert::service_brake, status_.target.value_or(*status_.reason), shown.countdown});
    }
    status_.alert = shown.alert;
    status_.reason = shown.alert == Alert::none ? std::nullopt : std::optional{shown.reason};
    status_.countdown = is_finite(shown.countdown) ? std::optional{shown.countdown} : std::nullopt;
}

void Supervisor::show_the_rest(const Surroundings& around) {
    status_.mode = modes_.mode();
    status_.next_signal = next_signal(line_, outlook_, around.lineside);
    status_.next_points.assign(outlook_.points.begin(), outlook_.points.end());
    status_.radio_hole = radio_hole_ahead(outlook_, train_);
    status_.epv_relay = epv_proof_.state();
    status_.vigilance_due = vigilance_.is_due() && status_.mode != Mode::isolated;
    status_.weak_brakes = monitor_.weakness();

    status_.open_requests.clear();
    if (status_.awaits_acknowledgement || status_.vigilance_due) {
        status_.open_requests.push_back(Request::acknowledge);
    }
    if (around.estimate.motion.standstill) {
        status_.open_requests.push_back(Request::confirm_train_data);
        for (const Request request : {Request::start_shunting, Request::end_shunting, Request::pass_stop}) {
            if (modes_.allows(request, outlook_)) {
                status_.open_requests.push_back(request);
            }
        }
    }
}

}  // namespace railward::supervision
