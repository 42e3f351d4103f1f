#include "trackside/io_table/io_table.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "common/base/error.hpp"
#include "common/table/cell_text.hpp"
#include "common/table/table.hpp"
#include "common/text/text_file.hpp"

namespace railward::trackside {
namespace {

using table::Cell;
using table::Column;
using table::Row;
using table::Table;

enum class Kind : std::uint8_t { signal, point };
constexpr auto names_of(Kind /*tag*/) {
    return names("signal", "point");
}

const table::Spellings headings{"kind", "id", "table", "contact", "input", "back_input", "inverted", "note"};

/// A signal or a point, gathered from its rows.
struct Entry {
    const Row* first_row;
    Kind kind;
    std::string id;
    std::shared_ptr<const AspectTable> table;  ///< a point has none
    std::vector<std::string_view> contacts;
    std::vector<std::optional<Input>> inputs = std::vector<std::optional<Input>>(contacts.size());
};

/// As it is spelt, or else in any letter case.
std::size_t position_of(const Cell& cell, const std::vector<std::string_view>& choices) {
    const std::string typed = table::unguarded(cell.text());
    const auto is_alike = [&](std::string_view choice) { return lower_case(choice) == lower_case(typed); };
    auto found = std::ranges::find(choices, typed);
    if (found == choices.end() && std::ranges::count_if(choices, is_alike) == 1) {
        found = std::ranges::find_if(choices, is_alike);
    }
    if (found == choices.end()) {
        cell.refuse(fmt::format("is \"{:.80}\", but must be {}", typed,
                                choices.empty() ? "in unit.tables of the settings" : one_of(choices)));
    }
    return found - choices.begin();
}

void check_headings(const Table& sheet, const std::filesystem::path& file) {
    for (const std::string& heading : sheet.other_headings(headings)) {
        const auto meant = nearest_name(lower_case(heading), headings);
        refuse("{}: the column \"{:.80}\" is not known; {}", file.string(), heading,
               meant ? fmt::format("did you mean {}?", *meant) : "use " + one_of(headings));
    }
}

class Reader {
public:
    Reader(const Table& sheet, const AspectTables& tables, UnitSettings& unit, FieldMap& wiring)
        : sheet_(&sheet), tables_(&tables), unit_(&unit), wiring_(&wiring) {
        std::ranges::copy(inputs_of(unit), std::inserter(taken_, taken_.end()));
    }

    void read() {
        check_filled_in();
        for (const Row& row : sheet_->rows()) {
            read(row);
        }
        for (const Entry& entry : entries_) {
            entry.kind == Kind::signal ? add_signal(entry) : add_point(entry);
        }
    }

private:
    void check_filled_in() const {
        const auto is_blank = [this](const Row& row) { return !row.find(input_); };
        const std::vector<Row>& rows = sheet_->rows();
        if (const auto first = std::ranges::find_if(rows, is_blank); first != rows.end()) {
            first->refuse(
                fmt::format("has no input ({} of {} rows have none); give each contact the number of "
                            "its input on the I/O module, counted from 0",
                            std::ranges::count_if(rows, is_blank), rows.size()));
        }
    }

    void read(const Row& row) {
        Entry& entry = entry_of(row);
        std::optional<Input>& input = entry.inputs[position_of(row[contact_], entry.contacts)];
        if (input) {
            row[contact_].refuse(
                fmt::format("is given twice for {} {}; remove one row", name_of(entry.kind), entry.id));
        }
        const std::optional<Cell> back = row.find(back_input_);
        const std::optional<Cell> inverted = row.find(inverted_);
        const io::Contact contact{take(row[input_]), back ? std::optional{take(*back)} : std::nullopt,
                                  inverted && inverted->flag()};
        if (std::ranges::count(wiring_->contacts, contact.front, &io::Contact::front) > 0) {
            row[input_].refuse("is also in wiring.contacts of the settings; describe it in this table alone");
        }
        if (contact != io::Contact{contact.front}) {
            wiring_->contacts.push_back(contact);
        }
        input = contact.front;
    }

