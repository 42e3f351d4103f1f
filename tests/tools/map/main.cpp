// Prints the map of a made-up journey for the browser tests. Usage: sample_map [empty]

#include <iostream>

#include "common/line/geodesy.hpp"
#include "tools/map/locate_map.hpp"

namespace railward::map {
namespace {

constexpr TrackIndex approach{1};
constexpr TrackIndex through{2};
constexpr TrackIndex loop{3};

/// 1,000 m eastwards to a fork, and one track that is 100 km away.
LineData fork() {
    constexpr GeoPoint start{57, 24};
    const GeoPoint toe = moved(start, 90, 1000_m);
    const GeoPoint aside = moved(toe, 80, 100_m);
    LineData data;
    data.tracks = {{"far", "far away", {{{58, 24}}, {{58, 24.01}}}},
                   {"a", "approach", {{start}, {moved(start, 90, 400_m)}, {toe}}},
                   {"b", "through", {{toe}, {moved(toe, 90, 1000_m)}}},
                   {"c", "</script><b>loop</b>", {{toe}, {aside}, {moved(aside, 90, 900_m)}}}};
    data.connections = {{{approach}, {through}}, {{approach}, {loop}}};
    return data;
}

/// 100 epochs, 20 m apart: 10 unknown, 40 located, 20 ambiguous past the fork and 30 located. The fixes lie
/// 6 m to the south, but the last 5 are missing.
Epoch epoch_at(const Line& line, int second) {
    const Place place = second < 50 ? Place{approach, 20_m * second} : Place{through, 20_m * (second - 50)};
    Epoch epoch{.time = "12:00+" + std::to_string(second)};
    if (second < 95) {
        epoch.fix = moved(line.where(place), 180, 6_m);
    }
    if (second < 10) {
        return epoch;
    }
    const Stretch over{place.offset - 15_m, place.offset + 15_m};
    epoch.state = position::State::located;
    epoch.likeliest = place;
    epoch.possible = {{place.track, over}};
    epoch.interval = over.width();
    if (second >= 50 && second < 70) {
        epoch.state = position::State::ambiguous;
        epoch.possible.push_back({loop, over});
    }
    return epoch;
}

}  // namespace
}  // namespace railward::map

int main(int argc, char** /*argv*/) try {
    using namespace railward;
    const Line line{map::fork()};
    std::vector<map::Epoch> journey;
    for (int second = 0; argc == 1 && second < 100; ++second) {
        journey.push_back(map::epoch_at(line, second));
    }
    std::cout << map::locate_map(line, "<!--<script> Rīga & \"back\".csv", journey);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
