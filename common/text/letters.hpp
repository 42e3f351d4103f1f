#pragma once

#include <string>
#include <string_view>

namespace railward {

/// Whether this byte of UTF-8 is a later one of its letter.
constexpr bool continues_letter(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

/// Lowers the Latin and Cyrillic letters of UTF-8 text, accented ones too. Romanian's ş and ţ, which older
/// keyboards give, become ș and ț.
std::string folded(std::string_view text);

}  // namespace railward
