#pragma once

#include <cstddef>
#include <cstdint>

#include "common/records/relay_events.hpp"
#include "gateway/archive/uploads.hpp"

namespace railward::stations {

inline constexpr std::size_t most_relays = 50'000;  ///< of one station

enum class Delivery : std::uint8_t {
    once,        ///< as a unit's uploads are
    may_repeat,  ///< as a logger's retries and overlapping exports do
};

/// Returns how many of the events were new. Call it within a transaction.
std::size_t store_events(store::Database& database, const records::RelayEvents& batch, Delivery delivery);

void file_station(store::Database& database, const gateway::Origin& origin, const records::Record& record);
void file_relay_events(store::Database& database, const gateway::Origin& origin,
                       const records::Record& record);

}  // namespace railward::stations
