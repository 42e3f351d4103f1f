#include <algorithm>
#include <map>

#include "tools/import/layout.hpp"

namespace railward::importer {
namespace {

/// Far enough for the legs to have parted, and near enough for the track beyond not to mislead.
constexpr Metres reach = 25_m;

/// A leg is the straight one if it turns by less than this share of the angle between the legs. In a curve
/// neither is, and the diverging speed then holds on both.
constexpr double straight_share = 0.25;

struct WayOn {
    DirectedTrack onto;
    bool one_way = false;
};

using WaysOn = std::map<DirectedTrack, std::vector<WayOn>>;

WaysOn ways_on(const std::vector<Connection>& connections) {
    WaysOn ways;
    for (const Connection& connection : connections) {
        ways[connection.from].push_back({connection.to, connection.one_way});
        if (!connection.one_way) {
            ways[connection.to.reversed()].push_back({connection.from.reversed()});
        }
    }
    return ways;
}

Point point_from_angles(const Network& network, DirectedTrack toe, DirectedTrack a, DirectedTrack b) {
    const Metres common = std::min(network.look_along(a, reach).reach, network.look_along(b, reach).reach);
    const double behind = network.look_along(toe.reversed(), common).bearing;
    double left = turn_between(behind, network.look_along(a, common).bearing);
    double right = turn_between(behind, network.look_along(b, common).bearing);
    if (left > right) {
        std::swap(left, right);
        std::swap(a, b);
    }
    Point point{"", toe, a, b};
    if (std::min(std::abs(left), std::abs(right)) < straight_share * (right - left)) {
        point.diverging = std::abs(left) > std::abs(right) ? Side::left : Side::right;
    }
    return point;
}

std::vector<Point> points_at(const Network& network, const Site& site, const WaysOn& ways,
                             Warnings& warnings) {
    std::vector<Point> points;
    bool has_other_fork = false;
    for (const DirectedTrack leaving : site.leaving) {
        const auto found = ways.find(leaving.reversed());
        if (found == ways.end() || found->second.size() < 2) {
            continue;
        }
        const auto& [toe, legs] = *found;
        if (legs.size() > 2 || std::ranges::any_of(legs, &WayOn::one_way)) {
            has_other_fork = true;
        } else {
            points.push_back(point_from_angles(network, toe, legs[0].onto, legs[1].onto));
        }
    }
    if (has_other_fork) {
        warnings.add("Three-way or one-way forks, which no unit can report, so that every leg is supervised",
                     network.name_of(site));
    } else if (points.empty() && site.feature != nullptr && site.feature->tags.is("switch")) {
        warnings.add("Skipped points at which the track does not fork", site.feature->id);
    }
    return points;
}

void apply_tags(const Tags& tags, bool is_plain, Point& point) {
    if (const auto side = from_name<Side>(tags["railway:turnout_side"]); side && is_plain) {
        point.diverging = side;
    }
    point.diverging_speed = parse_speed(tags["railway:maxspeed:diverging"]);
}

}  // namespace

std::vector<Point> find_points(const Network& network, const std::vector<Connection>& connections,
                               Warnings& warnings) {
    const WaysOn ways = ways_on(connections);
    std::vector<Point> all;
    for (const auto& [node, site] : network.sites()) {
        std::vector<Point> points = points_at(network, site, ways, warnings);
        char letter = 'a';
        for (Point& point : points) {
            point.id = network.name_of(site) + (points.size() > 1 ? std::string{letter++} : "");
            if (site.feature) {
                apply_tags(site.feature->tags, points.size() == 1, point);
            }
            all.push_back(std::move(point));
        }
    }
    return all;
}

}  // namespace railward::importer
