#include "tools/simulator/crossing/driven_crossing.hpp"

namespace railward::simulator {

using namespace crossing;

DrivenCrossing::DrivenCrossing(Layout layout) : inputs(layout), logic_(std::move(layout)) {
    exit.lowering_time = 7_s;
    for (SectionInput& section : inputs.sections) {
        section.clear = true;
    }
    inputs.equipment.road_signals.resize(2);
    // The second step finds the lamps as the first has switched them.
    for (int i = 0; i < 2; ++i) {
        sense();
        logic_.step(now_, inputs);
    }
}

void DrivenCrossing::step(Seconds elapsed) {
    now_ = now_ + elapsed;
    move(entry, outputs().entry, elapsed);
    move(exit, outputs().exit, elapsed);
    sense();
    logic_.step(now_, inputs);
}

Lights DrivenCrossing::lights() const {
    if (has(Failure::power) || outputs().lights == Lights::off) {
        return Lights::off;
    }
    if (has(Failure::alarm_relay) || has(Failure::stuck_alarm)) {
        return has(Failure::alarm_relay) ? Lights::white : Lights::red;
    }
    return outputs().lights;
}

void DrivenCrossing::move(Barrier& barrier, Drive drive, Seconds elapsed) const {
    if (has(Failure::barrier_drive)) {
        drive = Drive::none;
    }
    const Barrier::Forces forces{.motor_down = drive == Drive::down,
                                 .motor_up = drive == Drive::up || drive == Drive::half,
                                 .magnet = drive == Drive::up || drive == Drive::none};
    barrier.step(has(Failure::slow_barrier) ? elapsed / 2 : elapsed,
                 has(Failure::power) ? Barrier::Forces{} : forces);
}

void DrivenCrossing::sense() {
    const auto contacts = [](const Barrier& barrier) {
        return BarrierContacts{barrier.is_down(), barrier.is_past_60(), barrier.is_up()};
    };
    const bool is_red = lights() == Lights::red;
    const bool is_white = lights() == Lights::white;
    Equipment& equipment = inputs.equipment;
    equipment.alarming = is_red;
    equipment.entry = contacts(entry);
    equipment.exit = contacts(exit);
    equipment.road_signals[0] = {is_red && !has(Failure::red_1), is_red && !has(Failure::red_2),
                                 is_white && !has(Failure::white)};
    equipment.road_signals[1] = {is_red, is_red, is_white};
    equipment.system_works = !has(Failure::system) && !has(Failure::power);
    equipment.barrier_circuit_closed = !has(Failure::barrier_circuit);
    equipment.insulated = !has(Failure::insulation);
    equipment.mains_on = !has(Failure::mains);
    equipment.filaments_whole = !has(Failure::filament);
}

}  // namespace railward::simulator
