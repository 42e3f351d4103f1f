#pragma once

#include <span>
#include <string_view>

namespace railward::table {

/// The unit that a column's heading names, as at_m does.
struct Measure {
    std::string_view ending;  ///< the last word of the heading
    std::span<const std::string_view> symbols;
    bool is_fine = false;  ///< thousands of it are usual, and thousandths are not

    /// "40 km/h" without its unit.
    std::string_view bare(std::string_view cell) const;
    /// Whether the cell holds the unit alone, perhaps in brackets.
    bool is_named_by(std::string_view cell) const;
};

/// Null for a heading that names none.
const Measure* measure_of(std::string_view heading);

}  // namespace railward::table
