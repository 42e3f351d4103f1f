#pragma once

#include "gateway/archive/archive.hpp"

namespace railward::gateway {

/// Gives each kind of record its place in the archive.
void add_filers(Archive& archive);

}  // namespace railward::gateway
