#pragma once

#include <vector>

#include "common/records/alarm.hpp"
#include "trackside/frame/locking.hpp"

namespace railward::frame {

/// Follows a frame's levers, and finds what its locking should have made impossible.
class MoveCheck {
public:
    /// The locking must outlive it.
    MoveCheck(std::string frame, const Locking& locking) : frame_(std::move(frame)), locking_(&locking) {}

    /// Returns the alarms that begin or end.
    std::vector<records::Alarm> see(const Stand& stand);
    /// Levers may move unseen before the next `see`, in an order that cannot be known.
    void look_away() { is_following_ = false; }

    /// False for a signal lever whose conditions do not hold, and for the levers of a lock that has given way
    /// until they have been put back.
    bool trusts(Lever lever) const { return !distrusted_[number(lever)]; }

private:
    struct Breach {
        records::Alarm alarm;
        LeverSet involved;  ///< those that have not been normal since
    };

    void follow(const Stand& stand, std::vector<records::Alarm>& alarms);
    std::optional<Setting> move_of(Lever lever, const Stand& stand) const;
    bool is_free(Lever lever, const Stand& stand) const;
    void accuse(Setting move, std::vector<records::Alarm>& alarms);
    void end_breaches(std::vector<records::Alarm>& alarms);
    void check_signals(std::vector<records::Alarm>& alarms);
    records::Alarm alarm_for(Lever lever, std::string fault, const std::string& what) const;

    std::string frame_;
    const Locking* locking_;
    Stand stand_;
    bool is_following_ = false;
    std::map<Lever, Breach> breaches_;
    LeverSet unheld_;  ///< those with an alarm of that name
    LeverSet distrusted_;
};

}  // namespace railward::frame
