#include "tools/import/osm_filter.hpp"

#include <fmt/core.h>

namespace railward::importer {

// Neighbouring extracts overlap, and one may hold the nodes that the other lacks.
OsmFilter::OsmFilter(Map& map, Warnings& warnings) : map_(&map), warnings_(&warnings) {
    for (const Way& way : map.ways) {
        ways_.insert(way.id);
        needed_.insert(way.nodes.begin(), way.nodes.end());
    }
}

void OsmFilter::add_way(std::int64_t id, std::vector<NodeKey> nodes, Tags tags) {
    std::string way = fmt::format("w{}", id);
    if (!is_running_line(tags["railway"])) {
        warnings_->add("Skipped ways that are not rail, light rail or narrow gauge",
                       fmt::format("{} ({})", way, tags["railway"]));
    } else if (ways_.insert(way).second) {
        needed_.insert(nodes.begin(), nodes.end());
        map_->ways.push_back({std::move(way), std::to_string(id), std::move(nodes), std::move(tags)});
    }
}

void OsmFilter::add_node(NodeKey id, GeoPoint at, Tags tags) {
    if (!needs(id)) {
        if (tags.is_main_signal()) {
            warnings_->add("Skipped main signals that are on no imported track", fmt::format("n{}", id));
        }
    } else if (map_->nodes.emplace(id, Vertex{at}).second && !tags["railway"].empty()) {
        map_->features.push_back({fmt::format("n{}", id), id, at, std::move(tags)});
    }
}

}  // namespace railward::importer
