#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

// An enumeration that appears in files or on pages lists its names, in order, in a function beside it:
//   constexpr auto names_of(Side) { return names("left", "right"); }
namespace railward {

template <class... Text>
constexpr auto names(Text... text) {
    return std::array<std::string_view, sizeof...(Text)>{text...};
}

template <class Enum>
constexpr std::string_view name_of(Enum value) {
    return names_of(value).at(static_cast<std::size_t>(value));
}

template <class Enum>
constexpr std::optional<Enum> from_name(std::string_view name) {
    const auto known = names_of(Enum{});
    for (std::size_t i = 0; i < known.size(); ++i) {
        if (known[i] == name) {
            return static_cast<Enum>(i);
        }
    }
    return std::nullopt;
}

/// "a, b or c", for a message.
std::string one_of(std::span<const std::string_view> choices);

/// The choice that `typed` is probably a misspelling of.
std::optional<std::string_view> nearest_name(std::string_view typed,
                                             std::span<const std::string_view> choices);

}  // namespace railward
