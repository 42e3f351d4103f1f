#include "gateway/trips/lanes.hpp"

namespace railward::trips {
namespace {

std::string_view epv_state(const trip::Sample& sample) {
    if (!sample.hold_epv) {
        return "open";
    }
    return sample.epv_held.value_or(true) ? "held" : "found_open";
}

std::string_view driver_brake_state(const trip::Sample& sample) {
    if (!sample.brake_demand) {
        return "";
    }
    return *sample.brake_demand > 0.1 ? "applied" : "released";
}

std::string_view state_in(Lane lane, const trip::Sample& sample) {
    // clang-format off
    switch (lane) {
        case Lane::aspect:       return sample.aspect;
        case Lane::mode:         return sample.mode;
        case Lane::alert:        return sample.alert;
        case Lane::epv:          return epv_state(sample);
        case Lane::driver_brake: return driver_brake_state(sample);
        case Lane::gnss:         return sample.gnss;
        case Lane::link:         return sample.link_up ? "up" : "down";
    }
    // clang-format on
    return "";
}

}  // namespace

std::vector<Band> bands_of(Lane lane, std::span<const trip::Sample> samples) {
    std::vector<Band> bands;
    for (std::size_t at = 0; at < samples.size(); ++at) {
        const std::string_view state = state_in(lane, samples[at]);
        const std::string_view signal = lane == Lane::aspect ? samples[at].signal : std::string_view{};
        if (bands.empty() || bands.back().state != state || bands.back().signal != signal) {
            bands.push_back({at, std::string{state}, std::string{signal}});
        }
    }
    return bands;
}

}  // namespace railward::trips
