#include "tools/import/nearest.hpp"

#include <algorithm>
#include <numbers>

#include "common/base/error.hpp"
#include "common/line/geodesy.hpp"
#include "common/text/plain_number.hpp"

namespace railward::importer {

Nearest nearest_place(std::span<const Track> tracks, GeoPoint point) {
    // A plane around the point, in degrees of latitude, is enough to choose. The distance is then measured.
    constexpr double eccentricity_squared = 0.00669438;
    const double cosine = std::cos(point.lat * std::numbers::pi / 180);
    const double east_scale = cosine * (1 + eccentricity_squared * cosine * cosine);
    const auto on_plane = [&](GeoPoint at) {
        return std::pair{std::remainder(at.lon - point.lon, 360) * east_scale, at.lat - point.lat};
    };

    double least = std::numeric_limits<double>::infinity();
    Place place;
    GeoPoint foot;
    for (std::size_t track = 0; track < tracks.size(); ++track) {
        const std::vector<Vertex>& vertices = tracks[track].vertices;
        for (std::size_t i = 1; i < vertices.size(); ++i) {
            const Vertex& a = vertices[i - 1];
            const Vertex& b = vertices[i];
            const auto [x, y] = on_plane(a.at);
            const auto [end_x, end_y] = on_plane(b.at);
            const double dx = end_x - x;
            const double dy = end_y - y;
            const double span = dx * dx + dy * dy;
            const double share = span > 0 ? std::clamp(-(x * dx + y * dy) / span, 0.0, 1.0) : 0.0;
            const double off_x = x + share * dx;
            const double off_y = y + share * dy;
            if (const double squared = off_x * off_x + off_y * off_y; squared < least) {
                least = squared;
                place = {static_cast<TrackIndex>(track),
                         Metres{std::lerp(a.offset.si(), b.offset.si(), share)}};
                foot = {point.lat + off_y, point.lon + off_x / east_scale};
            }
        }
    }
    return {place, distance_between(point, foot)};
}

std::optional<Place> place_near(const Line& line, std::string_view text, Metres within) {
    const std::size_t comma = text.find(',');
    const std::optional<double> lat = plain_number(text.substr(0, comma));
    const std::optional<double> lon = plain_number(text.substr(comma + 1));
    if (comma == std::string_view::npos || !lat || !lon || std::abs(*lat) > 90 || std::abs(*lon) > 180) {
        return std::nullopt;
    }
    const Nearest nearest = nearest_place(line, {*lat, *lon});
    if (nearest.distance > within) {
        refuse(
            "{} is {:.0f} m from the nearest track; give a latitude and a longitude within {:.0f} m of one",
            text, nearest.distance.si(), within.si());
    }
    return nearest.place;
}

}  // namespace railward::importer
