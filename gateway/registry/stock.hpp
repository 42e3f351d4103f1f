#pragma once

#include <memory>
#include <vector>

#include "common/distribution/messages.hpp"
#include "common/release/release.hpp"
#include "common/trust/revocations.hpp"

namespace railward::gateway {

struct Stocked {
    release::Release release;
    release::Lineage lineage{};
};
using Releases = std::vector<std::shared_ptr<const Stocked>>;

/// What a gateway has to hand out at one moment.
struct Stock {
    trust::RevocationList list{};
    Releases releases{};

    /// Of the releases that the unit could take: the newest that is not held, or else the newest.
    distribution::Offer offer_for(const distribution::Enquiry& enquiry) const;
    /// None for what it has not got. It points into the stock.
    std::optional<distribution::Piece> piece_for(const distribution::Fetch& fetch) const;
};

}  // namespace railward::gateway
