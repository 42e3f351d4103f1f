#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "common/line/line_data.hpp"
#include "common/table/table.hpp"
#include "tools/import/track_finder.hpp"

namespace railward::importer {

/// A row of an engineer's table, read by heading and checked against the line's measured tracks.
class Entry {
public:
    Entry(const table::Table& table, const table::Row& row, TrackFinder finder)
        : table_(&table), row_(&row), tracks_(finder.tracks()), finder_(std::move(finder)) {}

    table::Cell operator[](std::string_view heading) const { return (*row_)[table_->column({heading})]; }
    std::optional<table::Cell> find(std::string_view heading) const {
        return row_->find(table_->find({heading}));
    }
    [[noreturn]] void refuse(std::string_view problem) const { row_->refuse(problem); }

    TrackIndex track() const;
    /// From `track` and `at_m`, or from `lat` and `lon`. None if the row gives neither.
    std::optional<Place> place() const;
    /// From `from_m` and `to_m`, or else the whole track.
    Stretch stretch() const;
    std::optional<Directions> directions() const;
    bool removes() const;

private:
    Metres offset(std::string_view heading) const;
    Place place_from_coordinates() const;

    const table::Table* table_;
    const table::Row* row_;
    std::span<const Track> tracks_;
    TrackFinder finder_;
};

}  // namespace railward::importer
