#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace railward {

/// A text file as UTF-8 without a byte-order mark.
std::string read_text_file(const std::filesystem::path& path, std::size_t limit);

}  // namespace railward
