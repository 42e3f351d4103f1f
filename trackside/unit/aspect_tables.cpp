#include "trackside/unit/aspect_tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/json/items.hpp"

namespace railward::trackside {
namespace {

using json::Field;

constexpr std::size_t most_rules = 1000;

Pattern read_lamps(const Field& rule, std::string_view key, const AspectTable& table) {
    Pattern lamps = 0;
    for (const Field& lamp : items_of(rule, key)) {
        const auto found = std::ranges::find(table.lamps, lamp.text());
        if (found == table.lamps.end()) {
            lamp.refuse(fmt::format("is \"{:.80}\", which is not among the table's lamps; add it there",
                                    lamp.text()));
        }
        lamps |= Pattern{1} << static_cast<unsigned>(found - table.lamps.begin());
    }
    return lamps;
}

AspectRule read_rule(const Field& field, const AspectTable& table) {
    field.allow_keys({"steady", "flashing", "aspect", "speed_kmh"});
    AspectRule rule{read_lamps(field, "steady", table), read_lamps(field, "flashing", table),
                    SignalState{field["aspect"].choice<Aspect>()}};
    if (const std::optional<Field> speed = field.find("speed_kmh")) {
        if (!rule.state.may_be_passed()) {
            speed->refuse("is given for an aspect that may not be passed; remove it");
        }
        rule.state.speed = from_kmh(static_cast<double>(speed->integer(1, 500)));
    }
    if ((rule.steady | rule.flashing) == 0) {
        field.refuse("has no lamp lit, as a cut cable would; name its steady or flashing lamps");
    }
    if ((rule.steady & rule.flashing) != 0) {
        field.refuse("has a lamp both steady and flashing; choose one");
    }
    if (std::ranges::any_of(table.rules, [&](const AspectRule& other) {
            return other.steady == rule.steady && other.flashing == rule.flashing;
        })) {
        field.refuse("has the same lamps as an earlier aspect; remove one of them");
    }
    return rule;
}

AspectTable read_table(const std::string& name, const Field& field) {
    field.allow_keys({"lamps", "aspects", "shortest_phase_s", "longest_phase_s"});
    AspectTable table{name};
    table.shortest_phase = Seconds{field.number_or("shortest_phase_s", table.shortest_phase.si(), 0.05, 1)};
    table.longest_phase =
        Seconds{field.number_or("longest_phase_s", table.longest_phase.si(), table.shortest_phase.si(), 3)};
    for (const Field& lamp : field["lamps"].items()) {
        if (table.lamps.size() == most_lamps || std::ranges::count(table.lamps, lamp.text()) > 0) {
            lamp.refuse(fmt::format("is one too many; name up to {} lamps, each once", most_lamps));
        }
        table.lamps.push_back(lamp.text());
    }
    for (const Field& rule : field["aspects"].items()) {
        if (table.rules.size() == most_rules) {
            rule.refuse(fmt::format("is one too many; a table holds up to {} aspects", most_rules));
        }
        table.rules.push_back(read_rule(rule, table));
    }
    return table;
}

}  // namespace

AspectTables read_aspect_tables(const Field& unit) {
    AspectTables known;
    if (const std::optional<Field> tables = unit.find("tables")) {
        for (const std::string& name : tables->keys()) {
            known[name] = std::make_shared<const AspectTable>(read_table(name, (*tables)[name]));
        }
    }
    return known;
}

}  // namespace railward::trackside
