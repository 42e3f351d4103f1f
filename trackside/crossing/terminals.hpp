#pragma once

#include <span>

#include "trackside/crossing/inputs.hpp"
#include "trackside/crossing/spell.hpp"
#include "trackside/crossing/wiring.hpp"

namespace railward::crossing {

/// The I/O module's inputs by address. Each is empty when it could not be read.
struct Reading {
    const std::vector<bool>& contacts;
    std::span<const std::uint16_t> registers{};
};

/// Turns readings, with their bounce and their flashing, into the inputs of the logic.
class Terminals {
public:
    /// A contact counts once it has been closed for this long, and until it has not been for as long.
    static constexpr Seconds settling_time = 0.05_s;

    explicit Terminals(const Wiring& wiring) : contacts_(wiring.contacts.size()), inputs_(wiring.layout) {}

    static bool is_whole(const Wiring& wiring, const Reading& reading);

    /// The reading must be whole.
    const Inputs& read(Instant now, const Wiring& wiring, const Reading& reading);
    /// Whether the lamps, as last read, stand still in a way that no one lamp's fault explains. Never so if
    /// their contacts are not meant to flash.
    bool seem_frozen(const Wiring& wiring) const;

private:
    struct Debounced {
        Spell closed;
        std::optional<Instant> steady_at;
    };

    bool was_closed_within(Seconds time, Wiring::Wire wire) const;
    bool is_closed(Wiring::Wire wire) const { return was_closed_within(settling_time, wire); }
    bool is_closed(std::optional<Wiring::Wire> wire, bool if_not_wired = false) const;
    void read_tracks(const Wiring& wiring, const Reading& reading);
    void read_controls(const Wiring& wiring);
    void read_equipment(const Wiring& wiring);

    Instant now_;
    std::vector<Debounced> contacts_;
    bool is_pal_down_ = true;
    Inputs inputs_;
};

}  // namespace railward::crossing
