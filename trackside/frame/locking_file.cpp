#include "trackside/frame/locking_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "common/base/error.hpp"
#include "common/table/table.hpp"
#include "common/text/text_file.hpp"

namespace railward::frame {
namespace {

using table::Cell;
using table::Column;
using table::Row;
using table::Spellings;
using table::Table;

constexpr std::size_t largest_table = mebibyte;
constexpr std::size_t most_locks = 1000;  ///< on one move

const Spellings& headings() {
    static const Spellings known{"lever",
                                 "kind",
                                 "name",
                                 "to_pull_needs",
                                 "to_replace_needs",
                                 "released_by",
                                 "locks_normal",
                                 "locks_both_ways",
                                 "when",
                                 "description",
                                 "locks",
                                 "note",
                                 "notes",
                                 "remarks"};
    return known;
}

/// Takes "13R" or "13 r" off the front of `text`. A bare number stands the `usual` way, if there is one.
std::optional<Setting> take_setting(std::string_view& text, std::optional<Position> usual) {
    int plate = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), plate);
    if (error != std::errc{} || plate < 1 || plate > highest_lever) {
        return std::nullopt;
    }
    text = trimmed({end, text.end()});
    if (text == ".0" || text == ",0") {
        text = {};  // a column of single levers, saved as decimals
    }
    std::optional<Position> position = usual;
    if (text.starts_with('n') || text.starts_with('r')) {
        position = text.front() == 'n' ? Position::normal : Position::reversed;
        text.remove_prefix(1);
    }
    if (!position || position != usual.value_or(*position)) {
        return std::nullopt;
    }
    return Setting{static_cast<Lever>(plate), *position};
}

/// `Source` is a cell or a field. A spreadsheet may have made "2.3" of "2,3".
template <class Source>
std::vector<Setting> settings_in(const Source& source, const Locking& locking,
                                 std::optional<Position> usual = {}) {
    std::string written = lower_case(source.text());
    for (std::size_t at = 0; (at = written.find("\u00A0", at)) != std::string::npos;) {
        written.replace(at, 2, "  ");
    }
    std::string_view rest = written == "-" || written == "–" || written == "—" ? std::string_view{} : written;
    std::vector<Setting> settings;
    while (!(rest = rest.substr(std::min(rest.size(), rest.find_first_not_of(" \t\r\n,;.+")))).empty()) {
        const std::optional<Setting> setting = take_setting(rest, usual);
        if (!setting) {
            source.refuse(fmt::format(R"(is "{:.80}", but must list levers from 1 to {}, such as "{}")",
                                      source.text(), highest_lever, usual ? "2 3" : "3N 13R"));
        }
        if (!locking.levers.contains(setting->lever)) {
            source.refuse(fmt::format("names lever {}, which has no row in the locking table; add one",
                                      number(setting->lever)));
        }
        if (std::ranges::count(settings, setting->lever, &Setting::lever) > 0) {
            source.refuse(fmt::format("names lever {} twice; keep one", number(setting->lever)));
        }
        settings.push_back(*setting);
    }
    return settings;
}

Lever lever_in(const Cell& cell) {
    const double plate = cell.number(1, highest_lever);
    if (plate != std::floor(plate)) {
        cell.refuse("must be one lever's number");
    }
    return static_cast<Lever>(plate);
}

std::vector<Setting> plus(std::vector<Setting> settings, Setting more) {
    settings.push_back(more);
    return settings;
}

class Reader {
public:
    explicit Reader(const Table& table) : table_(&table), lever_(table.column({"lever"})) {
        const std::optional<Column> kind = table.find({"kind"});
        const std::optional<Column> name = table.find({"name", "description"});
        for (const Row& row : table.rows()) {
            LockedLever& lever = locking_.levers[lever_in(row[lever_])];
            if (const auto cell = row.find(kind)) {
                lever.kind =
                    lower_case(cell->text()) == "point" ? LeverKind::points : cell->choice<LeverKind>();
            }
            if (const auto cell = row.find(name); cell && lever.name.empty()) {
                lever.name = cell->text();
            }
        }
    }

    Locking plain_form() {
        const Column kind = table_->column({"kind"});
        table_->column({"to_pull_needs"});
        table_->column({"to_replace_needs"});
        LeverSet seen;
        for (const Row& row : table_->rows()) {
            const Lever lever = lever_in(row[lever_]);
            if (seen[number(lever)]) {
                row.refuse(fmt::format("is a second row for lever {}; keep one", number(lever)));
            }
            seen.set(number(lever));
            // Only a signal lever can have a violation, so a blank would hide them.
            if (!row.find(kind)) {
                row.refuse(fmt::format("gives lever {} no kind; write signal, points, spare or other",
                                       number(lever)));
            }
            for (const Setting needs : listed(row, {"to_pull_needs"})) {
                add(row, {lever, Position::reversed}, {needs, {}, true});
            }
            for (const Setting needs : listed(row, {"to_replace_needs"})) {
                add(row, {lever, Position::normal}, {needs});
            }
        }
        return std::move(locking_);
    }

