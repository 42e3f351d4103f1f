#pragma once

#include <cstdint>
#include <string>
#include <unordered_set>
#include <vector>

#include "tools/import/map.hpp"

namespace railward::importer {

/// Keeps the railway out of an OpenStreetMap file. It must be given all ways before any node.
class OsmFilter {
public:
    OsmFilter(Map& map, Warnings& warnings);

    /// For a way that has a `railway` tag.
    void add_way(std::int64_t id, std::vector<NodeKey> nodes, Tags tags);
    bool needs(NodeKey node) const { return needed_.contains(node); }
    /// For a node that is needed or has a `railway` tag.
    void add_node(NodeKey id, GeoPoint at, Tags tags);

private:
    Map* map_;
    Warnings* warnings_;
    std::unordered_set<std::string> ways_;
    std::unordered_set<NodeKey> needed_;
};

}  // namespace railward::importer
