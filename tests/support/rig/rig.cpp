#include "tests/support/rig/rig.hpp"

#include "common/line/geodesy.hpp"

namespace railward::test::rig {
namespace {

constexpr Seconds cycle_time = 0.1_s;

}  // namespace

Track straight_track(std::string id, Metres from, Metres length) {
    // On the equator a track that starts due east stays so.
    const auto at = [](Metres chainage) { return Vertex{moved({0, 0}, 90, chainage)}; };
    std::vector<Vertex> vertices{at(from), at(from + length)};
    measure(vertices);
    const Stretch whole{0_m, vertices.back().offset};
    return {id, std::move(id), vertices, {}, {{whole, 0_permil}}};
}

LineData station() {
    const auto back = [](TrackIndex track) { return DirectedTrack{track, Direction::backward}; };
    constexpr Directions forward = Directions::forward;
    return {.name = "rig",
            .assumed_limit = 160_kmh,
            .tracks = {straight_track("approach", 0_m, 5000_m), straight_track("main", 5000_m, 1000_m),
                       straight_track("loop", 5000_m, 1000_m), straight_track("beyond", 6000_m, 20000_m)},
            .connections = {{{approach}, {main_track}},
                            {{approach}, {loop}},
                            {{main_track}, {beyond}},
                            {{loop}, {beyond}}},
            .points = {{"1", {approach}, {main_track}, {loop}, Side::right, 40_kmh, box},
                       {"2", back(beyond), back(loop), back(main_track), Side::left, 40_kmh, box}},
            .signals = {{"N", "N", {approach, 4000_m}, forward, box},
                        {"N1", "N1", {main_track, 900_m}, forward, box},
                        {"N2", "N2", {loop, 900_m}, forward, box},
                        {"B", "B", {beyond, 2000_m}, forward, box},
                        {"R", "R", {approach, 1000_m}, Directions::backward, box},
                        {"U", "U", {beyond, 4000_m}, forward}},
            .units = {{"box"}, {"other", Role::train}}};
}

TrainData round_train() {
    return {"round", 200_m, 120_kmh, 7_s, GammaBrakes{1_mps2, 0.8_mps2, 3_s, 3_s}};
}

RigPlan& RigPlan::with_dispatcher() {
    line.units.push_back({"desk", Role::dispatcher});
    return *this;
}

Rig::Rig(const RigPlan& plan)
    : line(plan.line), supervisor(line, "own", plan.settings, plan.train, plan.model(plan.train)) {
    reported.signals.assign(line.charge(box).signals.size(), {Aspect::clear});
    for (const PointIndex point : line.charge(box).points) {
        reported.points.push_back(line[point].diverging == Side::left ? PointPosition::right
                                                                      : PointPosition::left);
    }
}

const Status& Rig::step(std::optional<Request> request) {
    const Metres moved = (speed + acceleration * cycle_time / 2) * cycle_time;
    front += moved;
    odometer_ += moved;
    speed += acceleration * cycle_time;
    return cycle(request);
}

const Status& Rig::run_for(Seconds time) {
    for (const Instant end = now + time; now < end;) {
        step();
    }
    return status();
}

const Status& Rig::run_to(Metres chainage) {
    while ((chainage - front).si() * speed.si() > 0) {
        step();
    }
    return status();
}

Metres Rig::run_until(Alert alert) {
    for (const Instant end = now + 600_s; step().alert < alert && now < end;) {
    }
    return front + doubt_each_way;
}

const Status& Rig::place(Metres chainage, Speed at_speed) {
    front = chainage;
    speed = at_speed;
    acceleration = {};
    return cycle(std::nullopt);
}

void Rig::order(std::vector<telegram::Order> in_force) {
    orders.report(desk, {++serial_, std::move(in_force)}, now);
}

position::Hypothesis Rig::lying_on(TrackIndex station_track) const {
    position::Hypothesis lie{.front = front,
                             .front_bounds = {front - doubt_each_way, front + doubt_each_way}};
    for (const PathStep& step : {PathStep{{approach}, 0_m}, {{station_track}, 5000_m}, {{beyond}, 6000_m}}) {
        if (step.start <= lie.front_bounds.high) {
            lie.path.push_back(step);
        }
    }
    return lie;
}

const Status& Rig::cycle(std::optional<Request> request) {
    now = now + cycle_time;
    lineside.advance_to(now);
    if (box_is_heard) {
        lineside.report(box, reported, now);
    }
    estimate_.state = position::State::located;
    estimate_.hypotheses.assign(1, lying_on(via));
    estimate_.motion = {true, speed == 0_mps, speed, {speed, speed}, acceleration, acceleration, odometer_};
    estimate_.wheel = position::WheelHealth::good;
    if (distort) {
        distort(estimate_);
    }
    status_ = &supervisor.step({now, estimate_, lineside, traffic, orders}, {contacts, request});
    if (contacts) {
        contacts->epv_held = status_->coils.hold_epv;
    }
    return *status_;
}

}  // namespace railward::test::rig
