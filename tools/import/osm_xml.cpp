#include "common/xml/document.hpp"
#include "tools/import/map.hpp"
#include "tools/import/osm_filter.hpp"

// libosmium's XML reader is not used, because it would import what an editor has marked as deleted.
namespace railward::importer {
namespace {

Tags tags_of(pugi::xml_node element) {
    Tags tags;
    for (const pugi::xml_node tag : element.children("tag")) {
        tags.add(tag.attribute("k").value(), tag.attribute("v").value());
    }
    return tags;
}

bool is_deleted(pugi::xml_node element) {
    return std::string_view{element.attribute("action").value()} == "delete" ||
           !element.attribute("visible").as_bool(true);
}

std::int64_t id_of(const xml::Document& document, pugi::xml_node element, const char* attribute) {
    return static_cast<std::int64_t>(document.number(element, attribute, -1e15, 1e15));
}

GeoPoint position_of(const xml::Document& document, pugi::xml_node element) {
    return {document.number(element, "lat", -90, 90), document.number(element, "lon", -180, 180)};
}

}  // namespace

void read_osm_xml(std::string_view text, const std::string& origin, Map& map, Warnings& warnings) {
    const xml::Document document{text, origin};
    if (xml::local_name(document.root()) != "osm") {
        document.refuse(document.root(), "begins no map; give OpenStreetMap XML, which begins with <osm>");
    }
    OsmFilter filter{map, warnings};
    for (const pugi::xml_node way : document.root().children("way")) {
        if (Tags tags = tags_of(way); !tags["railway"].empty() && !is_deleted(way)) {
            std::vector<NodeKey> nodes;
            for (const pugi::xml_node node : way.children("nd")) {
                nodes.push_back(id_of(document, node, "ref"));
            }
            filter.add_way(id_of(document, way, "id"), std::move(nodes), std::move(tags));
        }
    }
    // Overpass repeats a tagged node without its tags, so the tagged ones go first.
    for (const bool tagged : {true, false}) {
        for (const pugi::xml_node node : document.root().children("node")) {
            if (node.child("tag").empty() != tagged && !is_deleted(node)) {
                filter.add_node(id_of(document, node, "id"), position_of(document, node), tags_of(node));
            }
        }
    }
}

}  // namespace railward::importer
