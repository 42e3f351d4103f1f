#pragma once

#include <string>
#include <string_view>

namespace railward {

struct DecodedText {
    std::string text;
    /// Empty unless the code page may be another. It is a message for the user, with the remedy.
    std::string doubt{};
};

/// As `decode_text`, which prints the doubt as a warning, for a caller whose user sees no terminal.
DecodedText decode_with_doubt(std::string bytes, std::string_view origin);

}  // namespace railward
