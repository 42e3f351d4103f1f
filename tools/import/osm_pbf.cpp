#include <osmium/io/pbf_input.hpp>
#include <osmium/osm/node.hpp>
#include <osmium/osm/way.hpp>

#include "common/base/error.hpp"
#include "tools/import/map.hpp"
#include "tools/import/osm_filter.hpp"

namespace railward::importer {
namespace {

Tags tags_of(const osmium::OSMObject& object) {
    Tags tags;
    for (const osmium::Tag& tag : object.tags()) {
        tags.add(tag.key(), tag.value());
    }
    return tags;
}

template <class Object, class Visit>
void for_each(std::string_view bytes, Visit visit) {
    osmium::io::Reader reader{osmium::io::File{bytes.data(), bytes.size(), "pbf"},
                              osmium::osm_entity_bits::from_item_type(Object::itemtype),
                              osmium::io::read_meta::no};
    while (const osmium::memory::Buffer buffer = reader.read()) {
        for (const Object& object : buffer.select<Object>()) {
            visit(object);
        }
    }
    reader.close();
}

}  // namespace

void read_osm_pbf(std::string_view bytes, const std::string& origin, Map& map, Warnings& warnings) {
    OsmFilter filter{map, warnings};
    try {
        for_each<osmium::Way>(bytes, [&](const osmium::Way& way) {
            if (way.tags().has_key("railway")) {
                std::vector<NodeKey> nodes;
                for (const osmium::NodeRef& node : way.nodes()) {
                    nodes.push_back(node.ref());
                }
                filter.add_way(way.id(), std::move(nodes), tags_of(way));
            }
        });
        for_each<osmium::Node>(bytes, [&](const osmium::Node& node) {
            if (filter.needs(node.id()) || node.tags().has_key("railway")) {
                filter.add_node(node.id(), {node.location().lat(), node.location().lon()}, tags_of(node));
            }
        });
    } catch (const std::exception& error) {
        refuse("{}: is a damaged PBF file ({}); download it again", origin, error.what());
    }
}

}  // namespace railward::importer
