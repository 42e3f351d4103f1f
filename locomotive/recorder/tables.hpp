#pragma once

#include <string>
#include <vector>

#include "common/store/writer.hpp"
#include "locomotive/recorder/recorder.hpp"

// Writes a log's readable tables alone, unsigned as in version 1. A `Recorder` writes whole logs.
namespace railward::recorder {

store::Format trip_format();

store::Writer::Record trip_record(const Trip& trip, const Line& line);
/// One sample, with the events of its cycle. It also stores the train data if `with_train` is set.
store::Writer::Record cycle_record(Seconds at, const Cycle& cycle, std::vector<Event> events, bool with_train,
                                   const Line& line);
store::Writer::Record end_record(Seconds duration);

}  // namespace railward::recorder
