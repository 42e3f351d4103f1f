#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "common/line/geodesy.hpp"
#include "tools/import/layout.hpp"

namespace railward::importer {
namespace {

constexpr Metres reach = 5_m;

// Degrees. Two tracks that meet alone are one line unless they fold back, as the legs of a lost point do.
constexpr double sharpest_at_joint = 90;
constexpr double sharpest_at_junction = 45;

struct Leg {
    DirectedTrack leaving;
    double bearing = 0;
};

Leg leg_of(const Network& network, DirectedTrack leaving) {
    return {leaving, network.look_along(leaving, reach).bearing};
}

std::vector<Leg> legs_clockwise(const Network& network, const Site& site) {
    std::vector<Leg> legs;
    legs.reserve(site.leaving.size());
    for (const DirectedTrack leaving : site.leaving) {
        legs.push_back(leg_of(network, leaving));
    }
    std::ranges::sort(legs, {}, [](const Leg& leg) { return std::pair{leg.bearing, leg.leaving}; });
    return legs;
}

double turn(const Leg& from, const Leg& to) {
    return std::abs(turn_between(from.bearing, to.bearing));
}

/// Whether each of four legs has a way on through the one opposite. A three-way point has not.
bool is_cross(const std::vector<Leg>& legs) {
    const auto ways_on = [&](const Leg& from) {
        return std::ranges::count_if(legs,
                                     [&](const Leg& to) { return turn(from, to) < sharpest_at_junction; });
    };
    return legs.size() == 4 && std::ranges::none_of(legs, [&](const Leg& leg) { return ways_on(leg) == 3; });
}

bool is_tagged(const Site& site, std::string_view railway) {
    return site.feature != nullptr && site.feature->tags.is(railway);
}

void note_doubts(const Network& network, const Site& site, bool cross, Warnings& warnings) {
    const std::size_t legs = site.leaving.size();
    if (cross && !is_tagged(site, "switch") && !is_tagged(site, "railway_crossing")) {
        warnings.add("Untagged meetings of four tracks, taken as diamond crossings", network.name_of(site));
    } else if (cross && is_tagged(site, "switch") && site.feature->tags["railway:switch"] != "double_slip") {
        warnings.add("Points with four legs, taken as double slips", network.name_of(site));
    } else if (!cross && legs > 2 && !is_tagged(site, "switch")) {
        warnings.add("Junctions that are not tagged as points, connected by their angles",
                     network.name_of(site));
    }
}

void connect_site(const Network& network, const Site& site, std::vector<Connection>& connections,
                  Warnings& warnings) {
    const std::vector<Leg> legs = legs_clockwise(network, site);
    const bool cross = is_cross(legs);
    const bool is_diamond = cross && !is_tagged(site, "switch");
    const double sharpest = legs.size() == 2 ? sharpest_at_joint : sharpest_at_junction;
    note_doubts(network, site, cross, warnings);
    for (std::size_t a = 0; a < legs.size(); ++a) {
        for (std::size_t b = a + 1; b < legs.size(); ++b) {
            if (turn(legs[a], legs[b]) < sharpest && (!is_diamond || b == a + 2)) {
                connections.push_back({legs[a].leaving.reversed(), legs[b].leaving});
            }
        }
    }
}

/// From one track to another, each named as it leaves the node.
using Moves = std::set<std::pair<DirectedTrack, DirectedTrack>>;

std::vector<Connection> paired(const Moves& moves) {
    std::vector<Connection> connections;
    for (const auto& [a, b] : moves) {
        if (const bool one_way = !moves.contains({b, a}); one_way || a < b) {
            connections.push_back({a.reversed(), b, one_way});
        }
    }
    return connections;
}

}  // namespace

std::vector<Connection> connect_by_angles(const Network& network, Warnings& warnings) {
    std::vector<Connection> connections;
    for (const auto& [node, site] : network.sites()) {
        if (site.leaving.size() > 1) {
            connect_site(network, site, connections, warnings);
        }
    }
    return connections;
}

std::vector<Connection> connect_by_relations(const Network& network,
                                             const std::vector<NetRelation>& relations, Warnings& warnings) {
    std::unordered_map<std::string_view, TrackIndex> tracks;
    for (std::size_t i = 0; i < network.tracks().size(); ++i) {
        tracks.emplace(network.tracks()[i].id, static_cast<TrackIndex>(i));
    }
    const auto leaving = [&](const NetRelation::End& end) {
        return DirectedTrack{tracks.at(end.element), end.is_start ? Direction::forward : Direction::backward};
    };

    // Gathered move by move, because a file may give a relation twice, or each way in a relation of its own.
    Moves moves;
    for (const NetRelation& relation : relations) {
        if (!tracks.contains(relation.a.element) || !tracks.contains(relation.b.element)) {
            warnings.add("Skipped net relations that name a missing net element", relation.id);
            continue;
        }
        const DirectedTrack a = leaving(relation.a);
        const DirectedTrack b = leaving(relation.b);
        if (!relation.a_to_b && !relation.b_to_a) {
            continue;
        }
        if (turn(leg_of(network, a), leg_of(network, b)) > 180 - sharpest_at_junction) {
            warnings.add("Skipped net relations that fold back, from one leg of a point to the other",
                         relation.id);
            continue;
        }
        if (relation.a_to_b) {
            moves.emplace(a, b);
        }
        if (relation.b_to_a) {
            moves.emplace(b, a);
        }
        const Metres gap = distance_between(network.first_spot(a), network.first_spot(b));
        if (gap > 1_m) {
            warnings.add("Net relations between ends that lie apart, whose gap is not counted as track",
                         fmt::format("{} ({:.0f} m)", relation.id, gap.si()));
        }
    }
    return paired(moves);
}

}  // namespace railward::importer
