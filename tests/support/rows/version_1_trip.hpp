#pragma once

#include "common/base/files.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"

namespace railward::test {

/// A log as the first release wrote it, of the unit M62: three samples, the last with an emergency brake.
inline void write_version_1_trip(const std::filesystem::path& file) {
    OutsideSql{file}(read_file(source_file("sql/trip/001_trip.sql"), mebibyte) + R"(
        PRAGMA application_id = 0x52575452;
        PRAGMA user_version = 1;
        INSERT INTO trip VALUES (1, 'M62', '0.1.0', 0, 'Trial line', 3, '00c0ffee00c0ffee', 1700000000000, 1500);
        INSERT INTO train_data VALUES (1, 0, '{"name":"M62"}');
        INSERT INTO samples VALUES
            (1, 0, 'start_up', 0, 'none', 1, 0, 0, 0, NULL, NULL, NULL, 0, 'unknown', NULL, NULL, NULL, NULL,
             NULL, NULL, NULL, NULL, NULL, NULL, 'absent', 'dead', 0, NULL, NULL),
            (2, 700, 'full', 0, 'warning', 1, 1, 0, 41.5, 60.01, 59.2, 60.9, 11.67, 'located', 'approach',
             'forward', 2958.25, 3.1, 5.2, 57.0218339, 24.050178, 'N', 'stop', 642.2, 'trusted', 'good', 1, 1, 0),
            (3, 1400, 'full', 0, 'emergency_brake', 0, 1, 0, 40, 60, 59, 61, 23.3, 'located', 'approach',
             'forward', 2969.9, 3.1, 5.2, 57.0219339, 24.050078, 'N', 'stop', 630.5, 'trusted', 'good', 1, 1,
             0.3333333333333333);
        INSERT INTO events VALUES
            (1, 1, 0, 'link', 'down', 'No link to the gateway', NULL, NULL, NULL, NULL),
            (2, 3, 1400, 'emergency_brake', 'applied', 'Emergency brake: signal N at Stop, 625 m ahead, at 60 km/h',
             'signal_at_stop', 'N', 625.3, 0))");
}

}  // namespace railward::test
