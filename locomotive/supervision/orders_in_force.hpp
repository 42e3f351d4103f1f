#pragma once

#include <optional>
#include <vector>

#include "common/line/line.hpp"
#include "common/telegram/bodies.hpp"
#include "common/units/instant.hpp"

namespace railward::supervision {

/// The orders of every dispatcher of the line. One is lifted only by a newer list of proven age.
class OrdersInForce {
public:
    explicit OrdersInForce(const Line& line);

    /// Without `sampled` the list may be a replay, so it can only add restrictions.
    void report(UnitIndex dispatcher, telegram::Orders orders, std::optional<Instant> sampled);

    /// How long the longest-unheard dispatcher may have issued orders unseen. Zero on a line without one.
    Seconds age(Instant now) const;

    const std::vector<telegram::Order>& all() const { return all_; }

private:
    struct Desk {
        UnitIndex dispatcher{};
        std::optional<Instant> sampled{};
        telegram::Orders dated{};
        telegram::Orders undated{};
    };

    void gather();

    std::vector<Desk> desks_;
    std::vector<telegram::Order> all_;
};

}  // namespace railward::supervision
