#include "trackside/aspects/lamp_failure.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace railward::trackside {
namespace {

bool allows_more(const SignalState& state, const SignalState& than) {
    const auto top_speed = [](const SignalState& s) { return s.speed.value_or(Speed::infinite()); };
    return state.may_be_passed() && (state.aspect > than.aspect || top_speed(state) > top_speed(than));
}

std::optional<std::string> warning_for(const AspectTable& table, std::size_t lamp) {
    const Pattern others = ~(Pattern{1} << lamp);
    for (auto shown = table.rules.begin(); shown != table.rules.end(); ++shown) {
        const auto read = std::ranges::find_if(table.rules, [&](const AspectRule& rule) {
            return rule.steady == (shown->steady & others) && rule.flashing == (shown->flashing & others);
        });
        if (read != table.rules.end() && allows_more(read->state, shown->state)) {
            return fmt::format(
                "table \"{}\": if the contact of \"{}\" fails, aspects[{}] reads as aspects[{}], which "
                "allows "
                "more; give the latter a contact of its own",
                table.name, table.lamps[lamp], shown - table.rules.begin(), read - table.rules.begin());
        }
    }
    return std::nullopt;
}

}  // namespace

std::vector<std::string> unsafe_lamp_failures(const AspectTable& table) {
    std::vector<std::string> warnings;
    for (std::size_t lamp = 0; lamp < table.lamps.size(); ++lamp) {
        if (std::optional<std::string> warning = warning_for(table, lamp)) {
            warnings.push_back(std::move(*warning));
        }
    }
    return warnings;
}

}  // namespace railward::trackside
