#pragma once

#include <optional>

#include "common/trip/block.hpp"
#include "locomotive/unit/exchange.hpp"

// What the logic was given between two cycles, as records. A change of the age limit is a reconnection with a
// payload, which an archive that knows of no bearers still verifies.
namespace railward::recorder {

trip::Record to_record(const locomotive::Arrival& arrival, std::int64_t at_us);

/// Of a message's or a reconnection's record. None if it is malformed.
std::optional<locomotive::Arrival> read_arrival(const trip::RecordView& record, Instant at);

}  // namespace railward::recorder
