#include "tests/support/proving_ground/layout.hpp"

#include <algorithm>

#include "common/line/geodesy.hpp"

namespace railward::test::proving_ground {
namespace {

constexpr Metres spacing = 4.5_m;
constexpr Metres vertex_spacing = 20_m;

/// Two kilometres straight, then a curve of 1,150 m radius to the right or the left in turn.
double heading_at(Metres distance) {
    const double turned = std::clamp(std::fmod(distance.si(), 2'500) - 2'000, 0.0, 500.0) / 20;
    return static_cast<int>(distance.si() / 2'500) % 2 == 0 ? 80 + turned : 105 - turned;
}

template <class Offset>
Track lay(const std::string& id, Stretch over, Offset to_the_left) {
    Track track{id, id, {}};
    GeoPoint centre{57.03, 24.05};
    for (Metres at = 0_m; at <= over.high; at += vertex_spacing) {
        if (at >= over.low) {
            track.vertices.push_back({moved(centre, heading_at(at) - 90, to_the_left(at))});
        }
        centre = moved(centre, heading_at(at + vertex_spacing / 2), vertex_spacing);
    }
    return track;
}

LineData draw() {
    const auto centre = [](Metres) { return 0_m; };
    const auto swing_out = [](Metres at) {
        return spacing * std::min({(at - 3'000_m) / 60_m, (4'000_m - at) / 60_m, 1.0});
    };
    const auto forward = [](TrackIndex track) { return DirectedTrack{track, Direction::forward}; };
    LineData data{.name = "Proving ground"};
    data.tracks = {lay("west", {0_m, 3'000_m}, centre), lay("main", {3'000_m, 4'000_m}, centre),
                   lay("loop", {3'000_m, 4'000_m}, swing_out), lay("east", {4'000_m, 30'000_m}, centre),
                   lay("neighbour", {3'500_m, 8'000_m}, [](Metres) { return -spacing; })};
    for (const TrackIndex leg : {main_line, loop}) {
        data.connections.push_back({forward(west), forward(leg)});
        data.connections.push_back({forward(leg), forward(east)});
    }
    data.units = {{"station"}};
    data.points = {{.id = "P1",
                    .toe = forward(west),
                    .left = forward(loop),
                    .right = forward(main_line),
                    .unit = UnitIndex{}},
                   {.id = "P2",
                    .toe = forward(east).reversed(),
                    .left = forward(main_line).reversed(),
                    .right = forward(loop).reversed(),
                    .unit = UnitIndex{}}};
    return data;
}

}  // namespace

const Line& line() {
    static const Line drawn{draw()};
    return drawn;
}

const position::TrackMap& map() {
    static const position::TrackMap indexed{line()};
    return indexed;
}

TracksideState points_set_for(TrackIndex track) {
    using enum PointPosition;
    return {.points = track == loop ? std::vector{left, right} : std::vector{right, left}};
}

}  // namespace railward::test::proving_ground
