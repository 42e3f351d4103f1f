#pragma once

#include "trackside/watch/watch.hpp"

namespace railward::crossing {

/// A `Monitor` as part of a trackside unit.
std::unique_ptr<trackside::Watch> make_crossing_watch(const json::Field& file, const trackside::Site& site);

}  // namespace railward::crossing
