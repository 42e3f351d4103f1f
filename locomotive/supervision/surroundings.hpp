#pragma once

#include "common/line/lineside.hpp"
#include "locomotive/position/estimate.hpp"
#include "locomotive/supervision/orders_in_force.hpp"
#include "locomotive/supervision/status.hpp"
#include "locomotive/supervision/traffic.hpp"

namespace railward::supervision {

/// All that the unit knows of the railway at one moment.
struct Surroundings {
    Instant now;
    const position::Estimate& estimate;
    const Lineside& lineside;
    const Traffic& traffic;
    const OrdersInForce& orders;
};

inline Reporting reporting_of(std::optional<UnitIndex> unit, const Lineside& lineside) {
    if (!unit) {
        return Reporting::unsupervised;
    }
    return lineside.is_fresh(unit) ? Reporting::fresh : Reporting::expired;
}

}  // namespace railward::supervision
