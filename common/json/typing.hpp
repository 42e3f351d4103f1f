#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// The slips of JSON that was typed, or pasted from a document.
namespace railward::json {

/// Mends those that leave no doubt, outside strings: a comma after the last item, no-break spaces, the
/// typographic minus, and TRUE, False or NULL. Lines and columns stay where they were.
std::string without_slips(std::string text);

/// What probably made the parser stop after `position` bytes, with its remedy, after "; ". Empty if unknown.
std::string_view likely_slip(std::string_view text, std::size_t position);

}  // namespace railward::json
