#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/line/line_data.hpp"
#include "common/table/table.hpp"
#include "tools/import/warnings.hpp"

namespace railward::importer {

/// In the order in which they are applied.
enum class Subject : std::uint8_t {
    units,
    signals,
    points,
    crossings,
    buffer_stops,
    limits,
    gradients,
    radio_holes
};

/// One of the engineer's CSV tables. Its header tells what it is about.
struct EngineersTable {
    Subject subject{};
    table::Table content;
};

EngineersTable parse_table(std::string_view text, const std::string& origin);

/// Adds to and corrects `data`, whose tracks are measured. The order of the tables does not matter.
void apply_tables(const std::vector<EngineersTable>& tables, LineData& data, Warnings& warnings);

}  // namespace railward::importer
