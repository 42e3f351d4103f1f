#include "common/table/table.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "common/base/error.hpp"
#include "common/table/decimal_marks.hpp"
#include "common/table/number.hpp"
#include "common/table/records.hpp"
#include "common/text/letters.hpp"
#include "common/text/text_file.hpp"
#include "common/text/warning.hpp"

namespace railward::table {

struct Layout {
    std::string origin;
    char delimiter = ',';
    Record header;
    std::vector<std::string> keys;  ///< the headings, as they are compared
    std::vector<const Measure*> measures;
    DecimalMarks marks;
    mutable bool has_warned = false;  ///< of a doubtful number; once is enough
};

namespace {

constexpr std::size_t most_title_rows = 50;
constexpr std::size_t longest_head = mebibyte;

std::string key_of(std::string_view heading) {
    std::string key = lower_case(heading);
    std::erase_if(key, [](unsigned char c) { return std::isalnum(c) == 0; });
    return key;
}

template <class Texts>
std::vector<std::string> keys_of(const Texts& headings) {
    std::vector<std::string> keys;
    std::ranges::transform(headings, std::back_inserter(keys), key_of);
    return keys;
}

bool holds(const std::vector<std::string>& keys, const std::string& key) {
    return std::ranges::find(keys, key) != keys.end();
}

/// The header is the row, under any delimiter, that holds the most of the known headings. False if none holds
/// one.
bool find_header(std::string_view text, const Spellings& headings, Layout& layout) {
    const std::vector<std::string> known = keys_of(headings);
    std::pair<std::ptrdiff_t, bool> best{0, true};
    for (const char delimiter : {',', ';', '\t', '|'}) {
        Records records{text.substr(0, longest_head), delimiter};
        for (std::size_t i = 0; i <= most_title_rows && !records.at_end(); ++i) {
            Record record = records.next();
            std::vector<std::string> keys = keys_of(record.cells);
            const std::set<std::string_view> held{keys.begin(), keys.end()};
            const bool is_cut_cleanly = std::ranges::all_of(record.cells, [](const std::string& cell) {
                return cell.find_first_of(",;\t|") == std::string::npos;
            });
            const std::pair score{
                std::ranges::count_if(known, [&](const auto& key) { return held.contains(key); }),
                is_cut_cleanly};
            if (score > best) {
                best = score;
                layout.delimiter = delimiter;
                layout.header = std::move(record);
                layout.keys = std::move(keys);
            }
        }
    }
    return best.first > 0;
}

/// A spreadsheet that expects another delimiter takes each line for one cell, and saves it in quotes.
std::string unwrapped(std::string_view text) {
    std::string lines;
    for (Records records{text, '\0'}; !records.at_end(); lines += '\n') {
        for (const std::string& cell : records.next().cells) {
            lines += cell;
        }
    }
    return lines;
}

/// Units, and dashes for the columns that have none.
bool names_units(const Record& record, const Layout& layout) {
    for (std::size_t i = 0; i < record.cells.size(); ++i) {
        const bool is_unit =
            layout.measures[i] != nullptr && layout.measures[i]->is_named_by(record.cells[i]);
        if (!is_unit && record.cells[i].find_first_not_of('-') != std::string::npos) {
            return false;
        }
    }
    return true;
}

void check_shape(const Record& record, const Layout& layout) {
    if (record.has_open_quote) {
        refuse("{}: line {} opens a quote that is never closed; close it", layout.origin, record.line);
    }
    if (record.is_too_wide) {
        refuse("{}: line {} is wider than the limit of {} columns; check the path", layout.origin,
               record.line, Records::most_columns);
    }
    if (record.cells.size() > layout.keys.size()) {
        refuse("{}: line {} has {} cells, but the header has {}; put quotes around a value that holds '{}'",
               layout.origin, record.line, record.cells.size(), layout.keys.size(), layout.delimiter);
    }
}

std::string place_of(const Layout& layout, std::size_t line, Column column) {
    return fmt::format("{}: line {}, column {}", layout.origin, line,
                       layout.header.cells[static_cast<std::size_t>(column)]);
}

std::string doubt_about(std::string_view figure, char mark) {
    return fmt::format(
        "is {0}, in which '{1}' may mark decimals or thousands; write {0}0 for decimals, or leave the mark "
        "out",
        figure, mark);
}

}  // namespace

double Cell::number() const {
    return read_number(true);
}

double Cell::number(double least, double most) const {
    const double value = read_number(least <= -1000 || most >= 1000);
    if (value < least || value > most) {
        refuse(fmt::format("is {}, but must be from {} to {}", value, least, most));
    }
    return value;
}

double Cell::read_number(bool may_reach_thousands) const {
    const auto column = static_cast<std::size_t>(column_);
    const std::string_view figure =
        layout_->measures[column] ? layout_->measures[column]->bare(text_) : text_;
    std::optional<char> decimal_mark = proven_decimal_mark(figure);
    if (has_doubtful_mark(figure)) {
        const char mark = figure[figure.size() - 4];
        const std::optional<DecimalMarks::Verdict> verdict =
            may_reach_thousands ? layout_->marks.settle(column, mark) : DecimalMarks::Verdict{mark};
        if (!verdict) {
            refuse(doubt_about(figure, mark));
        }
        if (!verdict->is_certain && !std::exchange(layout_->has_warned, true)) {
            warn_of_doubt(fmt::format("{} {}. It and its like were read as {}",
                                      place_of(*layout_, line_, column_), doubt_about(figure, mark),
                                      verdict->decimal_mark == mark ? "decimals" : "thousands"));
        }
        decimal_mark = verdict->decimal_mark;
    }
    const std::optional<double> value = parse_number(figure, decimal_mark.value_or('.'));
    if (!value) {
        refuse(fmt::format("is \"{:.80}\", but must be a number", text_));
    }
    return *value;
}

bool Cell::flag() const {
    const std::optional<bool> flag = as_flag();
    if (!flag) {
        refuse(fmt::format("is \"{:.80}\", but must be no or yes", text_));
    }
    return *flag;
}

std::optional<bool> Cell::as_flag() const {
    constexpr auto yes = names("1", "true", "yes", "wahr", "ja", "tosi", "kyllä", "patiess", "jā", "adevărat",
                               "adevarat", "da");
    constexpr auto no =
        names("0", "false", "no", "falsch", "nein", "epätosi", "ei", "aplams", "nē", "fals", "nu");
    const std::string word = folded(without_zero_decimals(text_));
    if (std::ranges::find(yes, word) != yes.end()) {
        return true;
    }
    return std::ranges::find(no, word) != no.end() ? std::optional{false} : std::nullopt;
}

void Cell::refuse(std::string_view problem) const {
    railward::refuse("{} {}", place_of(*layout_, line_, column_), problem);
}

std::size_t Cell::position_in(std::span<const std::string_view> choices) const {
    const auto found = std::ranges::find(choices, key_of(text_), key_of);
    if (found == choices.end()) {
        refuse(fmt::format("is \"{:.80}\", but must be {}", text_, one_of(choices)));
    }
    return found - choices.begin();
}

Cell Row::operator[](Column column) const {
    const std::optional<Cell> cell = find(column);
    if (!cell) {
        Cell{*layout_, line_, column, ""}.refuse("is empty; fill it in");
    }
    return *cell;
}

std::optional<Cell> Row::find(std::optional<Column> column) const {
    const std::size_t index = column ? static_cast<std::size_t>(*column) : cells_.size();
    if (index >= cells_.size() || cells_[index].empty()) {
        return std::nullopt;
    }
    return Cell{*layout_, line_, *column, cells_[index]};
}

std::string Row::where() const {
    return fmt::format("{}: line {}", layout_->origin, line_);
}

void Row::refuse(std::string_view problem) const {
    railward::refuse("{} {}", where(), problem);
}

Table Table::read(const std::filesystem::path& file, const Spellings& headings, std::size_t limit) {
    return parse(read_text_file(file, limit), file.string(), headings);
}

Table Table::parse(std::string_view text, std::string origin, const Spellings& headings) {
    const auto layout = std::make_shared<Layout>();
    layout->origin = std::move(origin);
    std::string lines;
    if (!find_header(text, headings, *layout)) {
        if (!find_header(unwrapped(text.substr(0, longest_head)), headings, *layout)) {
            refuse("{}: has no header row; add one that names the columns, such as {}", layout->origin,
                   one_of(std::span{headings}.first(std::min<std::size_t>(headings.size(), 6))));
        }
        lines = unwrapped(text);
        text = lines;
    }
    check_shape(layout->header, *layout);
    std::ranges::transform(layout->header.cells, std::back_inserter(layout->measures), measure_of);
    layout->marks = {layout->delimiter, layout->measures};

    Table table;
    table.layout_ = layout;
    std::size_t cells = 0;
    for (Records records{text, layout->delimiter}; !records.at_end();) {
        Record record = records.next();
        if (record.line <= layout->header.line || record.cells == layout->header.cells) {
            continue;
        }
        check_shape(record, *layout);
        if (record.cells.empty() || (table.rows_.empty() && names_units(record, *layout))) {
            continue;
        }
        cells += record.cells.size();
        if (table.rows_.size() == most_rows || cells > most_cells) {
            refuse("{}: is larger than the limit of {} rows or {} cells; split it", layout->origin, most_rows,
                   most_cells);
        }
        for (std::size_t column = 0; column < record.cells.size(); ++column) {
            layout->marks.note(column, record.cells[column]);
        }
        table.rows_.emplace_back(*layout, record.line, std::move(record.cells));
    }
    return table;
}

Column Table::column(const Spellings& spellings) const {
    const std::optional<Column> found = find(spellings);
    if (!found) {
        refuse("{}: line {} has no column {}; add it to the header", layout_->origin, layout_->header.line,
               one_of(spellings));
    }
    return *found;
}

std::optional<Column> Table::find(const Spellings& spellings) const {
    const std::vector<std::string>& keys = layout_->keys;
    for (const std::string_view spelling : spellings) {
        const std::string key = key_of(spelling);
        if (std::ranges::count(keys, key) > 1) {
            refuse("{}: line {} has the column {} twice; keep one", layout_->origin, layout_->header.line,
                   spelling);
        }
        if (const auto found = std::ranges::find(keys, key); found != keys.end()) {
            return static_cast<Column>(found - keys.begin());
        }
    }
    return std::nullopt;
}

const std::vector<std::string>& Table::headings() const {
    return layout_->header.cells;
}

std::vector<std::string> Table::other_headings(const Spellings& known) const {
    const std::vector<std::string> keys = keys_of(known);
    std::vector<std::string> others;
    std::ranges::copy_if(layout_->header.cells, std::back_inserter(others), [&](const std::string& heading) {
        return !heading.empty() && !holds(keys, key_of(heading));
    });
    return others;
}

}  // namespace railward::table
