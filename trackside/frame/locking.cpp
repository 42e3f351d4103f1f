#include "trackside/frame/locking.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

namespace railward::frame {

std::string to_text(Setting setting) {
    return fmt::format("{}{}", number(setting.lever), setting.position == Position::normal ? 'N' : 'R');
}

bool Stand::has_all(std::span<const Setting> settings) const {
    return std::ranges::all_of(settings, [&](Setting setting) { return has(setting); });
}

void Stand::put(Lever lever, std::optional<Position> position) {
    normal[number(lever)] = position == Position::normal;
    reversed[number(lever)] = position == Position::reversed;
}

std::vector<Lock> Locking::holding(Setting move, const Stand& stand) const {
    const LockedLever& lever = levers.at(move.lever);
    std::vector<Lock> barring;
    std::ranges::copy_if(move.position == Position::reversed ? lever.to_pull : lever.to_replace,
                         std::back_inserter(barring), [&](const Lock& lock) { return lock.bars(stand); });
    return barring;
}

std::vector<Lock> Locking::unheld(Lever lever, const Stand& stand) const {
    const Setting pulled{lever, Position::reversed};
    if (!stand.has(pulled) || levers.at(lever).kind != LeverKind::signal) {
        return {};
    }
    std::vector<Lock> broken = holding(pulled, stand);
    std::erase_if(broken, [](const Lock& lock) { return !lock.is_lasting; });
    return broken;
}

std::string Locking::title(Lever lever) const {
    const std::string& name = levers.at(lever).name;
    return name.empty() ? fmt::format("lever {}", number(lever))
                        : fmt::format("lever {} ({})", number(lever), name);
}

std::string Locking::explain(std::span<const Lock> locks) const {
    std::string words;
    for (const Lock& lock : locks) {
        words += fmt::format("{}{} must be {}", words.empty() ? "" : ", and ", title(lock.needs.lever),
                             name_of(lock.needs.position));
        for (const Setting& condition : lock.when) {
            words += fmt::format(" {} {} is {}", &condition == lock.when.data() ? "while" : "and",
                                 title(condition.lever), name_of(condition.position));
        }
    }
    return words;
}

}  // namespace railward::frame
