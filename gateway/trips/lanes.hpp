#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/base/names.hpp"
#include "common/trip/contents.hpp"

// The states that are drawn as bands below a trip's speed.
namespace railward::trips {

enum class Lane : std::uint8_t { aspect, mode, alert, epv, driver_brake, gnss, link };
constexpr auto names_of(Lane /*tag*/) {
    return names("aspect", "mode", "alert", "epv", "driver_brake", "gnss", "link");
}

/// It lasts until the next one begins.
struct Band {
    std::size_t first_sample = 0;
    std::string state;   ///< empty while unknown
    std::string signal;  ///< in the lane of aspects, whose it is
};

std::vector<Band> bands_of(Lane lane, std::span<const trip::Sample> samples);

}  // namespace railward::trips
