#pragma once

#include <filesystem>
#include <string_view>

#include "common/json/field.hpp"
#include "trackside/frame/locking.hpp"

namespace railward::frame {

/// A locking sheet or the plain form, as docs/lever-frames.md gives them.
Locking read_locking(const std::filesystem::path& file);
Locking parse_locking(std::string_view text, const std::string& origin);

/// These refuse a lever that the table lacks.
Lever read_lever(const json::Field& field, const Locking& locking);
/// Such as "2R 5N".
std::vector<Setting> read_settings(const json::Field& field, const Locking& locking);

}  // namespace railward::frame
