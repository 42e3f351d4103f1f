#include "locomotive/supervision/orders_in_force.hpp"

#include <algorithm>

namespace railward::supervision {

OrdersInForce::OrdersInForce(const Line& line) {
    const std::vector<Unit>& units = line.data().units;
    for (std::size_t i = 0; i < units.size(); ++i) {
        if (units[i].role == Role::dispatcher) {
            desks_.push_back({static_cast<UnitIndex>(i)});
        }
    }
}

void OrdersInForce::report(UnitIndex dispatcher, telegram::Orders orders, std::optional<Instant> sampled) {
    const auto desk = std::ranges::find(desks_, dispatcher, &Desk::dispatcher);
    if (desk == desks_.end()) {
        return;
    }
    if (sampled) {
        *desk = {dispatcher, sampled, std::move(orders)};
    } else if (orders.serial > std::max(desk->dated.serial, desk->undated.serial)) {
        std::erase_if(orders.in_force,
                      [](const auto& order) { return order.kind == telegram::OrderKind::train_removed; });
        desk->undated = std::move(orders);
    }
    gather();
}

Seconds OrdersInForce::age(Instant now) const {
    Seconds oldest;
    for (const Desk& desk : desks_) {
        oldest = std::max(oldest, desk.sampled ? now - *desk.sampled : Seconds::infinite());
    }
    return oldest;
}

void OrdersInForce::gather() {
    all_.clear();
    for (const Desk& desk : desks_) {
        all_.insert(all_.end(), desk.dated.in_force.begin(), desk.dated.in_force.end());
        all_.insert(all_.end(), desk.undated.in_force.begin(), desk.undated.in_force.end());
    }
}

}  // namespace railward::supervision