    Entry& entry_of(const Row& row) {
        const auto kind = row[kind_].choice<Kind>();
        const std::string id = table::unguarded(row[id_].text());
        const auto lamps = kind == Kind::signal ? table_of(row) : nullptr;
        const auto [known, is_new] = positions_.emplace(std::pair{kind, id}, entries_.size());
        if (is_new) {
            entries_.push_back({&row, kind, id, lamps,
                                lamps
                                    ? std::vector<std::string_view>(lamps->lamps.begin(), lamps->lamps.end())
                                    : std::vector<std::string_view>{"left", "right", "trailed"}});
        }
        Entry& entry = entries_[known->second];
        if (entry.table != lamps) {
            row.refuse(fmt::format("gives signal {} another table than its earlier rows; choose one", id));
        }
        return entry;
    }

    std::shared_ptr<const AspectTable> table_of(const Row& row) const {
        std::vector<std::string_view> known;
        for (const auto& named : *tables_) {
            known.emplace_back(named.first);
        }
        return tables_->at(std::string{known[position_of(row[sheet_->column({"table"})], known)]});
    }

    Input take(const Cell& cell) {
        const double number = cell.number(0, UINT16_MAX);
        if (number != std::floor(number)) {
            cell.refuse(fmt::format("is {}, but must be a whole number", number));
        }
        if (!taken_.insert(static_cast<Input>(number)).second) {
            cell.refuse(
                fmt::format("is {}, which is wired already; give each contact its own input", number));
        }
        return static_cast<Input>(number);
    }

    static Input needed(const Entry& entry, std::size_t contact) {
        if (!entry.inputs[contact]) {
            entry.first_row->refuse(fmt::format("begins {} {}, which has no row for its contact {}; add one",
                                                name_of(entry.kind), entry.id, entry.contacts[contact]));
        }
        return *entry.inputs[contact];
    }

    template <class Wiring>
    static void add(const Entry& entry, Wiring wiring, std::vector<Wiring>& to) {
        if (std::ranges::count(to, entry.id, &Wiring::id) > 0) {
            entry.first_row->refuse(
                fmt::format("begins {} {}, which the settings wire too; remove one of the two",
                            name_of(entry.kind), entry.id));
        }
        to.push_back(std::move(wiring));
    }

    void add_signal(const Entry& entry) {
        SignalWiring signal{entry.id, entry.table, {}};
        for (std::size_t lamp = 0; lamp < entry.inputs.size(); ++lamp) {
            signal.lamps.push_back(needed(entry, lamp));
        }
        add(entry, std::move(signal), unit_->signals);
    }

    void add_point(const Entry& entry) {
        add(entry, PointWiring{entry.id, needed(entry, 0), needed(entry, 1), entry.inputs[2]}, unit_->points);
    }

    const Table* sheet_;
    const AspectTables* tables_;
    UnitSettings* unit_;
    FieldMap* wiring_;
    Column kind_ = sheet_->column({"kind"});
    Column id_ = sheet_->column({"id"});
    Column contact_ = sheet_->column({"contact"});
    Column input_ = sheet_->column({"input"});
    std::optional<Column> back_input_ = sheet_->find({"back_input"});
    std::optional<Column> inverted_ = sheet_->find({"inverted"});
    std::vector<Entry> entries_;
    std::map<std::pair<Kind, std::string>, std::size_t> positions_;
    std::set<Input> taken_;
};

}  // namespace

void add_io_table(const std::filesystem::path& file, const AspectTables& tables, UnitSettings& unit,
                  FieldMap& wiring) {
    const Table sheet = Table::read(file, headings, 4 * mebibyte);
    check_headings(sheet, file);
    Reader{sheet, tables, unit, wiring}.read();
}

}  // namespace railward::trackside
