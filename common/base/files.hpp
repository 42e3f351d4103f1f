#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace railward {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

/// The bytes of a file or pipe. Refuses one that is unreadable or longer than `limit`.
std::string read_file(const std::filesystem::path& path, std::size_t limit);

enum class Readers : std::uint8_t { everyone, owner };

/// Writes the whole file or, on any failure, leaves what was there untouched.
void write_file(const std::filesystem::path& path, std::string_view content,
                Readers readers = Readers::everyone);

}  // namespace railward
