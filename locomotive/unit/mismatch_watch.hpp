#pragma once

#include <map>
#include <span>

#include "common/line/lineside.hpp"

namespace railward::locomotive {

/// Tells when a trackside unit goes unheard because it works from other line data. It only explains: what
/// restricts the train is that the unit's reports expire.
class MismatchWatch {
public:
    /// Each is for a telegram that bears the unit's signature.
    void heard_other_line(Instant now, UnitIndex unit) { last_heard_[unit] = now; }
    void heard_own_line(UnitIndex unit) { last_heard_.erase(unit); }

    /// A telegram of another line cannot be dated, and may be an old one that the gateway repeats. So it
    /// counts only while its unit has no fresh report, and not for long.
    bool finds_any(Instant now, std::span<const UnitIndex> units, const Lineside& lineside) const;

private:
    std::map<UnitIndex, Instant> last_heard_;
};

}  // namespace railward::locomotive
