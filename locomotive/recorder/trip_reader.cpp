#include "locomotive/recorder/trip_reader.hpp"

#include "common/base/error.hpp"
#include "locomotive/recorder/tables.hpp"

namespace railward::recorder {

TripReader::TripReader(const std::filesystem::path& file)
    : file_(file), database_(file, trip_format(), store::Access::read) {}

std::vector<Event> TripReader::new_events() {
    store::Statement row = database_.query(
        "SELECT id, at_ms, kind, state, sentence, cause, target, distance_m, target_speed_kmh"
        " FROM events WHERE id > ? ORDER BY id",
        {last_read_});
    std::vector<Event> events;
    while (row.next()) {
        last_read_ = row.integer(0);
        const auto kind = from_name<EventKind>(row.text(2));
        const auto cause = from_name<supervision::Cause>(row.text(5));
        if (!kind || (!cause && !row.is_null(5))) {
            refuse("{}: event {} is of an unknown kind or cause; use the Railward that wrote it",
                   file_.string(), last_read_);
        }
        events.push_back({Seconds{row.number(1) / 1000}, *kind, row.text(3), row.text(4)});
        if (cause) {
            events.back().reason =
                Reason{*cause, row.text(6), Metres{row.number(7)}, from_kmh(row.number(8))};
        }
    }
    return events;
}

}  // namespace railward::recorder
