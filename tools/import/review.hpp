#pragma once

#include <cstddef>

#include "common/line/line.hpp"
#include "tools/import/warnings.hpp"

namespace railward::importer {

struct Totals {
    Metres track_length;
    std::size_t main_signals = 0;
    std::size_t points = 0;  ///< a double slip counts as one
    std::size_t crossings = 0;
    std::size_t buffer_stops = 0;
};

Totals totals_of(const Line& line);

/// Notes what the finished line still leaves to assumption.
void note_gaps(const Line& line, Warnings& warnings);

}  // namespace railward::importer
