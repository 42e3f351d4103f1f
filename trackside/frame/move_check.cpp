#include "trackside/frame/move_check.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace railward::frame {
namespace {

using records::Alarm;

std::optional<Position> position_in(const Stand& stand, Lever lever) {
    for (const Position position : {Position::normal, Position::reversed}) {
        if (stand.has({lever, position})) {
            return position;
        }
    }
    return std::nullopt;
}

Alarm ended(Alarm alarm) {
    alarm.raised = false;
    return alarm;
}

}  // namespace

std::vector<Alarm> MoveCheck::see(const Stand& stand) {
    std::vector<Alarm> alarms;
    if (is_following_ && stand.normal == stand_.normal && stand.reversed == stand_.reversed) {
        return alarms;
    }
    if (is_following_) {
        follow(stand, alarms);
    }
    is_following_ = true;
    stand_ = stand;
    end_breaches(alarms);
    check_signals(alarms);
    return alarms;
}

// Levers that are seen to move in the same scan are given the benefit of the doubt about their order.
void MoveCheck::follow(const Stand& stand, std::vector<Alarm>& alarms) {
    std::vector<Lever> moved;
    for (const auto& [lever, unused] : locking_->levers) {
        if (position_in(stand, lever) != position_in(stand_, lever)) {
            moved.push_back(lever);
        }
    }
    while (!moved.empty()) {
        auto next = std::ranges::find_if(moved, [&](Lever lever) { return is_free(lever, stand); });
        if (next == moved.end()) {
            next = moved.begin();
            accuse(*move_of(*next, stand), alarms);
        }
        stand_.put(*next, position_in(stand, *next));
        moved.erase(next);
    }
}

// The locks are tried as a lever starts to move. Nothing bars its arrival.
std::optional<Setting> MoveCheck::move_of(Lever lever, const Stand& stand) const {
    const std::optional<Position> from = position_in(stand_, lever);
    if (!from || from == position_in(stand, lever)) {
        return std::nullopt;
    }
    return Setting{lever, *from}.opposite();
}

bool MoveCheck::is_free(Lever lever, const Stand& stand) const {
    const std::optional<Setting> move = move_of(lever, stand);
    return !move || locking_->holding(*move, stand_).empty();
}

void MoveCheck::accuse(Setting move, std::vector<Alarm>& alarms) {
    const std::vector<Lock> locks = locking_->holding(move, stand_);
    Breach& breach = breaches_[move.lever];
    breach.alarm = alarm_for(move.lever, "impossible_move",
                             fmt::format("left its {} position, which the locking should prevent: {}",
                                         name_of(move.opposite().position), locking_->explain(locks)));
    breach.involved.set(number(move.lever));
    for (const Lock& lock : locks) {
        breach.involved.set(number(lock.needs.lever));
    }
    alarms.push_back(breach.alarm);
}

void MoveCheck::end_breaches(std::vector<Alarm>& alarms) {
    distrusted_.reset();
    for (auto& [lever, breach] : breaches_) {
        breach.involved &= ~stand_.normal;
        distrusted_ |= breach.involved;
        if (breach.involved.none()) {
            alarms.push_back(ended(breach.alarm));
        }
    }
    std::erase_if(breaches_, [](const auto& entry) { return entry.second.involved.none(); });
}

// This finds a lock that the table itself lacks, and one that gave way while nobody looked.
void MoveCheck::check_signals(std::vector<Alarm>& alarms) {
    for (const auto& [lever, unused] : locking_->levers) {
        const std::vector<Lock> broken = locking_->unheld(lever, stand_);
        const bool was_unheld = unheld_[number(lever)];
        // One that is distrusted has an alarm already.
        const bool is_unheld = was_unheld ? !stand_.normal[number(lever)] : !broken.empty() && trusts(lever);
        if (is_unheld != was_unheld) {
            const Alarm alarm = alarm_for(lever, "unheld",
                                          fmt::format("is reversed, although {}", locking_->explain(broken)));
            alarms.push_back(is_unheld ? alarm : ended(alarm));
            unheld_[number(lever)] = is_unheld;
        }
    }
    distrusted_ |= unheld_;
}

Alarm MoveCheck::alarm_for(Lever lever, std::string fault, const std::string& what) const {
    return {records::Equipment::frame,
            fmt::format("{} lever {}", frame_, number(lever)),
            std::move(fault),
            true,
            records::Severity::critical,
            fmt::format("At {}, {} {}. Check the reed switches of these levers, and then their locking.",
                        frame_, locking_->title(lever), what)};
}

}  // namespace railward::frame
