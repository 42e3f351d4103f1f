#include "tools/import/nearest.hpp"

#include <algorithm>
#include <numbers>

#include "common/base/error.hpp"
#include "common/line/geodesy.hpp"
#include "common/text/plain_number.hpp"
#include "tools/import/nearest_search.hpp"

namespace railward::importer {

namespace {

// A plane around the point, in degrees of latitude, is enough to choose. The distance is then measured.
double east_scale_at(GeoPoint point) {
    constexpr double eccentricity_squared = 0.00669438;
    const double cosine = std::cos(point.lat * std::numbers::pi / 180);
    return cosine * (1 + eccentricity_squared * cosine * cosine);
}

}  // namespace

NearestSearch::NearestSearch(GeoPoint point) : point_(point), east_scale_(east_scale_at(point)) {}

void NearestSearch::consider(TrackIndex track, const Vertex& from, const Vertex& to) {
    const auto on_plane = [this](GeoPoint at) {
        return std::pair{std::remainder(at.lon - point_.lon, 360) * east_scale_, at.lat - point_.lat};
    };
    const auto [x, y] = on_plane(from.at);
    const auto [end_x, end_y] = on_plane(to.at);
    const double dx = end_x - x;
    const double dy = end_y - y;
    const double span = dx * dx + dy * dy;
    const double share = span > 0 ? std::clamp(-(x * dx + y * dy) / span, 0.0, 1.0) : 0.0;
    const double off_x = x + share * dx;
    const double off_y = y + share * dy;
    if (const double squared = off_x * off_x + off_y * off_y; squared < least_) {
        least_ = squared;
        place_ = {track, Metres{std::lerp(from.offset.si(), to.offset.si(), share)}};
        foot_ = {point_.lat + off_y, point_.lon + off_x / east_scale_};
    }
}

Nearest NearestSearch::result() const {
    return {place_, distance_between(point_, foot_)};
}

Nearest nearest_place(std::span<const Track> tracks, GeoPoint point) {
    NearestSearch search{point};
    for (std::size_t track = 0; track < tracks.size(); ++track) {
        const std::vector<Vertex>& vertices = tracks[track].vertices;
        for (std::size_t i = 1; i < vertices.size(); ++i) {
            search.consider(static_cast<TrackIndex>(track), vertices[i - 1], vertices[i]);
        }
    }
    return search.result();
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
