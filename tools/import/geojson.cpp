#include <fmt/core.h>

#include <unordered_set>

#include "common/json/field.hpp"
#include "common/text/text_file.hpp"
#include "tools/import/map.hpp"

namespace railward::importer {
namespace {

using json::Field;

Vertex read_position(const Field& field) {
    const std::vector<Field> numbers = field.items();
    if (numbers.size() < 2) {
        field.refuse("must be [longitude, latitude]");
    }
    Vertex vertex{{numbers[1].number(), numbers[0].number()}};
    if (std::abs(vertex.at.lat) > 90 || std::abs(vertex.at.lon) > 180) {
        field.refuse("is not [longitude, latitude] in degrees; export the file in WGS 84 (EPSG:4326)");
    }
    if (numbers.size() > 2 && numbers[2].is_number()) {
        vertex.height = Metres{numbers[2].number(-2000, 9000)};
    }
    return vertex;
}

/// Positions that agree to seven decimals, about a centimetre, are one node.
NodeKey key_of(GeoPoint at) {
    return std::llround(at.lat * 1e7) * (NodeKey{1} << 32U) + std::llround(at.lon * 1e7);
}

/// Ids and speeds are text in one file and numbers in the next.
std::string as_text(const std::optional<Field>& field) {
    if (field && field->is_number()) {
        return fmt::format("{}", field->number());
    }
    return field && field->is_text() ? std::string{trimmed(field->text())} : "";
}

Tags tags_of(const Field& feature) {
    Tags tags;
    if (const auto properties = feature.find("properties")) {
        for (const std::string& key : properties->keys()) {
            tags.add(key, as_text(properties->find(key)));
        }
    }
    return tags;
}

NetRelation::End relation_end(const Field& properties, const std::string& side) {
    const Field position = properties["positionOn" + side];
    const std::string end = as_text(position);
    if (end != "0" && end != "1") {
        position.refuse("must be 0 for the start of the net element or 1 for its end");
    }
    return {as_text(properties["netelement" + side]), end == "0"};
}

NetRelation read_relation(const Field& properties, std::string id) {
    const Field field = properties["navigability"];
    const std::string ways = lower_case(as_text(field));
    if (ways != "both" && ways != "ab" && ways != "ba" && ways != "none") {
        field.refuse("must be both, AB, BA or none");
    }
    return {std::move(id), relation_end(properties, "A"), relation_end(properties, "B"),
            ways == "both" || ways == "ab", ways == "both" || ways == "ba"};
}

class Reader {
public:
    Reader(Map& map, Warnings& warnings) : map_(&map), warnings_(&warnings) {}

    void read_feature(const Field& feature) {
        Tags tags = tags_of(feature);
        std::string id = id_of(feature, tags);
        const std::optional<Field> geometry = feature.find("geometry");
        const std::string type = geometry ? (*geometry)["type"].text() : "";
        const bool is_track = tags["railway"].empty() || is_running_line(tags["railway"]);
        if (lower_case(tags["type"]) == "netrelation" || !tags["netelementA"].empty()) {
            map_->relations.push_back(read_relation(feature["properties"], std::move(id)));
        } else if (type == "LineString" && is_track) {
            add_way(id, id, (*geometry)["coordinates"], tags);
        } else if (type == "MultiLineString" && is_track) {
            const std::vector<Field> parts = (*geometry)["coordinates"].items();
            for (std::size_t i = 0; i < parts.size(); ++i) {
                add_way(parts.size() == 1 ? id : fmt::format("{}_part{}", id, i + 1), id, parts[i], tags);
            }
        } else if (type == "Point" && !tags["railway"].empty()) {
            const GeoPoint at = read_position((*geometry)["coordinates"]).at;
            map_->features.push_back({std::move(id), key_of(at), at, std::move(tags)});
        } else {
            warnings_->add("Skipped features that are neither track nor railway equipment", std::move(id));
        }
    }

private:
    std::string id_of(const Field& feature, const Tags& tags) {
        for (const std::string& id :
             {std::string{tags["id"]}, as_text(feature.find("id")), std::string{tags["@id"]}}) {
            if (!id.empty()) {
                return id;
            }
        }
        std::string id =
            fmt::format("f{}", map_->ways.size() + map_->features.size() + map_->relations.size() + 1);
        warnings_->add("Features without an id, numbered in the order of the file", id);
        return id;
    }

    void add_way(const std::string& id, const std::string& source_id, const Field& coordinates,
                 const Tags& tags) {
        if (!way_ids_.insert(id).second) {
            coordinates.refuse(
                fmt::format("belongs to a second track with the id {}; give each its own", id));
        }
        Way way{id, source_id, {}, tags};
        for (const Field& position : coordinates.items()) {
            const Vertex vertex = read_position(position);
            way.nodes.push_back(key_of(vertex.at));
            map_->nodes.emplace(way.nodes.back(), vertex);
        }
        map_->ways.push_back(std::move(way));
    }

    Map* map_;
    Warnings* warnings_;
    std::unordered_set<std::string> way_ids_;
};

}  // namespace

void read_geojson(std::string_view text, const std::string& origin, Map& map, Warnings& warnings) {
    const Field root = Field::parse(text, origin);
    const std::string type = root.is_object() ? root.text_or("type", "") : "";
    if (type != "FeatureCollection" && type != "Feature") {
        root.refuse("is neither a line file nor a GeoJSON FeatureCollection; check the path");
    }
    Reader reader{map, warnings};
    for (const Field& feature : type == "Feature" ? std::vector{root} : root["features"].items()) {
        reader.read_feature(feature);
    }
}

}  // namespace railward::importer
