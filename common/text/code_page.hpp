#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace railward {

/// None if the bytes are not text in that encoding, or iconv does not know it. From a code page that has only
/// ş and ţ for them, Romanian gets its ș and ț.
std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding);

struct CodePageGuess {
    std::string name;     ///< as iconv knows it
    std::string doubt{};  ///< empty if there is none; else how a word was read, and how it may be meant
};

/// For text that is neither ASCII nor Unicode. A table may hold a single accented letter, which is too
/// little for statistics, so it asks in which language the accented words are well spelt.
CodePageGuess guess_code_page(std::string_view bytes);

}  // namespace railward
