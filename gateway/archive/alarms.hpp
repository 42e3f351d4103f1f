#pragma once

#include <string_view>

#include "common/records/alarm.hpp"
#include "gateway/archive/uploads.hpp"

namespace railward::gateway {

/// Opens the alarm, brings it up to date or ends it.
void store_alarm(store::Database& database, std::string_view unit, const records::Alarm& alarm,
                 std::int64_t at_ms);

void file_alarm(store::Database& database, const Origin& origin, const records::Record& record);
void file_unit_start(store::Database& database, const Origin& origin, const records::Record& record);

}  // namespace railward::gateway
