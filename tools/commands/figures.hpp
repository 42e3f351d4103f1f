#pragma once

#include <optional>

#include "common/base/names.hpp"
#include "common/json/value.hpp"
#include "common/units/quantity.hpp"

// Quantities as the commands' JSON gives them: to a tenth, and null for what did not happen.
namespace railward::commands {

template <class Q>
std::optional<double> si_figure(const std::optional<Q>& quantity, int places = 1) {
    return quantity ? std::optional{json::rounded(quantity->si(), places)} : std::nullopt;
}

inline std::optional<double> kmh_figure(const std::optional<Speed>& speed) {
    return speed ? std::optional{json::rounded(to_kmh(*speed), 1)} : std::nullopt;
}

template <class Enum>
json::Value name_or_null(const std::optional<Enum>& value) {
    return value ? json::Value{name_of(*value)} : json::Value{};
}

}  // namespace railward::commands
