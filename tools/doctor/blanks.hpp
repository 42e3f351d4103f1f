#pragma once

#include <filesystem>

#include "tools/doctor/report.hpp"

namespace railward::doctor {

/// Lists the nulls of a JSON file that was refused, since its reader stops at the first.
void name_blanks(const Check& check, const std::filesystem::path& file);

}  // namespace railward::doctor
