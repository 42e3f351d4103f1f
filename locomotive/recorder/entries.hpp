#pragma once

#include <span>
#include <vector>

#include "common/trip/block.hpp"
#include "locomotive/recorder/recorder.hpp"

// What the unit's own types become in a trip log.
namespace railward::recorder {

trip::Header header_of(const Trip& trip, const Line& line);

/// One sample, the events of its cycle and, if `with_train` is set, the train data.
std::vector<trip::Record> records_of(std::int64_t at_ms, const Cycle& cycle, std::span<const Event> events,
                                     bool with_train, const Line& line);

}  // namespace railward::recorder
