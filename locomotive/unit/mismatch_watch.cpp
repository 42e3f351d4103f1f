#include "locomotive/unit/mismatch_watch.hpp"

#include <algorithm>

namespace railward::locomotive {
namespace {

/// Twice the longest period that a trackside unit may have.
constexpr Seconds memory = 20_s;

}  // namespace

bool MismatchWatch::finds_any(Instant now, std::span<const UnitIndex> units, const Lineside& lineside) const {
    return std::ranges::any_of(units, [&](UnitIndex unit) {
        const auto heard = last_heard_.find(unit);
        return heard != last_heard_.end() && now - heard->second <= memory && !lineside.is_fresh(unit);
    });
}

}  // namespace railward::locomotive
