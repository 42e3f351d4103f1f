#include "tools/simulator/rack/rack.hpp"

#include <algorithm>

namespace railward::simulator::station_a {
namespace {

using enum Relay;

struct Timing {
    Seconds pick_up;  ///< the longest lags
    Seconds drop;
    Seconds slow_release{};  ///< by design, before the lag
    Seconds slow_pick_up{};
};

/// Those of Y2IP, 1KS, 1Z and Y2SE were reported for a real rack, and their kin are given the same.
Timing timing_of(Relay relay) {
    switch (relay) {
        case XIP:
        case Y1IP:
        case Y2IP:
            return {0.2_s, 3_s, 0.3_s};
        case KSX1:
        case KSX2:
        case KS1:
        case IBKS:
            return {1_s, 0.7_s};
        case Z1:
        case IBZ:
            return {2.6_s, 1_s, 0.7_s};
        case XSD:
        case XSA:
        case Y1SE:
        case Y2SE:
            return {2.8_s, 0.5_s};
        case T:
            return {4_s, 4_s, 90_s, 90_s};
        case RT:
        case DA1:
        case IBDA:
            return {0.2_s, 0.2_s, 0.7_s};
        default:
            return {0.2_s, 0.2_s};
    }
}

using Feeds = std::array<bool, coil_count>;

void put(Feeds& feeds, Relay relay, bool is_fed) {
    feeds[static_cast<std::size_t>(relay)] = is_fed;
}

void wire_commands(const Rack& r, Feeds& feeds) {
    put(feeds, XIP, r[IBZ] ? !r[EX] && r[XB_A] : r[XIP]);
    put(feeds, Y1IP, r[Z1] ? !r[EX] && r[Y1B_A] : r[Y1IP]);
    put(feeds, Y2IP, r[Z1] ? !r[EX] && r[Y2B_A] : r[Y2IP]);
}

/// A route is asked for while the inner button is held, and then by its signal until the button is pulled.
bool is_asked(const Rack& r, Relay command, Relay inner, Relay pull, bool is_cleared) {
    return r[command] && (r[inner] || (is_cleared && !r[pull]));
}

void wire_proving(const Rack& r, Feeds& feeds) {
    const bool sections_clear = r[CMEL] && r[SI1] && r[IBC];
    const bool to_line_1 = r[KMP1] && r[EFY2];
    const bool entry = is_asked(r, XIP, XB_A, XB_T, r[XSD] || r[XSA]);
    const bool entry_1 = entry && to_line_1 && (r[Z2] || r[KMP24]) && r[EFY1] && !r[Y1IP];
    const bool entry_2 = entry && r[KMM1] && r[EFY2] && !r[Y2IP];
    const bool exit_1 = to_line_1 && is_asked(r, Y1IP, Y1B_A, Y1B_T, r[Y1SE]);
    const bool exit_2 = r[KMM1] && is_asked(r, Y2IP, Y2B_A, Y2B_T, r[Y2SE]);
    const bool proven = sections_clear && (entry_1 || entry_2 || (!r[XIP] && (exit_1 || exit_2)));
    put(feeds, KSX1, sections_clear && entry_1);
    put(feeds, KSX2, sections_clear && entry_2);
    put(feeds, KS1, proven);
    put(feeds, IBKS, proven);
}

void wire_train_following(const Rack& r, Feeds& feeds) {
    const bool from_line_2 = r[KMM1] && r[Y2IP] && (r[C2] || (!r[Y2SE] && r[P1]));
    const bool from_line_1 = r[KMP1] && r[Y1IP] && ((r[IC] && r[ZAIX]) || (!r[Y1SE] && r[P1]));
    const bool from_a_line = from_line_1 || from_line_2;
    const bool from_x = r[XIP] && (r[IAC] || !(r[XSD] || r[XSA]));
    put(feeds, P1,
        r[Z1] || (r[P1] && !r[KS1]) || (!r[SI1] && (r[IBZ] || (r[IBKS] && from_x) || from_a_line)));
    put(feeds, IBP,
        r[IBZ] || (r[IBP] && !r[IBKS]) || (!r[IBC] && (from_x || r[Z1] || (r[KS1] && from_a_line))));
}

void wire_locking(const Rack& r, Feeds& feeds) {
    const bool no_train =
        r[SI1] && r[IBC] && ((r[Y2IP] && r[C2]) || (r[Y1IP] && r[IC]) || (r[XIP] && r[IAC]));
    put(feeds, Z1, !r[KS1] && (r[Z1] || (r[SI1] && r[P1]) || no_train || r[DA1]));
    put(feeds, IBZ, !r[IBKS] && (r[IBZ] || (r[IBC] && r[IBP]) || no_train || r[IBDA]));
    put(feeds, EFX1, r[IBZ] || !(r[XIP] && r[KMP1]));
    put(feeds, EFX2, r[IBZ] || !(r[XIP] && r[KMM1]));
}

void wire_signals(const Rack& r, Feeds& feeds) {
    const bool locked = r[IBKS] && r[KS1] && !(r[IBDA] || r[IBZ] || r[DA1] || r[Z1]);
    const bool lit = (r[XB] && r[XFRA]) || (r[XFV1G] && (r[XSD] || (r[XSA] && r[XF2G])));
    const bool entry = locked && lit && r[XIP];
    put(feeds, XSD, entry && r[KMP1] && !r[Y1IP] && !r[EFX1] && r[KSX1] && r[IC]);
    put(feeds, XSA, entry && !r[KMP1] && !r[Y2IP] && !r[EFX2] && r[KSX2] && r[C2]);
    const bool exit = locked && !r[XIP] && r[IAC] && r[ISX];
    put(feeds, Y1SE, exit && r[KMP1] && r[Y1IP] && (r[Y1SE] || r[Y1B]));
    put(feeds, Y2SE, exit && !r[KMP1] && r[Y2IP] && (r[Y2SE] || r[Y2B]));
}

void wire_thermal_group(const Rack& r, Feeds& feeds) {
    const bool left_locked = !r[KS1] && !r[IBKS] && !(r[Z1] && r[IBZ]);
    put(feeds, RDA, left_locked && (r[RDA] || (r[BDA] && !r[T] && !r[RT])));
    put(feeds, T, r[RDA] && !r[RT]);
    put(feeds, RT, r[RDA] && (r[T] || r[RT]));
    put(feeds, AT, r[RDA] && r[RT] && !r[T]);
    put(feeds, DA1, r[AT] && !r[Z1]);
    put(feeds, IBDA, r[AT] && !r[IBZ]);
}

}  // namespace

Rack::Rack(Random random) : random_(random) {
    for (const Relay relay : {P1,   IBP, Z1,   IBZ,  EFX1,  EFX2, IAC,  IBC,  SI1, IC,   C2,
                              KMP1, ISX, CMEL, XFRA, XFV1G, XF2G, EFY1, EFY2, Z2,  KMP24}) {
        is_up_[index(relay)] = true;
    }
}

void Rack::step(Instant now) {
    now_ = now;
    Feeds feeds{};
    for (const auto wire : {wire_commands, wire_proving, wire_train_following, wire_locking, wire_signals,
                            wire_thermal_group}) {
        wire(*this, feeds);
    }
    for (std::size_t i = 0; i < feeds.size(); ++i) {
        feed(static_cast<Relay>(i), feeds[i]);
    }
}

void Rack::feed(Relay relay, bool is_fed) {
    Armature& armature = armatures_[index(relay)];
    if (is_fed == (*this)[relay]) {
        armature.wanted_since.reset();
    } else if (!armature.wanted_since) {
        const Timing timing = timing_of(relay);
        const Seconds longest = is_fed ? timing.pick_up : timing.drop;
        armature.wanted_since = now_ + (is_fed ? timing.slow_pick_up : timing.slow_release);
        armature.moves_at = *armature.wanted_since + random_.between(longest * 0.6, longest);
    } else if (now_ >= armature.moves_at && armature.sticks_up != (*this)[relay]) {
        set(relay, is_fed);
    }
}

void Rack::set(Relay relay, bool up) {
    if (up != (*this)[relay]) {
        is_up_[index(relay)] = up;
        armatures_[index(relay)].moved_at = now_;
        armatures_[index(relay)].wanted_since.reset();
    }
}

bool Rack::is_at_rest() const {
    const auto is_wanted = [](const Armature& armature) { return armature.wanted_since.has_value(); };
    return (*this)[Z1] && (*this)[IBZ] && std::ranges::none_of(armatures_, is_wanted);
}

}  // namespace railward::simulator::station_a
