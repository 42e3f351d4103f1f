#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/table/measures.hpp"

namespace railward::table {

/// What a table's cells show about a number like 1,500, in which the mark may also group thousands.
class DecimalMarks {
public:
    DecimalMarks() = default;
    /// `measures` has an entry for each column.
    DecimalMarks(char delimiter, const std::vector<const Measure*>& measures);

    void note(std::size_t column, std::string_view cell);

    struct Verdict {
        char decimal_mark = '.';
        bool is_certain = true;
    };
    /// How to read a doubtful number that is `written` with this mark. None if nothing speaks for either way.
    std::optional<Verdict> settle(std::size_t column, char written) const;

private:
    std::optional<char> by_rule(char written) const;
    std::optional<char> by_evidence(std::size_t column, char written) const;

    struct Evidence {
        const Measure* measure = nullptr;
        std::string proven{};  ///< the decimal marks that some cell can only be read with
    };

    /// Of the numbers in all columns of a fine measure.
    struct Shapes {
        bool has_small_whole = false;  ///< like 880
        bool has_large_whole = false;  ///< like 3600
        bool has_padded = false;       ///< like 3.600
    };

    char delimiter_ = ',';
    std::vector<Evidence> columns_;
    Shapes fine_;
    std::string proven_by_measures_;
    std::string proven_by_any_;
};

}  // namespace railward::table
