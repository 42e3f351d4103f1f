#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "common/line/line_data.hpp"
#include "tools/import/tags.hpp"
#include "tools/import/warnings.hpp"

// What the map files say, before anything is concluded from it.
namespace railward::importer {

/// Ways meet where they have a key in common: a node's id in OpenStreetMap, its coordinates in GeoJSON.
using NodeKey = std::int64_t;

struct Way {
    std::string id;
    std::string source_id;
    std::vector<NodeKey> nodes;  ///< an extract may lack some of them
    Tags tags;
};

/// A signal, a point, a crossing or the like.
struct Feature {
    std::string id;
    NodeKey node = 0;
    GeoPoint at;
    Tags tags;
};

/// Says that a train can pass from the end of one net element to another, or that it cannot.
struct NetRelation {
    struct End {
        std::string element;
        bool is_start = false;
    };

    std::string id;
    End a;
    End b;
    bool a_to_b = false;
    bool b_to_a = false;
};

struct Map {
    std::map<NodeKey, Vertex> nodes;
    std::vector<Way> ways;
    std::vector<Feature> features;
    std::vector<NetRelation> relations;
};

// Each adds one file to the map. `origin` names it in messages.
void read_geojson(std::string_view text, const std::string& origin, Map& map, Warnings& warnings);
void read_osm_xml(std::string_view text, const std::string& origin, Map& map, Warnings& warnings);
void read_osm_pbf(std::string_view bytes, const std::string& origin, Map& map, Warnings& warnings);

}  // namespace railward::importer
