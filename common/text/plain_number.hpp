#pragma once

#include <charconv>
#include <cmath>
#include <optional>

#include "common/text/text_file.hpp"

namespace railward {

/// A finite number with a decimal point, and nothing around it but spaces.
inline std::optional<double> plain_number(std::string_view text) {
    text = trimmed(text);
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    return error == std::errc{} && end == text.end() && std::isfinite(value) ? std::optional{value}
                                                                             : std::nullopt;
}

}  // namespace railward
