// Railward's libraries in another program: it follows a train from GNSS fixes alone, and works out how far
// that train needs to stop.
//
//     approach ../trial/line.json ../trains/gamma-multiple-unit.json
#include <fmt/core.h>

#include <cstdio>

#include "common/line_file/line_file.hpp"
#include "locomotive/braking/curve.hpp"
#include "locomotive/position/locator.hpp"
#include "locomotive/train/train_file.hpp"

namespace {

using namespace railward;

/// Stands in for a receiver, whose antenna runs from 500 m to 1,100 m along the line's first track in 30 s.
sensors::GnssFix fix_at(const Line& line, Seconds time) {
    constexpr Speed speed = 72_kmh;
    const GeoPoint at = line.where({TrackIndex{0}, 500_m + speed * time});
    return {Instant{} + time, time, at, sensors::FixKind::single, speed};
}

position::Estimate follow(const Line& line, const TrainData& train) {
    const position::TrackMap map{line};
    const Lineside nothing_reported{line, 0_s};
    position::Locator locator{map, position::Installation{}, train.length};
    position::Estimate estimate;
    for (int second = 0; second <= 30; ++second) {
        const sensors::GnssFix fix = fix_at(line, 1_s * second);
        estimate = locator.step(fix.received, {.fix = fix}, nothing_reported);
    }
    return estimate;
}

/// On level track, once the emergency brake is fully on.
Metres braking_distance(const TrainData& train, Speed speed) {
    const braking::BrakingCurve curve{*braking::make_model(train), 1.0, {}, {0_m, 0_mps}, speed};
    return curve.distance_from(speed);
}

void report(const Line& line, const TrainData& train) {
    const position::Estimate estimate = follow(line, train);
    fmt::print("state: {}\n", name_of(estimate.state));
    if (estimate.state == position::State::unknown) {
        return;
    }
    const position::Hypothesis& likeliest = estimate.hypotheses.front();
    const Place antenna = place_at(line, likeliest.path, likeliest.antenna);
    const Speed speed = magnitude(estimate.motion.speed);
    fmt::print("track: {}\nat_m: {:.0f}\n", line[antenna.track].id, antenna.offset.si());
    fmt::print("speed_kmh: {:.0f}\nbraking_m: {:.0f}\n", to_kmh(speed), braking_distance(train, speed).si());
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 3) {
        fmt::print(stderr, "Usage: approach LINE TRAIN\n");
        return 2;
    }
    try {
        report(read_line_file(argv[1]), read_train_file(argv[2]));
    } catch (const std::exception& error) {
        fmt::print(stderr, "approach: {}\n", error.what());
        return 2;
    }
}
