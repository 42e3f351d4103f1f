#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "common/base/files.hpp"
#include "common/line/line.hpp"

// The line file, as docs/line-data.md describes it.
namespace railward {

inline constexpr std::string_view line_file_format = "railward-line";
inline constexpr int line_file_version = 1;
/// Written only for a line that has any, which a program that cannot protect them must refuse.
inline constexpr int line_file_version_with_watched_crossings = 2;
/// Written only for a line that has either.
inline constexpr int line_file_version_with_owner_or_radio_holes = 3;
inline constexpr std::size_t largest_line_file = 256 * mebibyte;

Line read_line_file(const std::filesystem::path& path);
/// `origin` names the text in messages.
Line line_from_text(std::string_view text, const std::string& origin);

void write_line_file(const std::filesystem::path& path, const Line& line);
/// One item on each row, so that two revisions compare well. Reading it back gives the same line.
std::string line_to_text(const Line& line);

std::string key_to_hex(const PublicKey& key);
std::optional<PublicKey> key_from_hex(std::string_view hex);

}  // namespace railward
