#pragma once

#include <string>
#include <string_view>

namespace railward::importer {

/// Refuses an OpenStreetMap PBF file that would unpack to more than the limit, without unpacking it. Damage
/// is left for the reader to find.
void check_unpacked_size(std::string_view bytes, const std::string& origin);

}  // namespace railward::importer
