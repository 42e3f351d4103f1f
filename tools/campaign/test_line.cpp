#include "tools/campaign/test_line.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/line/geodesy.hpp"

namespace railward::campaign {
namespace {

using simulator::Random;

constexpr Permil steepest = 12_permil;
constexpr Metres station_length = 900_m;
constexpr Metres track_spacing = 4.1_m;
constexpr Metres chord = 250_m;
constexpr Metres tightest_radius = 2000_m;

/// Lays vertices on a plane in which the station runs from the origin along `heading`. The plane is only
/// roughly the earth, but the line is measured afterwards.
class Surveyor {
public:
    explicit Surveyor(Random& random)
        : random_(random),
          origin_{random.between(-60.0, 65.0), random.between(-170.0, 170.0)},
          heading_(random.between(0.0, 2 * std::numbers::pi)) {}

    Vertex at(Metres ahead, Metres right) const {
        constexpr Metres degree = 111'200_m;
        const Metres north = ahead * std::cos(heading_) - right * std::sin(heading_);
        const Metres east = ahead * std::sin(heading_) + right * std::cos(heading_);
        return {{origin_.lat + north / degree,
                 origin_.lon + east / degree / std::cos(origin_.lat * std::numbers::pi / 180)}};
    }

    /// Winds away from the station: onward if `sense` is 1, back if it is -1.
    std::vector<Vertex> open_line(Metres ahead, double sense, Metres length) {
        std::vector<Vertex> vertices{at(ahead, 0_m)};
        Metres right;
        double angle = 0;
        // The plane's scale is out by up to a per cent.
        for (Metres laid; laid < 1.02 * length; laid += chord) {
            ahead += chord * sense * std::cos(angle);
            right += chord * std::sin(angle);
            vertices.push_back(at(ahead, right));
            angle = std::clamp(angle + random_.between(-chord, chord) / tightest_radius, -0.8, 0.8);
        }
        return vertices;
    }

private:
    Random& random_;
    GeoPoint origin_;
    double heading_;
};

std::vector<Gradient> draw_gradients(Random& random, Terrain terrain, Metres length) {
    std::vector<Gradient> gradients;
    for (Metres from; from < length; from = gradients.back().over.high) {
        const Metres stretch = terrain.lowest == terrain.highest ? length : random.between(200_m, 2000_m);
        const double drawn = 1.5 * random.between(terrain.lowest.value, terrain.highest.value);
        gradients.push_back({{from, std::min(length, from + stretch)},
                             std::clamp(Permil{drawn}, terrain.lowest, terrain.highest)});
    }
    return gradients;
}

std::vector<Track> draw_tracks(Random& random, const LinePlan& plan) {
    Surveyor surveyor{random};
    const Vertex facing = surveyor.at(0_m, 0_m);
    const Vertex trailing = surveyor.at(station_length, 0_m);
    std::vector<Track> tracks{{"approach", "approach", surveyor.open_line(0_m, -1, plan.approach)},
                              {"platform", "platform", {facing, trailing}},
                              {"loop",
                               "loop",
                               {facing, surveyor.at(50_m, track_spacing),
                                surveyor.at(station_length - 50_m, track_spacing), trailing}},
                              {"beyond", "beyond", surveyor.open_line(station_length, 1, plan.beyond)}};
    std::ranges::reverse(tracks[slot(track::approach)].vertices);
    for (Track& track : tracks) {
        measure(track.vertices);
        track.limits = {{{0_m, track.vertices.back().offset}, plan.limit}};
        track.gradients = draw_gradients(random, plan.terrain, track.vertices.back().offset);
    }
    return tracks;
}

}  // namespace

Terrain draw_terrain(Random& random) {
    if (random.chance(0.5)) {
        const Permil gradient = std::clamp(Permil{random.between(-15.0, 15.0)}, -steepest, steepest);
        return {gradient, gradient};
    }
    const Permil swing = std::min(Permil{random.between(2.0, 17.0)}, steepest);
    return {-swing, swing};
}

LineData draw_line(Random& random, const LinePlan& plan) {
    const DirectedTrack approach{track::approach};
    const DirectedTrack platform{track::platform};
    const DirectedTrack loop{track::loop};
    const DirectedTrack beyond{track::beyond};

    LineData line{.name = "campaign", .tracks = draw_tracks(random, plan)};
    line.connections = {{approach, platform}, {approach, loop}, {platform, beyond}, {loop, beyond}};
    line.points = {
        {"1", approach, platform, loop, Side::right, std::nullopt, signal_box},
        {"2", beyond.reversed(), loop.reversed(), platform.reversed(), Side::left, std::nullopt, signal_box}};
    const auto before_end_of = [&line](const char* name, TrackIndex track, Metres distance) {
        return Signal{
            name, name, {track, length_of(line, track) - distance}, Directions::forward, signal_box};
    };
    line.signals = {before_end_of("N", track::approach, 150_m), before_end_of("N1", track::platform, 80_m),
                    before_end_of("N2", track::loop, 80_m)};
    line.units = {{"station"}};
    return line;
}

}  // namespace railward::campaign
