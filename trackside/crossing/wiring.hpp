#pragma once

#include "common/json/field.hpp"
#include "trackside/crossing/layout.hpp"

// How a working crossing is wired to the I/O module. docs/crossing.md describes the file.
namespace railward::crossing {

struct Contact {
    std::uint16_t input = 0;
    bool inverted = false;  ///< it opens when its name is true
};

/// The contacts that a crossing has one of. Each is closed when its name is true.
enum class Terminal : std::uint8_t {
    alarm,
    down,
    up,
    exit_down,
    exit_up,
    system_works,
    barrier_circuit_closed,
    insulated,
    mains_on,
    filaments_whole,
    crank_in,
    long_alarm,
    tk,
    kk,
    tr_on,
    tr_ei,
    pp,
    pp_ei,
    pal,
};
constexpr auto names_of(Terminal /*tag*/) {
    return names("alarm", "down", "up", "exit_down", "exit_up", "system_works", "barrier_circuit_closed",
                 "insulated", "mains_on", "filaments_whole", "crank_in", "long_alarm", "tk", "kk", "tr_on",
                 "tr_ei", "pp", "pp_ei", "pal");
}

struct Wiring {
    /// A place in `contacts`.
    using Wire = std::size_t;

    struct Point {
        std::string name;
        Wire left = 0;
        Wire right = 0;
    };
    struct RoadSignal {
        Wire red_1 = 0;
        Wire red_2 = 0;
        Wire white = 0;
    };

    std::string crossing;
    Layout layout{};
    Seconds lag = 1_s;
    bool lamps_flash = true;  ///< their contacts follow each flash

    std::vector<Contact> contacts{};
    std::vector<Wire> sections{};  ///< a track relay's contact, or a counted section's reset key
    std::vector<EachHand<std::uint16_t>> heads{};  ///< the input registers of each head's two counts
    std::vector<Point> points{};
    std::vector<RoadSignal> road_signals{};
    std::array<std::optional<Wire>, names_of(Terminal{}).size()> terminals{};

    std::optional<Wire> operator[](Terminal terminal) const {
        return terminals.at(static_cast<std::size_t>(terminal));
    }
};

Wiring read_wiring(const json::Field& file);

}  // namespace railward::crossing
