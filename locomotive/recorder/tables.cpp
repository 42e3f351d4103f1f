#include "locomotive/recorder/tables.hpp"

#include <cmath>

#include "common/trip/file.hpp"
#include "locomotive/recorder/entries.hpp"

namespace railward::recorder {
namespace {

std::int64_t milliseconds(Seconds time) {
    return std::llround(time.si() * 1000);
}

store::Writer::Record rows_of(const std::vector<trip::Record>& records) {
    return [block = trip::Sealer{nullptr}.seal(records)](store::Database& database) {
        trip::append_rows(database, block);
    };
}

}  // namespace

store::Format trip_format() {
    return trip::file_format();
}

store::Writer::Record trip_record(const Trip& trip, const Line& line) {
    trip::Header header = header_of(trip, line);
    header.key.reset();
    return rows_of({trip::to_record(header)});
}

store::Writer::Record cycle_record(Seconds at, const Cycle& cycle, std::vector<Event> events, bool with_train,
                                   const Line& line) {
    return rows_of(records_of(milliseconds(at), cycle, events, with_train, line));
}

store::Writer::Record end_record(Seconds duration) {
    return rows_of({{trip::Kind::end, milliseconds(duration) * 1000}});
}

}  // namespace railward::recorder
