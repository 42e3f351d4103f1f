#include "tools/import/track_finder.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "tools/import/ids.hpp"
#include "tools/import/nearest_search.hpp"

namespace railward::importer {
namespace {

/// At 80° of latitude a cell is still 48 m wide, and three quarters of that must cover the reach.
constexpr std::int64_t cells_per_degree = 400;
constexpr std::int64_t cells_around = 360 * cells_per_degree;
constexpr double highest_latitude = 80;
constexpr double most_steps = 200;

/// The track, and the vertex at which the segment ends.
using Segment = std::pair<std::size_t, std::size_t>;

class Grid {
public:
    explicit Grid(std::span<const Track> tracks) {
        for (std::size_t track = 0; track < tracks.size(); ++track) {
            const std::vector<Vertex>& vertices = tracks[track].vertices;
            for (std::size_t i = 1; i < vertices.size(); ++i) {
                add({track, i}, vertices[i - 1].at, vertices[i].at);
            }
        }
    }

    /// In the order of the line.
    std::vector<Segment> around(GeoPoint point) const {
        std::vector<Segment> found = everywhere_;
        for (const int north : {-1, 0, 1}) {
            for (const int east : {-1, 0, 1}) {
                if (const auto cell = cells_.find(key_of(point, north, east)); cell != cells_.end()) {
                    found.insert(found.end(), cell->second.begin(), cell->second.end());
                }
            }
        }
        std::ranges::sort(found);
        found.erase(std::ranges::unique(found).begin(), found.end());
        return found;
    }

private:
    static std::int64_t key_of(GeoPoint at, int north = 0, int east = 0) {
        const std::int64_t row = std::llround(at.lat * cells_per_degree) + north;
        const std::int64_t column = std::llround(at.lon * cells_per_degree) + east + cells_around;
        return row * cells_around + column % cells_around;
    }

    /// In steps of half a cell at most.
    void add(Segment segment, GeoPoint from, GeoPoint to) {
        const double degrees = std::max(std::abs(to.lat - from.lat), std::abs(to.lon - from.lon));
        const double steps = std::floor(2 * degrees * cells_per_degree) + 1;
        if (steps > most_steps || std::abs(from.lat) > highest_latitude) {
            everywhere_.push_back(segment);
            return;
        }
        for (int step = 0; step <= steps; ++step) {
            std::vector<Segment>& cell = cells_[key_of(
                {std::lerp(from.lat, to.lat, step / steps), std::lerp(from.lon, to.lon, step / steps)})];
            if (cell.empty() || cell.back() != segment) {
                cell.push_back(segment);
            }
        }
    }

    std::unordered_map<std::int64_t, std::vector<Segment>> cells_;
    std::vector<Segment> everywhere_;
};

}  // namespace

struct TrackFinder::Indexes {
    std::optional<Ids> ids;
    std::optional<Grid> grid;
};

TrackFinder::TrackFinder(std::span<const Track> tracks)
    : tracks_(tracks), indexes_(std::make_shared<Indexes>()) {}

std::optional<TrackIndex> TrackFinder::find(std::string_view id) const {
    const Ids& ids = indexes_->ids ? *indexes_->ids : indexes_->ids.emplace(tracks_);
    const std::optional<std::size_t> found = ids.find_as_typed(id);
    return found ? std::optional{static_cast<TrackIndex>(*found)} : std::nullopt;
}

std::vector<Nearest> TrackFinder::near(GeoPoint point) const {
    const Grid& grid = indexes_->grid ? *indexes_->grid : indexes_->grid.emplace(tracks_);
    const std::vector<Segment> segments = grid.around(point);
    std::vector<Nearest> found;
    for (auto segment = segments.begin(); segment != segments.end();) {
        const std::size_t track = segment->first;
        NearestSearch search{point};
        for (; segment != segments.end() && segment->first == track; ++segment) {
            const std::vector<Vertex>& vertices = tracks_[track].vertices;
            search.consider(static_cast<TrackIndex>(track), vertices[segment->second - 1],
                            vertices[segment->second]);
        }
        found.push_back(search.result());
    }
    std::ranges::stable_sort(found, {}, &Nearest::distance);
    return found;
}

}  // namespace railward::importer
