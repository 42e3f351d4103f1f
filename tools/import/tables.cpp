#include "tools/import/tables.hpp"

#include <algorithm>
#include <set>

#include "common/base/error.hpp"
#include "common/line_file/line_file.hpp"
#include "tools/import/entry.hpp"
#include "tools/import/sections.hpp"
#include "tools/import/watched_crossings.hpp"

namespace railward::importer {
namespace {

using table::Cell;
using table::Spellings;

/// For each subject. The first heading is the one that tells it.
const std::vector<Spellings>& headings() {
    static const std::vector<Spellings> all{
        {"role", "unit", "key"},
        {"signal", "name", "track", "at_m", "lat", "lon", "direction", "unit", "remove"},
        {"point", "diverging", "diverging_speed_kmh", "unit"},
        {"crossing", "track", "at_m", "lat", "lon", "remove", "road", "unit", "approach_forward_m",
         "approach_backward_m", "closing_s", "caution_kmh", "width_m"},
        {"buffer_stop", "track", "at_m", "lat", "lon", "remove"},
        {"speed_kmh", "track", "from_m", "to_m", "direction"},
        {"permil", "track", "from_m", "to_m"}};
    return all;
}

/// A misspelt heading is refused, because its column would otherwise be left out in silence.
void check_headings(const table::Table& table, const Spellings& own, const std::string& origin) {
    Spellings allowed = own;
    allowed.insert(allowed.end(), {"note", "notes", "comment", "comments", "remarks"});
    for (const std::string& heading : table.other_headings(allowed)) {
        refuse("{}: the column \"{:.80}\" is not known in a table with a column {}; use {}, or call it note",
               origin, heading, own.front(), one_of(own));
    }
}

std::vector<Entry> entries_of(const std::vector<EngineersTable>& tables, Subject subject,
                              const LineData& data) {
    std::vector<Entry> entries;
    for (const EngineersTable& table : tables) {
        for (const table::Row& row : table.content.rows()) {
            if (table.subject == subject) {
                entries.emplace_back(table.content, row, data.tracks);
            }
        }
    }
    return entries;
}

void check_once_each(const std::vector<Entry>& entries, std::string_view heading) {
    std::set<std::string> seen;
    for (const Entry& entry : entries) {
        if (!seen.insert(entry[heading].text()).second) {
            entry[heading].refuse(fmt::format("names {} a second time; keep one row", entry[heading].text()));
        }
    }
}

template <class Item>
auto find_item(std::vector<Item>& items, const Cell& id) {
    return std::ranges::find(items, id.text(), &Item::id);
}

[[noreturn]] void refuse_unknown(const Cell& id, std::string_view remedy) {
    id.refuse(fmt::format("is \"{:.80}\", which the line does not have; {}", id.text(), remedy));
}

constexpr std::string_view see_the_ids = "`railward line show` lists the ids";

void apply_unit(const Entry& entry, LineData& data) {
    auto unit = find_item(data.units, entry["unit"]);
    if (unit == data.units.end()) {
        unit = data.units.insert(unit, {entry["unit"].text()});
    }
    unit->role = entry["role"].choice<Role>();
    if (const auto key = entry.find("key")) {
        unit->key = key_from_hex(key->text());
        if (!unit->key) {
            key->refuse("must be a public key of 64 hexadecimal digits, as `railward keys new` prints it");
        }
    }
}

/// A unit that no table of units has is a trackside unit that still lacks its key.
void assign_unit(const Entry& entry, std::optional<UnitIndex>& reporter, LineData& data) {
    const auto id = entry.find("unit");
    if (!id) {
        return;
    }
    auto unit = find_item(data.units, *id);
    if (unit == data.units.end()) {
        unit = data.units.insert(unit, {id->text(), Role::trackside});
    }
    if (unit->role != Role::trackside) {
        id->refuse(fmt::format("is {}, a {}; name a trackside unit", unit->id, name_of(unit->role)));
    }
    reporter = static_cast<UnitIndex>(unit - data.units.begin());
}

/// Removes, adds or moves an item, and returns it unless it was removed.
template <class Item>
Item* place_item(const Entry& entry, const Cell& id, std::vector<Item>& items) {
    auto item = find_item(items, id);
    if (entry.removes()) {
        if (item == items.end()) {
            refuse_unknown(id, see_the_ids);
        }
        items.erase(item);
        return nullptr;
    }
    const std::optional<Place> place = entry.place();
    if (item == items.end()) {
        if (!place) {
            refuse_unknown(id, "to add it, give track and at_m, or lat and lon");
        }
        item = items.insert(item, {id.text()});
    }
    item->place = place.value_or(item->place);
    return &*item;
}

void apply_signal(const Entry& entry, LineData& data, Warnings& warnings) {
    const auto known = find_item(data.signals, entry["signal"]);
    const auto old_track = known == data.signals.end() ? std::nullopt : std::optional{known->place.track};
    Signal* signal = place_item(entry, entry["signal"], data.signals);
    if (signal == nullptr) {
        return;
    }
    if (const auto name = entry.find("name"); name || !old_track) {
        signal->name = name ? name->text() : signal->id;
    }
    if (const auto directions = entry.directions()) {
        signal->directions = *directions;
    } else if (old_track != signal->place.track) {
        // The old direction counted along the old track, and says nothing on another.
        signal->directions = Directions::both;
        warnings.add("Main signals without a direction, taken to face both ways", signal->id);
    }
    assign_unit(entry, signal->unit, data);
}

enum class Diverging : std::uint8_t { left, right, both };
constexpr auto names_of(Diverging /*tag*/) {
    return names("left", "right", "both");
}

void apply_point(const Entry& entry, LineData& data) {
    const auto point = find_item(data.points, entry["point"]);
    if (point == data.points.end()) {
        refuse_unknown(entry["point"], see_the_ids);
    }
    if (const auto side = entry.find("diverging")) {
        point->diverging = from_name<Side>(name_of(side->choice<Diverging>()));
    }
    if (const auto speed = entry.find("diverging_speed_kmh")) {
        point->diverging_speed = from_kmh(speed->number(1, 500));
    }
    assign_unit(entry, point->unit, data);
}

void apply_crossings(const std::vector<Entry>& entries, LineData& data) {
    std::vector<std::optional<UnitIndex>> units;
    for (const Entry& entry : entries) {
        units.emplace_back();
        if (place_item(entry, entry["crossing"], data.crossings) != nullptr) {
            assign_unit(entry, units.back(), data);
        }
    }
    watch_crossings(entries, units, data.watched_crossings);
}

/// The rows replace what the map said. Among themselves, the lowest holds.
void apply_limits(const std::vector<Entry>& entries, LineData& data) {
    for (const Entry& entry : entries) {
        clear_limits(data.tracks[slot(entry.track())], entry.stretch(),
                     entry.directions().value_or(Directions::both));
    }
    for (const Entry& entry : entries) {
        data.tracks[slot(entry.track())].limits.push_back({entry.stretch(),
                                                           from_kmh(entry["speed_kmh"].number(1, 500)),
                                                           entry.directions().value_or(Directions::both)});
    }
}

void apply_gradients(const std::vector<Entry>& entries, LineData& data) {
    for (const Entry& entry : entries) {
        clear_gradients(data.tracks[slot(entry.track())], entry.stretch());
    }
    for (const Entry& entry : entries) {
        std::vector<Gradient>& gradients = data.tracks[slot(entry.track())].gradients;
        const Stretch over = entry.stretch();
        const auto next =
            std::ranges::find_if(gradients, [&](const Gradient& g) { return g.over.high > over.low; });
        if (next != gradients.end() && next->over.low < over.high) {
            entry.refuse(fmt::format("overlaps the gradient from {} to {} m; give each stretch once",
                                     next->over.low.si(), next->over.high.si()));
        }
        gradients.insert(next, {over, {entry["permil"].number(-100, 100)}});
    }
}

}  // namespace

EngineersTable parse_table(std::string_view text, const std::string& origin) {
    Spellings telling;
    Spellings known;
    for (const Spellings& own : headings()) {
        telling.push_back(own.front());
        known.insert(known.end(), own.begin() + 1, own.end());
    }
    known.insert(known.begin(), telling.begin(), telling.end());
    table::Table table = table::Table::parse(text, origin, known);
    for (std::size_t i = 0; i < telling.size(); ++i) {
        if (table.find({telling[i]})) {
            check_headings(table, headings()[i], origin);
            return {static_cast<Subject>(i), std::move(table)};
        }
    }
    refuse("{}: is no table of a known kind; its header needs a column {}", origin, one_of(telling));
}

void apply_tables(const std::vector<EngineersTable>& tables, LineData& data, Warnings& warnings) {
    const auto named = [&](Subject subject, std::string_view heading) {
        std::vector<Entry> entries = entries_of(tables, subject, data);
        check_once_each(entries, heading);
        return entries;
    };
    for (const Entry& entry : named(Subject::units, "unit")) {
        apply_unit(entry, data);
    }
    for (const Entry& entry : named(Subject::signals, "signal")) {
        apply_signal(entry, data, warnings);
    }
    for (const Entry& entry : named(Subject::points, "point")) {
        apply_point(entry, data);
    }
    apply_crossings(named(Subject::crossings, "crossing"), data);
    for (const Entry& entry : named(Subject::buffer_stops, "buffer_stop")) {
        place_item(entry, entry["buffer_stop"], data.buffer_stops);
    }
    apply_limits(entries_of(tables, Subject::limits, data), data);
    apply_gradients(entries_of(tables, Subject::gradients, data), data);
}

}  // namespace railward::importer
