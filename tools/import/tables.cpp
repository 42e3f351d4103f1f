#include "tools/import/tables.hpp"

#include <algorithm>
#include <set>

#include "common/base/error.hpp"
#include "common/line_file/line_file.hpp"
#include "tools/import/entry.hpp"
#include "tools/import/ids.hpp"
#include "tools/import/stretch_tables.hpp"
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
        {"permil", "track", "from_m", "to_m"},
        {"radio_hole", "track", "from_m", "to_m", "remove"}};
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
                              const TrackFinder& finder) {
    std::vector<Entry> entries;
    for (const EngineersTable& table : tables) {
        for (const table::Row& row : table.content.rows()) {
            if (table.subject == subject) {
                entries.emplace_back(table.content, row, finder);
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

/// One of the line's lists while a table changes it.
template <class Item>
class Items {
public:
    explicit Items(std::vector<Item>& items) : items_(&items), ids_(items) {}

    Item* find(const Cell& id) const { return at(ids_.find(id.text())); }
    Item* find_as_typed(const Cell& id) const { return at(ids_.find_as_typed(id.text())); }
    std::size_t index_of(const Item& item) const { return &item - items_->data(); }

    Item& add(const Cell& id) {
        ids_.add(id.text());
        return items_->emplace_back(Item{id.text()});
    }

    /// It stays until `finish`, so that the others keep their places.
    void remove(const Item& item) { removed_.insert(item.id); }
    void finish() {
        std::erase_if(*items_, [this](const Item& item) { return removed_.contains(item.id); });
    }

private:
    Item* at(std::optional<std::size_t> index) const { return index ? &(*items_)[*index] : nullptr; }

    std::vector<Item>* items_;
    Ids ids_;
    std::set<std::string> removed_;
};

[[noreturn]] void refuse_unknown(const Cell& id, std::string_view remedy) {
    id.refuse(fmt::format("is \"{:.80}\", which the line does not have; {}", id.text(), remedy));
}

constexpr std::string_view see_the_ids = "`railward line show` lists the ids";

void apply_unit(const Entry& entry, Items<Unit>& units) {
    Unit* unit = units.find(entry["unit"]);
    unit = unit ? unit : &units.add(entry["unit"]);
    unit->role = entry["role"].choice<Role>();
    if (const auto key = entry.find("key")) {
        unit->key = key_from_hex(key->text());
        if (!unit->key) {
            key->refuse("must be a public key of 64 hexadecimal digits, as `railward keys new` prints it");
        }
    }
}

/// A unit that no table of units has is a trackside unit that still lacks its key.
void assign_unit(const Entry& entry, std::optional<UnitIndex>& reporter, Items<Unit>& units) {
    const auto id = entry.find("unit");
    if (!id) {
        return;
    }
    const Unit* unit = units.find_as_typed(*id);
    unit = unit ? unit : &units.add(*id);
    if (unit->role != Role::trackside) {
        id->refuse(fmt::format("is {}, a {}; name a trackside unit", unit->id, name_of(unit->role)));
    }
    reporter = static_cast<UnitIndex>(units.index_of(*unit));
}

/// Removes, adds or moves `item`, which is null if the line lacks it. Returns it unless it was removed.
template <class Item>
Item* place_item(const Entry& entry, const Cell& id, Item* item, Items<Item>& items) {
    if (entry.removes()) {
        if (item == nullptr) {
            refuse_unknown(id, see_the_ids);
        }
        items.remove(*item);
        return nullptr;
    }
    const std::optional<Place> place = entry.place();
    if (item == nullptr) {
        if (!place) {
            refuse_unknown(id, "to add it, give track and at_m, or lat and lon");
        }
        item = &items.add(id);
    }
    item->place = place.value_or(item->place);
    return item;
}

void apply_signal(const Entry& entry, Items<Signal>& signals, Items<Unit>& units, Warnings& warnings) {
    // Signals "a" and "A" may be two, so a row that could add or remove one must spell it exactly.
    const Cell id = entry["signal"];
    Signal* const known = entry.removes() || entry.place() ? signals.find(id) : signals.find_as_typed(id);
    const auto old_track = known ? std::optional{known->place.track} : std::nullopt;
    Signal* signal = place_item(entry, id, known, signals);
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
    assign_unit(entry, signal->unit, units);
}

enum class Diverging : std::uint8_t { left, right, both };
constexpr auto names_of(Diverging /*tag*/) {
    return names("left", "right", "both");
}

void apply_point(const Entry& entry, const Items<Point>& points, Items<Unit>& units) {
    Point* const point = points.find_as_typed(entry["point"]);
    if (point == nullptr) {
        refuse_unknown(entry["point"], see_the_ids);
    }
    if (const auto side = entry.find("diverging")) {
        point->diverging = from_name<Side>(name_of(side->choice<Diverging>()));
    }
    if (const auto speed = entry.find("diverging_speed_kmh")) {
        point->diverging_speed = from_kmh(speed->number(1, 500));
    }
    assign_unit(entry, point->unit, units);
}

void apply_signals(const std::vector<Entry>& entries, LineData& data, Items<Unit>& units,
                   Warnings& warnings) {
    Items signals{data.signals};
    for (const Entry& entry : entries) {
        apply_signal(entry, signals, units, warnings);
    }
    signals.finish();
}

void apply_crossings(const std::vector<Entry>& entries, LineData& data, Items<Unit>& units) {
    Items crossings{data.crossings};
    std::vector<std::optional<UnitIndex>> reporters;
    for (const Entry& entry : entries) {
        reporters.emplace_back();
        if (place_item(entry, entry["crossing"], crossings.find(entry["crossing"]), crossings) != nullptr) {
            assign_unit(entry, reporters.back(), units);
        }
    }
    crossings.finish();
    watch_crossings(entries, reporters, data.watched_crossings);
}

void apply_buffer_stops(const std::vector<Entry>& entries, LineData& data) {
    Items stops{data.buffer_stops};
    for (const Entry& entry : entries) {
        place_item(entry, entry["buffer_stop"], stops.find(entry["buffer_stop"]), stops);
    }
    stops.finish();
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
    const TrackFinder finder{data.tracks};
    const auto named = [&](Subject subject, std::string_view heading) {
        std::vector<Entry> entries = entries_of(tables, subject, finder);
        check_once_each(entries, heading);
        return entries;
    };
    Items units{data.units};
    for (const Entry& entry : named(Subject::units, "unit")) {
        apply_unit(entry, units);
    }
    apply_signals(named(Subject::signals, "signal"), data, units, warnings);
    const Items points{data.points};
    for (const Entry& entry : named(Subject::points, "point")) {
        apply_point(entry, points, units);
    }
    apply_crossings(named(Subject::crossings, "crossing"), data, units);
    apply_buffer_stops(named(Subject::buffer_stops, "buffer_stop"), data);
    apply_limits(entries_of(tables, Subject::limits, finder), data);
    apply_gradients(entries_of(tables, Subject::gradients, finder), data);
    apply_radio_holes(entries_of(tables, Subject::radio_holes, finder), data);
}

}  // namespace railward::importer
