#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "common/base/names.hpp"
#include "common/units/instant.hpp"
#include "tools/simulator/random/random.hpp"

// The relay rack of station A. Its circuits are wired here, apart from the Structured Text and the ladder
// engine, so that it can prove them wrong.
namespace railward::simulator::station_a {

// clang-format off
/// A name's leading number is moved to its end.
enum class Relay : std::uint8_t {
    // Those that have a coil in the rack
    XIP, Y1IP, Y2IP, KSX1, KSX2, KS1, IBKS, P1, IBP, Z1, IBZ, EFX1, EFX2, XSD, XSA, Y1SE, Y2SE,
    RDA, T, RT, AT, DA1, IBDA,
    // Buttons
    XB_A, XB, XB_T, Y1B_A, Y1B, Y1B_T, Y2B_A, Y2B, Y2B_T, BDA,
    // From the field and the Y end
    IAC, IBC, SI1, IC, C2, KMP1, KMM1, EX, ZAIX, ISX, CMEL, XFRA, XFV1G, XF2G, EFY1, EFY2, Z2, KMP24,
};
constexpr auto names_of(Relay /*tag*/) {
    return names(
        "XIP", "Y1IP", "Y2IP", "1KSX", "2KSX", "1KS", "IBKS", "1P", "IBP", "1Z", "IBZ", "1EFX", "2EFX", "XSD",
        "XSA", "Y1SE", "Y2SE", "RDA", "T", "RT", "A_T", "1DA", "IBDA",
        "XB_A", "XB", "XB_T", "Y1B_A", "Y1B", "Y1B_T", "Y2B_A", "Y2B", "Y2B_T", "BDA",
        "IAC", "IBC", "1SI", "IC", "2C", "1KMP", "1KMM", "EX", "ZAIX", "ISX", "CMEL", "XFRA", "XFV1G", "XF2G",
        "1EFY", "2EFY", "2Z", "24KMP");
}
// clang-format on

inline constexpr std::size_t coil_count = static_cast<std::size_t>(Relay::XB_A);
inline constexpr std::size_t relay_count = names_of(Relay{}).size();

/// A relay moves only if its feed has stood for its lag, which is drawn anew each time from 60 to 100 % of
/// the longest. Its contacts feed the others, so a fault spreads as it would in copper.
class Rack {
public:
    /// At rest, with point 1 set for line 1.
    explicit Rack(Random random);

    /// Call it every 10 ms.
    void step(Instant now);

    bool operator[](Relay relay) const { return is_up_[index(relay)]; }
    Instant moved_at(Relay relay) const { return armatures_[index(relay)].moved_at; }
    /// Since when its feed, and its slow release if it has one, have wanted it to move.
    std::optional<Instant> wanted_since(Relay relay) const { return armatures_[index(relay)].wanted_since; }
    bool is_at_rest() const;

    /// Works a button or a field relay. Any other relay jumps there, and then obeys its coil again.
    void set(Relay relay, bool up);
    /// Once it is in that state, it stays there.
    void stick(Relay relay, bool up) { armatures_[index(relay)].sticks_up = up; }
    void mend(Relay relay) { armatures_[index(relay)].sticks_up.reset(); }

private:
    struct Armature {
        Instant moved_at{};
        std::optional<Instant> wanted_since;
        Instant moves_at;
        std::optional<bool> sticks_up;
    };

    static constexpr std::size_t index(Relay relay) { return static_cast<std::size_t>(relay); }
    void feed(Relay relay, bool is_fed);

    Random random_;
    Instant now_;
    std::array<bool, relay_count> is_up_{};
    std::array<Armature, relay_count> armatures_{};
};

}  // namespace railward::simulator::station_a
