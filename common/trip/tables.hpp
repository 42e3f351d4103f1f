#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "common/store/database.hpp"
#include "common/trip/block.hpp"

// The readable tables of sql/trip, and the rows that records make in them.
namespace railward::trip {

struct Table {
    std::string_view name;
    std::string_view columns;  ///< all but `id`, and but the trip's `duration_ms`
};

std::span<const Table> readable_tables();

/// "?, ?, ?" for three.
std::string placeholders(std::size_t count);

/// Is given a row, and the place in its block of the record that makes it. Returns the row's id.
using RowSink = std::function<std::int64_t(std::size_t record, const Table&, store::Parameters)>;

/// Gives the rows in their order, up to any malformed record. Returns the trip's duration if it ends here.
std::optional<std::int64_t> make_rows(const Block& block, const RowSink& sink);

/// What the tables of version 1 say. It has no header if the unit was stopped before it wrote one.
Contents read_unsigned_tables(const store::Database& database);

}  // namespace railward::trip
