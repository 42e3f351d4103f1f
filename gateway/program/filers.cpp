#include "gateway/program/filers.hpp"

#include "gateway/stations/filing.hpp"

namespace railward::gateway {

void add_filers(Archive& archive) {
    archive.file_with(records::Kind::station, stations::file_station);
    archive.file_with(records::Kind::relay_events, stations::file_relay_events);
}

}  // namespace railward::gateway
