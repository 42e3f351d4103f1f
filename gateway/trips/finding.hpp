#pragma once

#include <cstdint>
#include <string>

#include "common/base/names.hpp"

namespace railward::trips {

enum class TripId : std::int64_t {};

constexpr std::int64_t number_of(TripId trip) {
    return static_cast<std::int64_t>(trip);
}

/// The gravest first.
enum class FindingKind : std::uint8_t {
    passed_stop,
    broken_chain,
    emergency_brake,
    ignored_warning,
    isolation,
    weak_brakes,
    overspeed,
    stop_override,
    link_lost,
    gnss_lost,
};
constexpr auto names_of(FindingKind /*tag*/) {
    return names("passed_stop", "broken_chain", "emergency_brake", "ignored_warning", "isolation",
                 "weak_brakes", "overspeed", "override", "link_lost", "gnss_lost");
}

constexpr std::string_view title_of(FindingKind kind) {
    return names("Signal passed at Stop", "Broken chain", "Emergency brake", "Ignored warning", "Isolation",
                 "Weak brakes", "Overspeed", "Override", "Link lost", "GNSS lost")
        .at(static_cast<std::size_t>(kind));
}

/// Something in a trip that a person should look at. Its kind and its beginning tell it from the others.
struct Finding {
    FindingKind kind{};
    std::int64_t at_ms = 0;     ///< since the trip's first cycle
    std::int64_t until_ms = 0;  ///< the same, for what takes no time
    std::string sentence{};     ///< never names the driver

    bool operator==(const Finding&) const = default;
};

}  // namespace railward::trips
