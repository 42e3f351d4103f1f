#include "gateway/program/filers.hpp"

#include "gateway/circuits/circuits.hpp"
#include "gateway/crossings/crossings.hpp"
#include "gateway/stations/filing.hpp"
#include "gateway/trips/filing.hpp"

namespace railward::gateway {

void add_filers(Archive& archive) {
    add_circuit_filers(archive);
    archive.file_with(records::Kind::crossing_passage, file_crossing_passage);
    archive.file_with(records::Kind::station, stations::file_station);
    archive.file_with(records::Kind::relay_events, stations::file_relay_events);
    archive.file_with(records::Kind::trip_block, trips::trip_filer(trips::train_keys(archive.lines())));
}

}  // namespace railward::gateway
