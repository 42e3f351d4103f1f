#include "tools/map/locate_map.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tools/map/geometry.hpp"
#include "tools/map/single_file.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> locate_page();
}

namespace railward::map {
namespace {

using json::Value;

/// Between two parallels and two meridians. It starts empty.
struct Area {
    Interval<double> lat{90, -90};
    Interval<double> lon{180, -180};

    void include(GeoPoint point, double margin_degrees = 0) {
        const double across = margin_degrees / std::cos(point.lat * std::numbers::pi / 180);
        lat = {std::min(lat.low, point.lat - margin_degrees), std::max(lat.high, point.lat + margin_degrees)};
        lon = {std::min(lon.low, point.lon - across), std::max(lon.high, point.lon + across)};
    }
    bool overlaps(const Area& other) const { return lat.overlaps(other.lat) && lon.overlaps(other.lon); }
};

/// Which tracks to draw. If the journey is near none, all: the user then sees how far off it is.
std::vector<bool> tracks_near(const Line& line, std::span<const Epoch> journey) {
    constexpr double about_a_kilometre = 0.009;
    std::vector<bool> near(line.data().tracks.size());
    Area around;
    for (const Epoch& epoch : journey) {
        if (epoch.fix) {
            around.include(*epoch.fix, about_a_kilometre);
        }
        for (const TrackStretch& stretch : epoch.possible) {
            near[slot(stretch.track)] = true;
        }
    }
    bool any = false;
    for (std::size_t i = 0; i < near.size(); ++i) {
        Area covered;
        for (const Vertex& vertex : line.data().tracks[i].vertices) {
            covered.include(vertex.at);
        }
        near[i] = near[i] || covered.overlaps(around);
        any = any || near[i];
    }
    return any ? near : std::vector<bool>(near.size(), true);
}

Value describe(const Track& track, std::size_t index) {
    return Value::object()
        .set("index", index)
        .set("name", track.source_id.empty() ? track.id : track.source_id)
        .set("vertices", vertices_of(track));
}

Value describe(const Epoch& epoch, const Line& line) {
    Value possible = Value::list();
    for (const auto& [track, over] : epoch.possible) {
        const auto on_track = [length = line.length(track)](Metres at) {
            return std::clamp(at, 0_m, length);
        };
        possible.add(
            Value::list().add(slot(track)).add(metres(on_track(over.low))).add(metres(on_track(over.high))));
    }
    return Value::object()
        .set("time", epoch.time)
        .set("fix", epoch.fix ? coordinates(*epoch.fix) : Value{})
        .set("state", name_of(epoch.state))
        .set("likeliest", epoch.likeliest ? coordinates(line.where(*epoch.likeliest)) : Value{})
        .set("possible", std::move(possible))
        .set("interval_m", epoch.interval ? metres(*epoch.interval) : Value{});
}

}  // namespace

std::string locate_map(const Line& line, std::string_view title, std::span<const Epoch> journey) {
    const std::vector<bool> near = tracks_near(line, journey);
    Value tracks = Value::list();
    for (std::size_t i = 0; i < near.size(); ++i) {
        if (near[i]) {
            tracks.add(describe(line.data().tracks[i], i));
        }
    }
    Value epochs = Value::list();
    for (const Epoch& epoch : journey) {
        epochs.add(describe(epoch, line));
    }
    return single_file(embedded::locate_page(), Value::object()
                                                    .set("title", title)
                                                    .set("tracks", std::move(tracks))
                                                    .set("epochs", std::move(epochs)));
}

}  // namespace railward::map
