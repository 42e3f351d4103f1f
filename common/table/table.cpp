#include "common/table/table.hpp"

#include <algorithm>

#include "common/base/error.hpp"
#include "common/table/number.hpp"
#include "common/table/records.hpp"
#include "common/text/text_file.hpp"

namespace railward::table {

struct Layout {
    std::string origin;
    char delimiter = ',';
    Record header;
    std::vector<std::string> keys;  ///< the headings, as they are compared
    std::string proven_marks;       ///< the decimal marks that some cell can only be read with
};

namespace {

constexpr std::size_t most_title_rows = 50;
constexpr std::size_t longest_head = 65536;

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

/// The header is the row, under any delimiter, that holds the most of the known headings.
void find_header(std::string_view text, const Spellings& headings, Layout& layout) {
    const std::vector<std::string> known = keys_of(headings);
    std::ptrdiff_t best = 0;
    for (const char delimiter : {',', ';', '\t', '|'}) {
        Records records{text.substr(0, longest_head), delimiter};
        for (std::size_t i = 0; i <= most_title_rows && !records.at_end(); ++i) {
            Record record = records.next();
            std::vector<std::string> keys = keys_of(record.cells);
            const auto score =
                std::ranges::count_if(known, [&](const auto& key) { return holds(keys, key); });
            if (score > best) {
                best = score;
                layout.delimiter = delimiter;
                layout.header = std::move(record);
                layout.keys = std::move(keys);
            }
        }
    }
    if (best == 0) {
        refuse("{}: has no header row; add one that names the columns, such as {}", layout.origin,
               one_of(std::span{headings}.first(std::min<std::size_t>(headings.size(), 6))));
    }
}

void check_shape(const Record& record, const Layout& layout) {
    if (record.has_open_quote) {
        refuse("{}: line {} opens a quote that is never closed; close it", layout.origin, record.line);
    }
    if (record.cells.size() > layout.keys.size()) {
        refuse("{}: line {} has {} cells, but the header has {}; put quotes around a value that holds '{}'",
               layout.origin, record.line, record.cells.size(), layout.keys.size(), layout.delimiter);
    }
}

void note_decimal_marks(const Record& record, Layout& layout) {
    for (const std::string& cell : record.cells) {
        const std::optional<char> mark = proven_decimal_mark(cell);
        if (mark && layout.proven_marks.find(*mark) == std::string::npos) {
            layout.proven_marks += *mark;
        }
    }
}

/// What settles a number like 1,500: the mark that the other cells prove, or else the point of a plain CSV
/// file.
std::optional<char> decimal_mark_for(char mark, const Layout& layout) {
    if (layout.proven_marks.size() == 1) {
        return layout.proven_marks.front();
    }
    const bool is_plain = layout.proven_marks.empty() && mark == '.' && layout.delimiter != ';';
    return is_plain ? std::optional{mark} : std::nullopt;
}

}  // namespace

double Cell::number() const {
    std::optional<char> decimal_mark = proven_decimal_mark(text_);
    if (has_doubtful_mark(text_)) {
        const char mark = text_[text_.size() - 4];
        decimal_mark = decimal_mark_for(mark, *layout_);
        if (!decimal_mark) {
            refuse(
                fmt::format("is {0}, in which '{1}' may mark decimals or thousands; write {0}0 for decimals, "
                            "or leave the mark out",
                            text_, mark));
        }
    }
    const std::optional<double> value = parse_number(text_, decimal_mark.value_or('.'));
    if (!value) {
        refuse(fmt::format("is \"{:.80}\", but must be a number", text_));
    }
    return *value;
}

double Cell::number(double least, double most) const {
    const double value = number();
    if (value < least || value > most) {
        refuse(fmt::format("is {}, but must be from {} to {}", value, least, most));
    }
    return value;
}

void Cell::refuse(std::string_view problem) const {
    railward::refuse("{}: line {}, column {} {}", layout_->origin, line_,
                     layout_->header.cells[static_cast<std::size_t>(column_)], problem);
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
    find_header(text, headings, *layout);
    Table table;
    table.layout_ = layout;
    for (Records records{text, layout->delimiter}; !records.at_end();) {
        Record record = records.next();
        if (record.line <= layout->header.line || record.cells == layout->header.cells) {
            continue;
        }
        check_shape(record, *layout);
        note_decimal_marks(record, *layout);
        if (!record.cells.empty()) {
            table.rows_.emplace_back(*layout, record.line, std::move(record.cells));
        }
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
