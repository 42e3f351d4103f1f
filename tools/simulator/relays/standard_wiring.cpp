#include "tools/simulator/relays/standard_wiring.hpp"

#include <bit>

namespace railward::simulator {
namespace {

using trackside::AspectRule;
using trackside::AspectTable;
using trackside::Input;
using trackside::Pattern;

// A speed lights three of the indicator's seven lamps, so that one failed lamp never shows another speed.
AspectTable standard_table() {
    constexpr Pattern red = 1;
    constexpr Pattern yellow = 2;
    constexpr Pattern green = 4;
    constexpr Pattern white = 8;
    constexpr unsigned first_indicator_lamp = 4;
    const std::array<AspectRule, 3> proceed{
        {{red, white, {Aspect::call_on}}, {yellow, 0, {Aspect::caution}}, {green, 0, {Aspect::clear}}}};

    AspectTable table{"standard", {"red", "yellow", "green", "white", "a", "b", "c", "d", "e", "f", "g"}};
    table.rules.push_back({red, 0, {Aspect::stop}});
    table.rules.insert(table.rules.end(), proceed.begin(), proceed.end());
    Pattern code = 0;
    for (int kmh = 5; kmh <= 160; kmh += 5) {
        ++code;
        while (std::popcount(code) != 3) {
            ++code;
        }
        for (AspectRule rule : proceed) {
            rule.steady |= code << first_indicator_lamp;
            rule.state.speed = from_kmh(kmh);
            table.rules.push_back(rule);
        }
    }
    return table;
}

}  // namespace

trackside::UnitSettings standard_wiring(const Line& line, UnitIndex unit) {
    static const auto table = std::make_shared<const AspectTable>(standard_table());
    trackside::UnitSettings settings{line[unit].id};
    Input next = 0;
    for (const SignalIndex signal : line.charge(unit).signals) {
        std::vector<Input> lamps(table->lamps.size());
        for (Input& lamp : lamps) {
            lamp = next++;
        }
        settings.signals.push_back({line[signal].id, table, std::move(lamps)});
    }
    for (const PointIndex point : line.charge(unit).points) {
        settings.points.push_back({line[point].id, next++, next++, next++});
    }
    return settings;
}

}  // namespace railward::simulator
