#pragma once

#include <string_view>

#include "common/link/settings.hpp"
#include "locomotive/unit/exchange.hpp"

namespace railward::locomotive {

/// Keeps the unit's age limit that of the bearer in use.
class Bearers {
public:
    /// `age_limit` is for the routes that have none of their own.
    Bearers(link::ClientSettings link, Seconds age_limit);

    /// For the `link::Client`, which judges by a route's age limit when it has stalled.
    const link::ClientSettings& link() const { return link_; }

    /// Tells the unit that the link has connected by this route, and the trip log what the unit was told.
    void connected(Instant now, std::size_t route, LocomotiveUnit& unit, Exchange& exchange);
    /// Of the last route that connected.
    std::string_view name() const { return in_use_.name; }

private:
    link::ClientSettings link_;
    link::Bearer in_use_;
};

}  // namespace railward::locomotive
