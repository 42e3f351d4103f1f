#include "tools/simulator/simulation/simulation.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

#include "tools/simulator/relays/standard_wiring.hpp"

namespace railward::simulator {
namespace {

constexpr Seconds orders_period = 5_s;

template <class... Cases>
struct Overloaded : Cases... {
    using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

Scenario with_its_units(Scenario scenario) {
    scenario.enrol_trains();
    std::vector<Unit>& units = scenario.line.units;
    const bool has_orders = std::ranges::any_of(scenario.happenings, [](const Happening& happening) {
        return std::holds_alternative<telegram::Order>(happening.what);
    });
    if (has_orders && std::ranges::find(units, Role::dispatcher, &Unit::role) == units.end()) {
        units.push_back({"dispatcher", Role::dispatcher});
    }
    std::ranges::stable_sort(scenario.happenings, {}, &Happening::at);
    return scenario;
}

}  // namespace

Simulation::Simulation(Scenario scenario, Signatures signatures)
    : scenario_(with_its_units(std::move(scenario))),
      signatures_(signatures),
      random_(scenario_.seed),
      keys_(scenario_.line.units, signatures, random_),
      line_(std::exchange(scenario_.line, {})),
      map_(line_),
      signalling_(line_, now_, random_.fork()),
      radio_(scenario_.radio, now_ + run_in, random_.fork()) {
    const telegram::Fingerprint fingerprint = telegram::fingerprint(line_);
    for (std::size_t i = 0; i < line_.data().units.size(); ++i) {
        install(static_cast<UnitIndex>(i), fingerprint);
    }
    // The watched train comes last here, so that the points end up set for its route.
    for (const TrainPlan& plan : std::views::reverse(scenario_.trains)) {
        install(plan, fingerprint);
    }
}

void Simulation::step() {
    now_ = now_ + cycle_time;
    for (Locomotive& locomotive : locomotives_) {
        const supervision::Status* status = locomotive.status;
        locomotive.train.advance(now_, status ? status->coils : supervision::Coils{.hold_epv = true}, status);
    }
    for (; has_more_to_happen() && scenario_.happenings[happened_].at < time() + cycle_time / 2;
         ++happened_) {
        let_happen(scenario_.happenings[happened_].what);
    }
    for (std::size_t i = 0; i < locomotives_.size(); ++i) {
        crossings_.detect(train(i), scenario_.trains[i].unit.train.length);
    }
    crossings_.step(now_, cycle_time);
    radio_.advance_to(now_);
    for (Cabinet& cabinet : cabinets_) {
        run(cabinet);
    }
    for (Dispatcher& dispatcher : dispatchers_) {
        run(dispatcher);
    }
    for (std::size_t i = 0; i < locomotives_.size(); ++i) {
        run(locomotives_[i], scenario_.trains[i]);
    }
}

recorder::Cycle Simulation::cycle(std::size_t number) const {
    const Locomotive& locomotive = locomotives_[number];
    return {.now = now_ + locomotive.post.clock_ahead,
            .status = *locomotive.status,
            .estimate = locomotive.unit->estimate(),
            .train = locomotive.unit->train(),
            .contacts = locomotive.exchange.inputs.contacts,
            .request = locomotive.exchange.inputs.request,
            .link_up = radio_.is_connected(locomotive.post.station),
            .driver = scenario_.trains[number].driver_id,
            .unit = locomotive.unit.get(),
            .exchange = &locomotive.exchange};
}

Simulation::Post Simulation::join(UnitIndex unit) {
    return posts_.emplace_back(Post{unit, radio_.join(line_[unit].id), random_.between(1_s, 100000_s)});
}

void Simulation::install(UnitIndex unit, telegram::Fingerprint fingerprint) {
    const telegram::Epoch epoch{random_.bits()};
    if (line_[unit].role == Role::trackside) {
        const Charge monitored{{}, {}, line_.charge(unit).crossings};
        cabinets_.push_back(
            {join(unit),
             {line_, fingerprint, standard_wiring(line_, unit), keys_.signer(unit), epoch, monitored}});
    } else if (line_[unit].role == Role::dispatcher) {
        dispatchers_.push_back(
            {join(unit), {{line_[unit].id, fingerprint, epoch}, keys_.signer(unit), orders_period}});
    }
}

void Simulation::install(const TrainPlan& plan, telegram::Fingerprint fingerprint) {
    const UnitIndex unit = line_.find_unit(plan.unit.id).value();
    const locomotive::Credentials credentials{fingerprint, keys_.signer(unit), keys_.verifier(),
                                              telegram::Epoch{random_.bits()}, draw_secret(random_)};
    locomotives_.push_front({join(unit),
                             {line_, signalling_, plan, now_, cycle_time, random_.fork()},
                             std::make_unique<locomotive::LocomotiveUnit>(map_, plan.unit, credentials),
                             credentials});
}

void Simulation::let_happen(const Happening::What& what) {
    auto& orders = std::get<telegram::Orders>(orders_);
    std::visit(
        Overloaded{[&](const Happening::Show& show) { signalling_.show(now_, show.signal, show.state); },
                   [&](const Happening::Lay& lay) { signalling_.lay(now_, lay.point, lay.position); },
                   [&](const Happening::Connect& connect) {
                       radio_.set_connected(std::ranges::find(posts_, connect.unit, &Post::unit)->station,
                                            connect.connected);
                   },
                   [&](const telegram::Order& order) {
                       orders.in_force.push_back(order);
                       ++orders.serial;
                   },
                   [&](const Happening::Lift& lift) {
                       std::erase_if(orders.in_force,
                                     [&](const auto& order) { return order.number == lift.order; });
                       ++orders.serial;
                   },
                   [&](const Happening::Fail& fail) { crossings_.set_fault(fail.crossing, fail.fault); },
                   [&](const Handles& handles) { locomotives_.front().train.take_over() = handles; },
                   [&](RelayHealth health) { locomotives_.front().train.set_epv_relay(health); },
                   [&](supervision::Request request) { request_ = request; }},
        what);
}

void Simulation::send(const Post& from, std::optional<Bytes> message) {
    if (message) {
        radio_.send(now_, from.station, std::move(*message));
    }
}

void Simulation::run(Cabinet& cabinet) {
    const Post& post = cabinet.post;
    while (const auto message = radio_.receive(now_, post.station)) {
        send(post, cabinet.unit.receive(now_ + post.clock_ahead, *message));
    }
    const trackside::Findings findings = crossings_.findings(post.unit);
    // While contacts bounce, the unit reads them again between two cycles.
    for (Instant at = now_; at < now_ + cycle_time;) {
        if (auto telegram =
                cabinet.unit.step(at + post.clock_ahead, signalling_.contacts(at, post.unit), findings)) {
            radio_.send(at, post.station, std::move(*telegram));
        }
        const std::optional<Instant> again = cabinet.unit.settles_at();
        at = again ? std::max(*again - post.clock_ahead, at + 0.005_s) : now_ + cycle_time;
    }
}

void Simulation::run(Dispatcher& dispatcher) {
    const Instant clock = now_ + dispatcher.post.clock_ahead;
    while (const auto message = radio_.receive(now_, dispatcher.post.station)) {
        send(dispatcher.post, dispatcher.sender.answer(clock, *message));
    }
    send(dispatcher.post, dispatcher.sender.publish(clock, orders_));
}

void Simulation::run(Locomotive& locomotive, const TrainPlan& plan) {
    const Radio::Station station = locomotive.post.station;
    const Instant clock = now_ + locomotive.post.clock_ahead;
    const bool covered = std::ranges::none_of(
        plan.link_outages, [now = time()](Interval<Seconds> outage) { return outage.contains(now); });
    locomotive::Exchange& exchange = locomotive.exchange;
    exchange.arrivals.clear();
    if (covered && !radio_.is_connected(station)) {
        locomotive.unit->reconnected();
        exchange.arrivals.push_back({clock});
    }
    radio_.set_connected(station, covered);
    while (const auto message = radio_.receive(now_, station)) {
        locomotive.unit->receive(clock, *message);
        exchange.arrivals.push_back({clock, *message});
    }

    const sensors::Readings readings = locomotive.train.read_sensors(clock);
    locomotive::Inputs& inputs = exchange.inputs;
    inputs.fix = readings.fix;
    inputs.wheel = readings.wheel;
    inputs.contacts = locomotive.train.contacts();
    inputs.request = std::exchange(request_, std::nullopt);
    locomotive.status = &locomotive.unit->step(clock, inputs);
    exchange.transmitted = clock;
    exchange.sent = locomotive.unit->transmit(clock);
    for (const Bytes& message : exchange.sent) {
        send(locomotive.post, message);
    }
}

}  // namespace railward::simulator
