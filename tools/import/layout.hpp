#pragma once

#include <vector>

#include "common/line/line_data.hpp"
#include "tools/import/map.hpp"
#include "tools/import/network.hpp"

// The steps from a network to line data, in their order.
namespace railward::importer {

std::vector<Connection> connect_by_relations(const Network& network,
                                             const std::vector<NetRelation>& relations, Warnings& warnings);
std::vector<Connection> connect_by_angles(const Network& network, Warnings& warnings);

/// There is a point wherever a train has two ways on.
std::vector<Point> find_points(const Network& network, const std::vector<Connection>& connections,
                               Warnings& warnings);

/// Adds signals, level crossings and buffer stops to data that has its connections.
void place_equipment(const Network& network, const std::vector<Feature>& features, LineData& data,
                     Warnings& warnings);

}  // namespace railward::importer
