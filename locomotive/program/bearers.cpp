#include "locomotive/program/bearers.hpp"

namespace railward::locomotive {

Bearers::Bearers(link::ClientSettings link, Seconds age_limit) : link_(std::move(link)) {
    link_.bearer.age_limit = link_.bearer.age_limit.value_or(age_limit);
    for (link::Route& route : link_.fallbacks) {
        route.bearer.age_limit = route.bearer.age_limit.value_or(age_limit);
    }
}

void Bearers::connected(Instant now, std::size_t route, LocomotiveUnit& unit, Exchange& exchange) {
    in_use_ = link_.routes().at(route).bearer;
    unit.reconnected();
    exchange.arrivals.push_back({now});
    unit.change_age_limit(now, *in_use_.age_limit);
    exchange.arrivals.push_back({.at = now, .age_limit = in_use_.age_limit});
}

}  // namespace railward::locomotive
