#include "locomotive/wiring/wiring.hpp"

#include <algorithm>
#include <cmath>

namespace railward::wiring {
namespace {

using supervision::Reverser;

// A loop that carries current even at zero tells a released brake from a cut or absent wire.
constexpr double released_ua = 4000;
constexpr double full_service_ua = 20'000;
constexpr double tolerance_ua = 400;

std::uint16_t loop_current(std::optional<double> demand) {
    if (!demand) {
        return 0;
    }
    return static_cast<std::uint16_t>(
        std::lround(std::lerp(released_ua, full_service_ua, std::clamp(*demand, 0.0, 1.0))));
}

}  // namespace

std::uint32_t pulse_count(std::uint16_t high, std::uint16_t low) {
    return std::uint32_t{high} << 16U | low;
}

std::optional<double> brake_demand(std::uint16_t current_ua) {
    if (current_ua < released_ua - tolerance_ua || current_ua > full_service_ua + tolerance_ua) {
        return std::nullopt;
    }
    return std::clamp((current_ua - released_ua) / (full_service_ua - released_ua), 0.0, 1.0);
}

Reverser reverser(bool forward, bool reverse) {
    if (forward == reverse) {
        return Reverser::neutral;
    }
    return forward ? Reverser::forward : Reverser::reverse;
}

InputImage encode(const Inputs& inputs) {
    const supervision::CabContacts& cab = inputs.contacts;
    InputImage image;
    image.contacts[contact::cab_b] = cab.cab == sensors::Cab::b;
    image.contacts[contact::forward] = cab.reverser == Reverser::forward;
    image.contacts[contact::reverse] = cab.reverser == Reverser::reverse;
    image.contacts[contact::acknowledge] = cab.acknowledge;
    image.contacts[contact::isolated] = cab.isolated;
    image.contacts[contact::not_isolated] = !cab.isolated;
    image.contacts[contact::epv_held] = cab.epv_held;
    image.words[word::pulses_high] = static_cast<std::uint16_t>(inputs.pulses >> 16U);
    image.words[word::pulses_low] = static_cast<std::uint16_t>(inputs.pulses);
    image.words[word::brake_demand] = loop_current(cab.brake_demand);
    return image;
}

Inputs decode(const InputImage& image) {
    const ContactBits& closed = image.contacts;
    return {.pulses = pulse_count(image.words[word::pulses_high], image.words[word::pulses_low]),
            .contacts = {.cab = closed[contact::cab_b] ? sensors::Cab::b : sensors::Cab::a,
                         .reverser = reverser(closed[contact::forward], closed[contact::reverse]),
                         .acknowledge = closed[contact::acknowledge],
                         .isolated = closed[contact::isolated] && !closed[contact::not_isolated],
                         .epv_held = closed[contact::epv_held],
                         .brake_demand = brake_demand(image.words[word::brake_demand])}};
}

CoilBits encode(const supervision::Coils& coils) {
    CoilBits bits{};
    bits[coil::hold_epv] = coils.hold_epv;
    bits[coil::cut_traction] = coils.cut_traction;
    bits[coil::service_brake] = coils.service_brake;
    return bits;
}

supervision::Coils decode(const CoilBits& bits) {
    return {.hold_epv = bits[coil::hold_epv],
            .cut_traction = bits[coil::cut_traction],
            .service_brake = bits[coil::service_brake]};
}

}  // namespace railward::wiring
