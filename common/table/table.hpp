#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/files.hpp"
#include "common/base/names.hpp"

// CSV as spreadsheets and people save it. Whatever is wrong is refused with an `InputError` that names the
// file, the line and the column.
//
//   const auto table = Table::read(path, {"start_m", "permil"});
//   const Column start = table.column({"start_m"});
//   for (const Row& row : table.rows()) { row[start].number(0, 1e6); }
namespace railward::table {

/// Headings. Case, spaces and punctuation do not count: "start_m" also matches "Start (m)".
using Spellings = std::vector<std::string_view>;

enum class Column : std::uint32_t {};

struct Layout;

/// Valid for as long as its table.
class Cell {
public:
    Cell(const Layout& layout, std::size_t line, Column column, std::string_view text)
        : layout_(&layout), line_(line), column_(column), text_(text) {}

    std::string text() const { return std::string{text_}; }
    /// Takes a decimal point or comma, grouped thousands, and the heading's unit after it. Refuses a number
    /// that could be read two ways.
    double number() const;
    double number(double least, double most) const;

    /// Yes or no, 1 or 0, TRUE or FALSE, also as spreadsheets say it in German, Finnish, Latvian or Romanian.
    bool flag() const;
    /// None for any other text.
    std::optional<bool> as_flag() const;

    template <class Enum>
    Enum choice() const {
        return static_cast<Enum>(position_in(names_of(Enum{})));
    }

    /// Throws "<file>: line <n>, column <heading> <problem>".
    [[noreturn]] void refuse(std::string_view problem) const;

private:
    double read_number(bool may_reach_thousands) const;
    std::size_t position_in(std::span<const std::string_view> choices) const;

    const Layout* layout_;
    std::size_t line_;
    Column column_;
    std::string_view text_;
};

class Row {
public:
    Row(const Layout& layout, std::size_t line, std::vector<std::string> cells)
        : layout_(&layout), line_(line), cells_(std::move(cells)) {}

    /// A cell that must be filled in.
    Cell operator[](Column column) const;
    /// A cell that may be empty, in a column that may be absent.
    std::optional<Cell> find(std::optional<Column> column) const;

    /// "<file>: line <n>", for a message.
    std::string where() const;
    [[noreturn]] void refuse(std::string_view problem) const;

private:
    const Layout* layout_;
    std::size_t line_;
    std::vector<std::string> cells_;
};

class Table {
public:
    static constexpr std::size_t most_rows = 5'000'000;
    static constexpr std::size_t most_cells = 50'000'000;

    /// `headings` are those that the header may hold. They tell it from titles above it, and tell the
    /// delimiter.
    static Table read(const std::filesystem::path& file, const Spellings& headings,
                      std::size_t limit = 16 * mebibyte);
    /// `text` is already decoded. `origin` names it in messages.
    static Table parse(std::string_view text, std::string origin, const Spellings& headings);

    /// The column of the first spelling that the header has.
    Column column(const Spellings& spellings) const;
    std::optional<Column> find(const Spellings& spellings) const;
    /// As they are written, by `Column`.
    const std::vector<std::string>& headings() const;
    /// The headings that match none of `known`, as they are written.
    std::vector<std::string> other_headings(const Spellings& known) const;

    /// Without empty rows, comments (#), a row of units and repeats of the header.
    const std::vector<Row>& rows() const { return rows_; }

private:
    std::shared_ptr<const Layout> layout_;
    std::vector<Row> rows_;
};

}  // namespace railward::table
