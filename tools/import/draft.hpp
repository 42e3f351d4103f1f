#pragma once

#include <filesystem>

#include "common/line/line.hpp"

namespace railward::importer {

/// Only for checking a line. It is `open_line`, but keeps each limit of zero, which that refuses in a line
/// file and passes over in a map.
Line open_draft(const std::filesystem::path& path);

}  // namespace railward::importer
