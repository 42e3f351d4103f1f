#include "tools/campaign/approach.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/campaign/fleet.hpp"
#include "tools/campaign/hazards.hpp"
#include "tools/campaign/test_line.hpp"

namespace railward::campaign {
namespace {

using namespace simulator;

/// A late change still leaves the time that a lost telegram may go unnoticed, with a flashing lamp's period.
constexpr Seconds unnoticed = 9_s;
constexpr Metres wheel_learned_in = 4000_m;
constexpr Metres tunnel_length = 2600_m;

Series series_of(std::uint64_t seed) {
    if (seed % 20 < 2) {
        return seed % 20 == 0 ? Series::reference_ignoring : Series::reference_following;
    }
    return seed % 100 == 2 ? Series::tunnel : Series::free;
}

/// A generous guess at where the unit first reacts. It only places the start: no verdict depends on it.
Metres room_to_stop(const TrainPlan& plan, Terrain terrain) {
    const RollingStock stock{plan.unit.train, {1, 0_s, plan.real.starting_pull, plan.real.full_pull_up_to}};
    const bool follows = plan.driver.habit == Habit::follows_permitted;
    const bool is_ptr = std::holds_alternative<PtrBrakes>(plan.unit.train.brakes);
    const double share = (is_ptr ? 0.83 : 0.6) * (follows ? 0.88 * stock.service_share() : 1);
    const Acceleration downhill = -RollingStock::weight_along(terrain.lowest);

    const Seconds delay = 10_s + 1.35 * stock.emergency_build_up();
    const Seconds lead = follows ? 5_s + std::max(10_s, stock.service_build_up()) : 0_s;
    const Acceleration pull = plan.driver.speed > plan.speed ? stock.pull(plan.speed) : 0_mps2;
    const Acceleration swing = RollingStock::weight_along(terrain.highest) + downhill;
    const Speed peak =
        plan.speed + (follows ? 2_mps : 1_mps) + (pull + swing) * 10_s + std::max(0_mps2, downhill) * delay;

    Metres room = 50_m + peak * (delay + lead);
    constexpr int steps = 8;
    for (int i = 0; i < steps; ++i) {
        const Speed speed = peak * (i + 0.5) / steps;
        const Acceleration drag = is_ptr ? stock.resistance(speed) : 0_mps2;
        room += speed * (peak / steps) / (stock.emergency_brake(speed) * share + drag - downhill);
    }
    return room;
}

Speed in_fives(Speed speed) {
    return from_kmh(5 * std::floor(to_kmh(speed) / 5));
}

TrainPlan draw_plan(Random& random, std::string id, const TrainData& train, Speed speed, Terrain terrain) {
    TrainPlan plan = plan_train(std::move(id), train);
    plan.real = draw_real_train(random, train, speed, terrain.highest);
    plan.speed = speed;
    plan.driver = {Habit::ignores_warning, speed, random.between(1_s, 3_s)};
    plan.sensors = draw_healthy_sensors(random);
    return plan;
}

void draw_faults(Random& random, Approach& approach, Seconds lasting) {
    TrainPlan& plan = approach.scenario.trains.front();
    const double likelihood = approach.driver_follows() ? 0.15 : 0.6;
    if (random.chance(likelihood)) {
        plan.sensors = draw_faulty_sensors(random, 0_s, lasting);
    }
    approach.healthy_link = !random.chance(likelihood / 2);
    if (!approach.healthy_link) {
        approach.scenario.radio = {random.between(0.05_s, 1_s), random.between(0_s, 0.5_s),
                                   random.between(0.0, 0.2)};
        for (std::uint64_t left = random.below(3); left > 0; --left) {
            const Seconds from = random.between(0_s, lasting);
            plan.link_outages.push_back({from, from + random.between(2_s, 60_s)});
        }
    }
}

/// Returns the time that the train runs before it comes within its room to stop.
Seconds draw_free_run(Random& random, Approach& approach, Terrain terrain) {
    approach.hazard = random.chance(0.15) ? Hazard::signal_at_stop
                                          : static_cast<Hazard>(random.below(names_of(Hazard{}).size()));
    const Speed speed = random.between(20_kmh, top_speed);
    if (!is_stop(approach.hazard)) {
        approach.limit = approach.hazard == Hazard::call_on ? supervision::Settings{}.on_sight_speed
                                                            : in_fives(random.between(10_kmh, speed - 5_kmh));
    }
    TrainPlan plan = draw_plan(random, "train", draw_train(random), speed, terrain);
    Seconds lead_in = random.between(12_s, 130_s);
    if (random.chance(0.25)) {
        plan.driver.habit = Habit::follows_permitted;
        lead_in = random.between(12_s, 40_s);
    } else if (random.chance(0.35)) {
        plan.driver.speed = top_speed;  // and so he is under power when the EPV opens
        lead_in = random.between(12_s, 40_s);
    }
    approach.scenario.trains = {plan};
    draw_faults(random, approach, lead_in + 60_s);
    return lead_in;
}

Seconds draw_reference_run(Random& random, Approach& approach) {
    TrainPlan plan = draw_plan(random, "train", reference_train(), 60_kmh, {});
    if (approach.series == Series::reference_following) {
        plan.driver.habit = Habit::follows_permitted;
    }
    approach.scenario.trains = {plan};
    return random.between(20_s, 60_s);
}

Seconds draw_tunnel_run(Random& random, Approach& approach, Terrain terrain) {
    const Speed speed = random.between(60_kmh, top_speed);
    TrainPlan plan = draw_plan(random, "train", draw_train(random), speed, terrain);
    plan.sensors.faults = {{SensorFault::Kind::outage, wheel_learned_in / speed, tunnel_length / speed}};
    approach.scenario.trains = {plan};
    return (wheel_learned_in + tunnel_length) / speed;
}

/// The other train's own mark is the same place. Returns how much line it needs beyond the station.
Metres draw_other_train(Random& random, Approach& approach, Terrain terrain) {
    const TrainPlan& own = approach.train();
    if (approach.hazard == Hazard::train_ahead) {
        const Speed speed = random.chance(0.5) ? 0_mps : own.speed * random.between(0.15, 0.3);
        TrainPlan ahead = draw_plan(random, "other", draw_train(random), speed, terrain);
        ahead.before_mark = -ahead.unit.train.length;
        approach.scenario.trains.push_back(ahead);
        return 15000_m;
    }
    const Terrain facing_it{-terrain.highest, -terrain.lowest};
    TrainPlan oncoming =
        draw_plan(random, "other", draw_train(random), random.between(20_kmh, top_speed), facing_it);
    const Seconds to_stop = (approach.driver_follows() ? 2.0 : 0.3) * own.before_mark / own.speed;
    oncoming.before_mark = room_to_stop(oncoming, facing_it) + oncoming.speed * to_stop;
    approach.scenario.trains.push_back(oncoming);
    return open_line_hazard + oncoming.before_mark + oncoming.speed * run_in + oncoming.unit.train.length +
           100_m;
}

/// How far `mark` lies beyond the entry signal.
Metres beyond_entry(const LineData& line, Mark mark) {
    Metres along = mark.along - line.signals[slot(signal::entry)].place.offset;
    along += mark.on.track == track::approach ? 0_m : length_of(line, track::approach);
    return along + (mark.on.track == track::beyond ? length_of(line, track::platform) : 0_m);
}

void lay_out(Random& random, Approach& approach, Terrain terrain, Seconds lead_in) {
    Scenario& scenario = approach.scenario;
    const Metres room = room_to_stop(approach.train(), terrain);
    scenario.trains.front().before_mark = room + approach.train().speed * lead_in;
    Metres beyond = approach.hazard == Hazard::end_of_line ? open_line_hazard : 3000_m;
    if (approach.hazard == Hazard::train_ahead || approach.hazard == Hazard::oncoming_train) {
        beyond = draw_other_train(random, approach, terrain);
    }
    TrainPlan& own = scenario.trains.front();
    const Metres behind = own.speed * run_in + 2 * own.unit.train.length + room;
    scenario.line = draw_line(random, {own.before_mark + behind, beyond, top_speed, terrain});

    const bool late = approach.series == Series::free && own.driver.speed == own.speed && random.chance(0.5);
    own.mark = place_hazard(random, approach,
                            late ? random.between(0_s, lead_in - unnoticed) : Happening::at_the_start);
    // The unit is switched on at speed, and would rightly brake for a signal that it has not yet heard.
    const Metres clear_of_station = room + own.unit.train.length;
    own.before_mark = std::max(own.before_mark, beyond_entry(scenario.line, own.mark) + clear_of_station);
    if (approach.hazard == Hazard::train_ahead) {
        scenario.trains.back().mark = own.mark;
    } else if (approach.hazard == Hazard::oncoming_train) {
        scenario.trains.back().mark = {own.mark.on.reversed(),
                                       length_of(scenario.line, track::beyond) - own.mark.along};
    }
}

}  // namespace

Approach draw_approach(std::uint64_t seed) {
    Random random = Random{seed}.fork();
    Approach approach{.seed = seed, .series = series_of(seed)};
    approach.scenario.seed = random.bits();
    // From LTE to GSM-R.
    approach.scenario.radio = {random.between(0.02_s, 0.5_s), 0.05_s};
    if (approach.series == Series::free || approach.series == Series::tunnel) {
        const Terrain terrain = draw_terrain(random);
        const Seconds lead_in = approach.series == Series::free ? draw_free_run(random, approach, terrain)
                                                                : draw_tunnel_run(random, approach, terrain);
        lay_out(random, approach, terrain, lead_in);
    } else {
        lay_out(random, approach, {}, draw_reference_run(random, approach));
    }
    return approach;
}

std::string describe(const Approach& approach) {
    const TrainPlan& plan = approach.train();
    const Permil gradient = approach.scenario.line.tracks.front().gradients.front().forward;
    std::string text = fmt::format(
        "Hazard   {}{}, {:.0f} m ahead\n"
        "Train    {}, {:.0f} m long; real brakes {:.0f} %, EPV delay {:.1f} s\n"
        "Driver   {}, at {:.0f} km/h and wanting {:.0f}\n"
        "Track    {}\n"
        "Radio    {:.2f} s a hop, {:.0f} % lost\n",
        name_of(approach.hazard),
        is_stop(approach.hazard) ? "" : fmt::format(" of {:.0f} km/h", to_kmh(approach.limit)),
        plan.before_mark.si(), plan.unit.train.name, plan.unit.train.length.si(), 100 * plan.real.brake_share,
        plan.real.epv_delay.si(), name_of(plan.driver.habit), to_kmh(plan.speed), to_kmh(plan.driver.speed),
        approach.scenario.line.tracks.front().gradients.size() > 1
            ? "undulating"
            : fmt::format("{:.1f} permil", gradient.value),
        approach.scenario.radio.delay.si(), 100 * approach.scenario.radio.loss);
    for (const Interval<Seconds> outage : plan.link_outages) {
        text += fmt::format("Fault    no link from {:.0f} s for {:.0f} s\n", outage.low.si(),
                            outage.width().si());
    }
    for (const SensorFault& fault : plan.sensors.faults) {
        text += fmt::format("Fault    {}\n", describe(fault));
    }
    return text;
}

}  // namespace railward::campaign
