#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace railward {

/// Text as people save it (UTF-8, UTF-16, UTF-32 or a legacy code page, with any line endings), turned into
/// UTF-8 with LF and no byte-order mark. `origin` names it when it is refused for not being text.
std::string decode_text(std::string bytes, std::string_view origin);

std::string read_text_file(const std::filesystem::path& path, std::size_t limit);

/// Whether the bytes are UTF-16 or UTF-32, with or without a mark.
bool is_wide_text(std::string_view bytes);

/// Without the spaces, visible or not, at either end.
std::string_view trimmed(std::string_view text);

/// Lowers ASCII letters only.
std::string lower_case(std::string_view text);

}  // namespace railward
