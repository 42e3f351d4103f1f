#pragma once

#include "gateway/depot/api/routes.hpp"

namespace railward::depot {

/// The alarms of every unit and kind of equipment, and their acknowledgement.
void add_alarm_routes(Routes& routes);

}  // namespace railward::depot
