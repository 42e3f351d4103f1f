#include "gateway/program/filers.hpp"

#include "gateway/circuits/circuits.hpp"
#include "gateway/crossings/crossings.hpp"
#include "gateway/stations/filing.hpp"
#include "gateway/trips/filing.hpp"

namespace railward::gateway {
namespace {

Filer trip_filer_with_newest_keys(const Archive& archive) {
    return [&archive, known = static_cast<const KnownLines*>(nullptr), filer = Filer{}](
               store::Database& database, const Origin& origin, const records::Record& record) mutable {
        if (const KnownLines* newest = &archive.lines(); newest != known) {
            known = newest;
            filer = trips::trip_filer(trips::train_keys(*newest));
        }
        filer(database, origin, record);
    };
}

}  // namespace

void add_filers(Archive& archive) {
    add_circuit_filers(archive);
    archive.file_with(records::Kind::crossing_passage, file_crossing_passage);
    archive.file_with(records::Kind::station, stations::file_station);
    archive.file_with(records::Kind::relay_events, stations::file_relay_events);
    archive.file_with(records::Kind::trip_block, trip_filer_with_newest_keys(archive));
}

}  // namespace railward::gateway