    Locking sheet() {
        for (const Row& row : table_->rows()) {
            const Setting pulled{lever_in(row[lever_]), Position::reversed};
            const std::vector<Setting> when = listed(row, {"when"});
            for (const Setting releaser : listed(row, {"released_by"}, Position::reversed)) {
                tie(row, pulled, releaser, when);
            }
            for (const Setting locked : listed(row, {"locks_normal", "locks"}, Position::normal)) {
                tie(row, pulled, locked, when);
            }
            for (const Setting held : listed(row, {"locks_both_ways"}, Position::normal)) {
                add(row, held, {pulled.opposite(), when});
                add(row, held.opposite(), {pulled.opposite(), when});
            }
            for (const Setting condition : when) {
                add(row, condition.opposite(), {pulled.opposite(), without(when, condition)});
            }
        }
        return std::move(locking_);
    }

private:
    static std::vector<Setting> without(std::vector<Setting> settings, Setting left_out) {
        std::erase(settings, left_out);
        return settings;
    }

    std::vector<Setting> listed(const Row& row, const Spellings& heading,
                                std::optional<Position> usual = {}) {
        const std::optional<Cell> cell = row.find(table_->find(heading));
        return cell ? settings_in(*cell, locking_, usual) : std::vector<Setting>{};
    }

    /// The iron cannot stand with `pulled`, all of `when` and not `needs`: whichever would come last is
    /// barred.
    void tie(const Row& row, Setting pulled, Setting needs, const std::vector<Setting>& when) {
        add(row, pulled, {needs, when, true});
        add(row, needs.opposite(), {pulled.opposite(), when, true});
        for (const Setting condition : when) {
            add(row, condition, {pulled.opposite(), plus(without(when, condition), needs.opposite())});
        }
    }

    void add(const Row& row, Setting move, Lock lock) {
        if (lock.needs.lever == move.lever ||
            std::ranges::count(lock.when, move.lever, &Setting::lever) > 0) {
            row.refuse(fmt::format("makes lever {} depend on itself; correct it", number(move.lever)));
        }
        LockedLever& lever = locking_.levers.at(move.lever);
        std::vector<Lock>& locks = move.position == Position::reversed ? lever.to_pull : lever.to_replace;
        // A sheet often states both sides of a mutual lock.
        const auto twin = std::ranges::find_if(
            locks, [&](const Lock& other) { return other.needs == lock.needs && other.when == lock.when; });
        if (twin != locks.end()) {
            twin->is_lasting |= lock.is_lasting;
        } else if (locks.size() == most_locks) {
            row.refuse(fmt::format("gives lever {} over {} locks", number(move.lever), most_locks));
        } else {
            locks.push_back(std::move(lock));
        }
    }

    const Table* table_;
    Column lever_;
    Locking locking_;
};

}  // namespace

Locking read_locking(const std::filesystem::path& file) {
    return parse_locking(read_text_file(file, largest_table), file.string());
}

Locking parse_locking(std::string_view text, const std::string& origin) {
    const Table table = Table::parse(text, origin, headings());
    // A mistyped heading would otherwise drop its locks in silence.
    if (const std::vector<std::string> others = table.other_headings(headings()); !others.empty()) {
        refuse("{}: has a column \"{:.80}\", which is none of {}; rename or remove it", origin,
               others.front(), one_of(headings()));
    }
    const bool is_plain = table.find({"to_pull_needs", "to_replace_needs"}).has_value();
    const bool is_sheet =
        table.find({"released_by", "locks_normal", "locks", "locks_both_ways", "when"}).has_value();
    if (is_plain == is_sheet) {
        refuse(
            "{}: must have either the columns to_pull_needs and to_replace_needs, or those of a locking "
            "sheet: released_by, locks_normal, locks_both_ways and when",
            origin);
    }
    if (table.find({"locks_normal"}) && table.find({"locks"})) {
        refuse("{}: has both the columns locks_normal and locks, which mean the same; merge them", origin);
    }
    if (table.rows().empty()) {
        refuse("{}: has no levers; add a row for each", origin);
    }
    return is_plain ? Reader{table}.plain_form() : Reader{table}.sheet();
}

Lever read_lever(const json::Field& field, const Locking& locking) {
    const auto lever = static_cast<Lever>(field.integer(1, highest_lever));
    if (!locking.levers.contains(lever)) {
        field.refuse("has no row in the locking table; correct it, or add one");
    }
    return lever;
}

std::vector<Setting> read_settings(const json::Field& field, const Locking& locking) {
    return settings_in(field, locking);
}

}  // namespace railward::frame
