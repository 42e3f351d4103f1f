#include "gateway/registry/stock.hpp"

#include <algorithm>
#include <utility>

namespace railward::gateway {

using distribution::Document;

distribution::Offer Stock::offer_for(const distribution::Enquiry& enquiry) const {
    distribution::Offer offer;
    if (list.number > enquiry.list) {
        offer = {list.number, list.der.size()};
    }
    const auto rank = [](const release::Heading& heading) {
        return std::pair{!heading.is_held, heading.revision};
    };
    const release::Heading* best = nullptr;
    for (const auto& stocked : releases) {
        const release::Heading& heading = stocked->release.heading;
        if (stocked->lineage == release::Lineage{enquiry.lineage} &&
            heading.revision > std::max(enquiry.in_use, enquiry.waiting) &&
            (best == nullptr || rank(heading) > rank(*best))) {
            best = &heading;
        }
    }
    if (best != nullptr) {
        offer.heading = best->bytes;
    }
    return offer;
}

std::optional<distribution::Piece> Stock::piece_for(const distribution::Fetch& fetch) const {
    ByteView whole;
    if (fetch.of == Document{Document::Kind::revocation_list, list.number}) {
        whole = list.der;
    }
    for (const auto& stocked : releases) {
        if (fetch.of ==
            Document{Document::Kind::release, distribution::id_of(stocked->release.heading.digest)}) {
            whole = stocked->release.packed;
        }
    }
    if (fetch.offset >= whole.size()) {
        return std::nullopt;
    }
    return {{fetch.of, fetch.offset,
             whole.subspan(fetch.offset, std::min(fetch.size, whole.size() - fetch.offset))}};
}

}  // namespace railward::gateway
