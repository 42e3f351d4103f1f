#pragma once

#include <string>

#include "common/json/value.hpp"
#include "common/line/line.hpp"
#include "common/telegram/fingerprint.hpp"

namespace railward::depot {

/// How the API and the archive name a line.
std::string line_id(telegram::Fingerprint fingerprint);

/// `[latitude, longitude]`, to about 10 cm.
json::Value to_json(GeoPoint point);

/// What the page's `LineMap` draws.
json::Value geometry_of(const Line& line);

}  // namespace railward::depot
