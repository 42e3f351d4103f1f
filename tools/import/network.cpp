#include "tools/import/network.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/line/geodesy.hpp"

namespace railward::importer {
namespace {

using Nodes = std::vector<NodeKey>;

Nodes without_repeats(Nodes nodes) {
    nodes.erase(std::ranges::unique(nodes).begin(), nodes.end());
    return nodes;
}

/// Cuts a way at each node that is used again, and leaves a gap where the file lacks a node.
std::vector<Nodes> cut(const Way& way, const Map& map, const std::map<NodeKey, int>& uses) {
    std::vector<Nodes> pieces(1);
    for (const NodeKey node : without_repeats(way.nodes)) {
        if (!map.nodes.contains(node)) {
            pieces.emplace_back();
            continue;
        }
        pieces.back().push_back(node);
        if (const auto used = uses.find(node); used != uses.end() && used->second > 1) {
            pieces.push_back({node});
        }
    }
    std::erase_if(pieces, [](const Nodes& piece) { return piece.size() < 2; });
    return pieces;
}

std::string_view speed_tag(const Tags& tags, Direction direction) {
    const std::string_view directional = tags[fmt::format("maxspeed:{}", name_of(direction))];
    return directional.empty() ? tags["maxspeed"] : directional;
}

std::vector<SpeedLimit> limits_of(const Tags& tags, Stretch over) {
    const std::optional<Speed> forward = parse_speed(speed_tag(tags, Direction::forward));
    const std::optional<Speed> backward = parse_speed(speed_tag(tags, Direction::backward));
    std::vector<SpeedLimit> limits;
    if (forward) {
        limits.push_back({over, *forward, forward == backward ? Directions::both : Directions::forward});
    }
    if (backward && backward != forward) {
        limits.push_back({over, *backward, Directions::backward});
    }
    return limits;
}

GeoPoint spot_on(const Track& track, Metres offset) {
    const auto after = std::ranges::lower_bound(track.vertices.begin() + 1, track.vertices.end() - 1, offset,
                                                {}, &Vertex::offset);
    const Vertex& before = *(after - 1);
    return moved(before.at, bearing(before.at, after->at), offset - before.offset);
}

}  // namespace

Network::Network(const Map& map, Warnings& warnings) {
    for (const Feature& feature : map.features) {
        const Feature*& kept = sites_[feature.node].feature;
        kept = kept == nullptr || feature.tags.is("switch") ? &feature : kept;
    }
    // Net elements are tracks as they stand: only their relations join them.
    std::map<NodeKey, int> uses;
    if (map.relations.empty()) {
        for (const Way& way : map.ways) {
            for (const NodeKey node : without_repeats(way.nodes)) {
                ++uses[node];
            }
        }
    }
    for (const Way& way : map.ways) {
        add_way(map, way, uses, warnings);
    }
}

void Network::add_way(const Map& map, const Way& way, const std::map<NodeKey, int>& uses,
                      Warnings& warnings) {
    const std::vector<Nodes> pieces = cut(way, map, uses);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        add_track(map, way, pieces.size() == 1 ? way.id : fmt::format("{}_{}", way.id, i + 1), pieces[i]);
    }
    if (!std::ranges::all_of(way.nodes, [&](NodeKey node) { return map.nodes.contains(node); })) {
        warnings.add("Ways cut short because the file lacks some of their nodes", way.id);
    } else if (pieces.empty()) {
        warnings.add("Skipped ways that have no length", way.id);
    }
    for (const Direction direction : {Direction::forward, Direction::backward}) {
        if (const std::string_view tag = speed_tag(way.tags, direction); !tag.empty() && !parse_speed(tag)) {
            warnings.add("Skipped maxspeed tags that give no speed", fmt::format("{} ({:.20})", way.id, tag));
            break;
        }
    }
}

void Network::add_track(const Map& map, const Way& way, std::string id, const Nodes& nodes) {
    const auto index = static_cast<TrackIndex>(tracks_.size());
    Track track{std::move(id), way.source_id};
    for (const NodeKey node : nodes) {
        track.vertices.push_back(map.nodes.at(node));
    }
    measure(track.vertices);
    track.limits = limits_of(way.tags, {0_m, tidy_offset(track.vertices.back().offset)});
    for (std::size_t i = 1; i + 1 < nodes.size(); ++i) {
        if (const auto site = sites_.find(nodes[i]); site != sites_.end()) {
            site->second.inside.push_back({index, tidy_offset(track.vertices[i].offset)});
        }
    }
    sites_[nodes.front()].leaving.push_back({index, Direction::forward});
    sites_[nodes.back()].leaving.push_back({index, Direction::backward});
    ends_.push_back({nodes.front(), nodes.back()});
    tracks_.push_back(std::move(track));
}

std::string Network::name_of(const Site& site) const {
    if (site.feature) {
        return site.feature->id;
    }
    const DirectedTrack first = site.leaving.front();
    return (*this)[first.track].id + (first.direction == Direction::forward ? "_start" : "_end");
}

Network::Sight Network::look_along(DirectedTrack on, Metres reach) const {
    constexpr int most_joints = 16;
    const auto length = [this](DirectedTrack of) { return (*this)[of.track].vertices.back().offset; };
    const GeoPoint from = first_spot(on);
    Metres passed;
    for (int joints = 0; joints < most_joints && passed + length(on) < reach; ++joints) {
        const std::vector<DirectedTrack>& beyond = start_of(on.reversed()).leaving;
        if (beyond.size() != 2) {
            break;
        }
        passed += length(on);
        on = beyond[beyond[0] == on.reversed() ? 1 : 0];
    }
    const Metres along = std::min(reach - passed, length(on));
    const Metres offset = on.direction == Direction::forward ? along : length(on) - along;
    return {bearing(from, spot_on((*this)[on.track], offset)), passed + along};
}

double turn_between(double arriving_leg, double leaving_leg) {
    return std::remainder(leaving_leg - arriving_leg - 180, 360);
}

Metres tidy_offset(Metres offset) {
    return Metres{std::floor(offset.si() * 1000 + 1e-6) / 1000};
}

}  // namespace railward::importer
