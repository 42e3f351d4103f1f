#include "gateway/trips/markup.hpp"

#include <boost/locale/utf.hpp>

namespace railward::trips {
namespace {

/// Empty for a character that may stand as it is.
std::string_view replacement_for(boost::locale::utf::code_point character) {
    // clang-format off
    switch (character) {
        case '&':  return "&amp;";
        case '<':  return "&lt;";
        case '>':  return "&gt;";
        case '"':  return "&quot;";
        case '\'': return "&#39;";
        default:   break;
    }
    // clang-format on
    const bool is_control = character < 0x20 && character != '\n' && character != '\t' && character != '\r';
    return is_control || character == 0xFFFE || character == 0xFFFF || character > 0x10FFFF ? "\uFFFD" : "";
}

}  // namespace

std::string escaped(std::string_view text) {
    std::string safe;
    for (const char* at = text.begin(); at != text.end();) {
        const char* const first = at;
        const std::string_view replacement =
            replacement_for(boost::locale::utf::utf_traits<char>::decode(at, text.end()));
        safe += replacement.empty() ? std::string_view{first, at} : replacement;
    }
    return safe;
}

}  // namespace railward::trips
