#pragma once

#include <string>
#include <string_view>

namespace railward {

/// Lowers the Latin and Cyrillic letters of UTF-8 text, accented ones too. Romanian's ş and ţ, which older
/// keyboards give, become ș and ț.
std::string folded(std::string_view text);

}  // namespace railward
