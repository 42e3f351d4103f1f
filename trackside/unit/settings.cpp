#include "trackside/unit/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "common/json/items.hpp"
#include "trackside/unit/aspect_tables.hpp"

namespace railward::trackside {
namespace {

using json::Field;
using json::Value;

[[noreturn]] void refuse_lamp(const Field& lamps, const std::string& lamp, const AspectTable& table) {
    const std::vector<std::string_view> known(table.lamps.begin(), table.lamps.end());
    const auto meant = nearest_name(lamp, known);
    lamps[lamp].refuse(fmt::format("is not among the lamps of this signal's table; {}",
                                   meant ? fmt::format("did you mean {}?", *meant) : "use " + one_of(known)));
}

/// Reads the wiring, and refuses an id or an input that is used twice.
class WiringReader {
public:
    explicit WiringReader(const Field& unit) : tables_(read_aspect_tables(unit)) {}

    SignalWiring signal(const Field& field) {
        field.allow_keys({"id", "table", "lamps"});
        const auto table = tables_.find(field["table"].text());
        if (table == tables_.end()) {
            field["table"].refuse("names no entry of tables; correct it, or add that table");
        }
        SignalWiring wiring{id(field["id"], signal_ids_), table->second};
        const Field lamps = field["lamps"];
        for (const std::string& lamp : lamps.keys()) {
            if (std::ranges::count(wiring.table->lamps, lamp) == 0) {
                refuse_lamp(lamps, lamp, *wiring.table);
            }
        }
        for (const std::string& lamp : wiring.table->lamps) {
            wiring.lamps.push_back(input(lamps[lamp]));
        }
        return wiring;
    }

    PointWiring point(const Field& field) {
        field.allow_keys({"id", "left", "right", "trailed"});
        PointWiring wiring{id(field["id"], point_ids_), input(field["left"]), input(field["right"])};
        if (const std::optional<Field> trailed = field.find("trailed")) {
            wiring.trailed = input(*trailed);
        }
        return wiring;
    }

private:
    static std::string id(const Field& field, std::set<std::string>& taken) {
        if (!taken.insert(field.text()).second) {
            field.refuse("is wired twice; remove one entry");
        }
        return field.text();
    }

    Input input(const Field& field) {
        const auto address = static_cast<Input>(field.integer(0, UINT16_MAX));
        if (!inputs_.insert(address).second) {
            field.refuse(
                fmt::format("is input {}, which is wired already; give each contact its own", address));
        }
        return address;
    }

    AspectTables tables_;
    std::set<std::string> signal_ids_;
    std::set<std::string> point_ids_;
    std::set<Input> inputs_;
};

void write_lamps(Value& rule, std::string_view key, Pattern lamps, const AspectTable& table) {
    if (lamps == 0) {
        return;
    }
    Value list = Value::list();
    for (std::size_t i = 0; i < table.lamps.size(); ++i) {
        if (((lamps >> i) & 1U) != 0) {
            list.add(table.lamps[i]);
        }
    }
    rule.set(key, std::move(list));
}

Value to_json(const AspectTable& table) {
    Value lamps = Value::list();
    for (const std::string& lamp : table.lamps) {
        lamps.add(lamp);
    }
    Value aspects = Value::list();
    for (const AspectRule& rule : table.rules) {
        Value entry = Value::object().set("aspect", name_of(rule.state.aspect));
        if (rule.state.speed) {
            entry.set("speed_kmh", std::lround(to_kmh(*rule.state.speed)));
        }
        write_lamps(entry, "steady", rule.steady, table);
        write_lamps(entry, "flashing", rule.flashing, table);
        aspects.add(std::move(entry));
    }
    return Value::object()
        .set("lamps", std::move(lamps))
        .set("shortest_phase_s", table.shortest_phase.si())
        .set("longest_phase_s", table.longest_phase.si())
        .set("aspects", std::move(aspects));
}

Value to_json(const SignalWiring& signal) {
    Value lamps = Value::object();
    for (std::size_t i = 0; i < signal.lamps.size(); ++i) {
        lamps.set(signal.table->lamps[i], signal.lamps[i]);
    }
    return Value::object()
        .set("id", signal.id)
        .set("table", signal.table->name)
        .set("lamps", std::move(lamps));
}

Value to_json(const PointWiring& point) {
    return Value::object()
        .set("id", point.id)
        .set("left", point.left)
        .set("right", point.right)
        .set("trailed", point.trailed);
}

}  // namespace

std::vector<Input> inputs_of(const PointWiring& point) {
    std::vector<Input> inputs{point.left, point.right};
    if (point.trailed) {
        inputs.push_back(*point.trailed);
    }
    return inputs;
}

void InputRange::include(Input input) {
    first = end == 0 ? input : std::min(first, input);
    end = std::max(end, std::size_t{input} + 1);
}

InputRange wired_inputs(const UnitSettings& settings) {
    InputRange range;
    const auto include = [&](Input input) { range.include(input); };
    for (const SignalWiring& signal : settings.signals) {
        std::ranges::for_each(signal.lamps, include);
    }
    for (const PointWiring& point : settings.points) {
        std::ranges::for_each(inputs_of(point), include);
    }
    return range;
}

UnitSettings read_unit_settings(const Field& field) {
    field.allow_keys({"id", "period_s", "signals", "points", "tables"});
    UnitSettings settings{field["id"].text()};
    settings.period = Seconds{field.number_or("period_s", settings.period.si(), 0.1, 10)};
    WiringReader reader{field};
    for (const Field& signal : items_of(field, "signals")) {
        settings.signals.push_back(reader.signal(signal));
    }
    for (const Field& point : items_of(field, "points")) {
        settings.points.push_back(reader.point(point));
    }
    return settings;
}

Value to_json(const UnitSettings& settings) {
    Value signals = Value::list();
    Value tables = Value::object();
    for (const SignalWiring& signal : settings.signals) {
        signals.add(to_json(signal));
        tables.set(signal.table->name, to_json(*signal.table));
    }
    Value points = Value::list();
    for (const PointWiring& point : settings.points) {
        points.add(to_json(point));
    }
    return Value::object()
        .set("id", settings.id)
        .set("period_s", settings.period.si())
        .set("signals", std::move(signals))
        .set("points", std::move(points))
        .set("tables", std::move(tables));
}

}  // namespace railward::trackside
