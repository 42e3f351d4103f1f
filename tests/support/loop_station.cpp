#include "tests/support/loop_station.hpp"

#include "common/line/geodesy.hpp"

namespace railward::test::loop_station {
namespace {

Vertex at(Metres to_east, Metres to_north = 0_m) {
    return {moved(moved({57.0, 24.0}, 90, to_east), 0, to_north)};
}

}  // namespace

LineData data() {
    const auto back = [](TrackIndex track) { return DirectedTrack{track, Direction::backward}; };
    return {
        .name = "Loop station",
        .tracks = {{"west", "w1", {at(0_m), at(1000_m)}},
                   {"through", "w1", {at(1000_m), at(1600_m)}},
                   {"loop", "w2", {at(1600_m), at(1300_m, 20_m), at(1000_m)}},
                   {"east", "w3", {at(1600_m), at(2600_m)}},
                   {"apart", "w4", {at(0_m, -200_m), at(500_m, -200_m)}}},
        .connections = {{{west}, {through}}, {{west}, back(loop)}, {{through}, {east}}, {back(loop), {east}}},
        .points = {{.id = "p1", .toe = {west}, .left = back(loop), .right = {through}, .unit = box},
                   {.id = "p2", .toe = back(east), .left = back(through), .right = {loop}}},
        .signals = {{"A", "N", {west, 900_m}, Directions::forward, box},
                    {"B", "P", {east, 100_m}, Directions::backward, block}},
        .units = {{"box", Role::trackside, PublicKey{}},
                  {"block", Role::trackside, PublicKey{}},
                  {"train-1", Role::train, PublicKey{}},
                  {"train-2", Role::train, PublicKey{}},
                  {"desk", Role::dispatcher, PublicKey{}}},
    };
}

}  // namespace railward::test::loop_station
