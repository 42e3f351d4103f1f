#include "tools/simulator/crossing/diagram.hpp"

namespace railward::simulator {
namespace {

using enum PartKind;

// clang-format off
constexpr auto circuits = std::to_array<CircuitText>({
    {"B24", device, "Supply", "24 V busbar", "F0"},
    {"MR", coil, "Supply", "Mains present", "F1 ~mains"},

    {"AT", coil, "Tracks", "Approach A clear", "F2 rails_a+ ~track_a", 0.4_s, 0.1_s},
    {"RT", coil, "Tracks", "Road section clear", "F2 rails_road+ ~track_road", 0.4_s, 0.1_s},
    {"BT", coil, "Tracks", "Approach B clear", "F2 rails_b+ ~track_b", 0.4_s, 0.1_s},
    {"WN", coil, "Tracks", "Point set for the road", "F2 point normal+ ~point"},
    {"WR", coil, "Tracks", "Point set for the siding", "F2 point reverse+ ~point"},

    {"KR", coil, "Controls", "Out of use", "F3 kk+"},
    {"PR", coil, "Controls", "Approaches cut out", "F3 (pp+ | PR+) pp_ei-"},
    {"TR", coil, "Controls", "Started at the trackside", "F3 (tr_on+ | TR+ tr_ei-)"},

    {"AP", coil, "Sequence", "Nothing counts in A", "F3 (AT+ | WR+ | PR+)"},
    {"BP", coil, "Sequence", "Nothing counts in B", "F3 (BT+ | PR+)"},
    {"SA", coil, "Sequence", "Train departs into A", "F3 SB- (RT- BT- | SA+ AT- | SA+ RT-)", 0.05_s, 0.5_s},
    {"SB", coil, "Sequence", "Train departs into B", "F3 SA- (RT- AT- WR- | SB+ BT- | SB+ RT-)", 0.05_s, 0.5_s},
    {"NA", coil, "Sequence", "No train approaches", "F3 (AP+ | SA+) (BP+ | SB+)"},
    {"HR", coil, "Sequence", "Alarm held", "F3 RT+ PR- (NA- | HR+ HT-)"},
    {"HT", coil, "Sequence", "Hold timer, 40 s", "F3 HR+ NA+", 40_s},
    {"XR", coil, "Sequence", "No alarm", "F3 (NA+ RT+ HR- TR- tk- LR- | KR+)"},
    {"LT", coil, "Sequence", "Long alarm timer, 10 min", "F3 KR- pal- (AP- RT+ | BP- RT+ | RT- AP+ BP+)", 600_s},
    {"LR", coil, "Sequence", "Long alarm", "F3 pal- (LT+ | LR+)"},
    {"PT", coil, "Sequence", "Pre-alarm timer, 10 s", "F3 XR- LR-", 10_s},

    {"DR", coil, "Barriers", "Lower", "F4 PT+"},
    {"UR", coil, "Barriers", "Raise", "F4 DR-"},
    {"HM", device, "Barriers", "Holding magnets", "F4 DR- LR- ~magnets"},
    {"M1D", motor, "Barriers", "Motor 1, down", "F4 DR+ crank- ~motor_1 down_1-"},
    {"M1U", motor, "Barriers", "Motor 1, up", "F4 UR+ crank- ~motor_1 up_1-"},
    {"M2D", motor, "Barriers", "Motor 2, down", "F4 DR+ crank- ~motor_2 down_2-"},
    {"M2U", motor, "Barriers", "Motor 2, up", "F4 UR+ crank- ~motor_2 up_2-"},
    {"UP", coil, "Barriers", "Barriers at 90°", "F8 up_1+ up_2+ ~positions"},
    {"HI", coil, "Barriers", "Barriers above 60°", "F8 high_1+ high_2+ ~positions"},
    {"DN", coil, "Barriers", "Barriers at 0°", "F8 down_1+ down_2+ ~positions"},

    {"ER", coil, "Lights and bells", "White, not red", "F3 XR+ HI+"},
    {"FL", coil, "Lights and bells", "Flasher runs", "F9"},
    {"R1A", lamp, "Lights and bells", "Signal 1, left red", "F5 KR- ER- FL+ ~reds_1"},
    {"R1B", lamp, "Lights and bells", "Signal 1, right red", "F5 KR- ER- FL+ ~reds_1"},
    {"W1", lamp, "Lights and bells", "Signal 1, white", "F5 KR- ER+ FL+ ~white_1"},
    {"R2A", lamp, "Lights and bells", "Signal 2, left red", "F6 KR- ER- FL+ ~reds_2"},
    {"R2B", lamp, "Lights and bells", "Signal 2, right red", "F6 KR- ER- FL+ ~reds_2"},
    {"W2", lamp, "Lights and bells", "Signal 2, white", "F6 KR- ER+ FL+ ~white_2"},
    {"BL", lamp, "Lights and bells", "Barrier lamps", "F7 KR- HI- FL+ ~booms"},
    {"BE", device, "Lights and bells", "Bells", "F7 KR- XR- RT+ ~bells"},

    {"BS", coil, "Supervision", "Booms whole", "F8 ~supervision boom_1 boom_2"},
    {"EL", coil, "Supervision", "No earth leak", "F8 leak-"},
    {"FS", coil, "Supervision", "Filaments whole", "F8 filament_1 filament_2"},
    {"SY", coil, "Supervision", "System works", "F3 FL+"},
});

constexpr auto parts = std::to_array<PartText>({
    {"F0", fuse, "F0", "Battery fuse F0"},
    {"F1", fuse, "F1", "Mains fuse F1"},
    {"F2", fuse, "F2", "Track fuse F2"},
    {"F3", fuse, "F3", "Control fuse F3"},
    {"F4", fuse, "F4", "Barrier fuse F4"},
    {"F5", fuse, "F5", "Fuse F5 of signal 1"},
    {"F6", fuse, "F6", "Fuse F6 of signal 2"},
    {"F7", fuse, "F7", "Bell and boom lamp fuse F7"},
    {"F8", fuse, "F8", "Supervision fuse F8"},
    {"F9", fuse, "F9", "Flasher fuse F9"},

    {"~mains", cable, "Cable", "Mains cable"},
    {"~track_a", cable, "Cable", "Cable of track circuit A"},
    {"~track_road", cable, "Cable", "Cable of the road's track circuit"},
    {"~track_b", cable, "Cable", "Cable of track circuit B"},
    {"~point", cable, "Cable", "Cable of the point"},
    {"~magnets", cable, "Cable", "Cable of the holding magnets"},
    {"~motor_1", cable, "Cable", "Cable of motor 1"},
    {"~motor_2", cable, "Cable", "Cable of motor 2"},
    {"~positions", cable, "Cable", "Cable of the barrier contacts"},
    {"~reds_1", cable, "Cable", "Cable of signal 1's reds"},
    {"~white_1", cable, "Cable", "Cable of signal 1's white"},
    {"~reds_2", cable, "Cable", "Cable of signal 2's reds"},
    {"~white_2", cable, "Cable", "Cable of signal 2's white"},
    {"~booms", cable, "Cable", "Cable of the barrier lamps"},
    {"~bells", cable, "Cable", "Cable of the bells"},
    {"~supervision", cable, "Cable", "Cable of the barrier supervision"},

    {"point", link, "Lock", "Lock of the point"},
    {"boom_1", link, "Boom 1", "Wire along boom 1"},
    {"boom_2", link, "Boom 2", "Wire along boom 2"},
    {"filament_1", link, "Signal 1", "Main filaments of signal 1"},
    {"filament_2", link, "Signal 2", "Main filaments of signal 2"},

    {"rails_a", front, "Rails", "Rails of approach A"},
    {"rails_road", front, "Rails", "Rails of the road section"},
    {"rails_b", front, "Rails", "Rails of approach B"},
    {"normal", front, "Road", "Point detector"},
    {"reverse", front, "Siding", "Point detector"},
    {"tk", front, "TK", "TK switch"},
    {"kk", front, "KK", "KK switch"},
    {"tr_on", front, "TR ON", "TR ON button"},
    {"tr_ei", front, "TR EI", "TR EI button"},
    {"pp", front, "PP", "PP button"},
    {"pp_ei", front, "PP EI", "PP EI button"},
    {"pal", front, "PAL", "PAL button"},
    {"crank", front, "Crank", "Hand crank contact"},
    {"leak", front, "Leak", "Earth leak detector"},
    {"down_1", front, "1 at 0°", "Barrier 1's contact at 0°"},
    {"high_1", front, "1 > 60°", "Barrier 1's contact above 60°"},
    {"up_1", front, "1 at 90°", "Barrier 1's contact at 90°"},
    {"down_2", front, "2 at 0°", "Barrier 2's contact at 0°"},
    {"high_2", front, "2 > 60°", "Barrier 2's contact above 60°"},
    {"up_2", front, "2 at 90°", "Barrier 2's contact at 90°"},
});

constexpr auto breakdowns = std::to_array<Breakdown>({
    {"deaf_approach", "Welded track relay contact", "AP:AT", Defect::welded, "reliability"},
    {"no_lowering", "Dirty pre-alarm timer contact", "DR:PT", Defect::open, "reliability"},
    {"system_contact", "Dirty flasher contact", "SY:FL", Defect::open, "system"},
    {"no_power", "Blown battery fuse", "F0", Defect::open, "system"},
    {"broken_boom", "Broken boom 2", "boom_2", Defect::open, "barrier"},
    {"supervision_cable", "Cut supervision cable", "~supervision", Defect::open, "barrier"},
    {"earthed_bells", "Bell cable on earth", "~bells", Defect::earthed, "earthing"},
    {"earthed_motor", "Motor cable on earth", "~motor_1", Defect::earthed, "earthing"},
    {"track_cable", "Cut cable of track circuit B", "~track_b", Defect::open, "long_alarm"},
    {"road_relay", "Burnt road track relay", "RT", Defect::open, "long_alarm"},
    {"motor_contact", "Dirty contact before motor 2", "M2D:DR", Defect::open, "barrier_position"},
    {"stiff_barrier", "Stiff barrier 1", "M1D", Defect::stiff, "barrier_position"},
    {"position_contact", "Bent 0° contact", "DN:down_1", Defect::open, "barrier_position"},
    {"red_cable", "Cut cable of signal 1's reds", "~reds_1", Defect::open, "road_signal"},
    {"signal_fuse", "Blown fuse of signal 2", "F6", Defect::open, "road_signal"},
    {"mains_fuse", "Blown mains fuse", "F1", Defect::open, "low_voltage"},
    {"red_lamp", "One red lamp out", "R2B", Defect::open, "lamp"},
    {"white_lamp", "White lamp out", "W1", Defect::open, "lamp"},
    {"filament", "Main filament gone", "filament_2", Defect::open, "lamp"},
    {"tk_contact", "Dirty TK contact", "XR:tk", Defect::open, "operation"},
    {"repeater_contact", "Dirty track relay contact", "BP:BT", Defect::open, "operation"},
    {"point_lock", "Point does not lock", "point", Defect::open, "point"},
    {"silent_bells", "Dirty bell contact", "BE:XR", Defect::open, ""},
});
// clang-format on

}  // namespace

const Diagram& crossing_diagram() {
    static const Diagram diagram{circuits, parts};
    return diagram;
}

std::span<const Breakdown> crossing_breakdowns() {
    return breakdowns;
}

}  // namespace railward::simulator
