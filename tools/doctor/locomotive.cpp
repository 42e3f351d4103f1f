#include <algorithm>
#include <chrono>
#include <thread>

#include "common/base/clock.hpp"
#include "locomotive/program/settings.hpp"
#include "locomotive/train/train_file.hpp"
#include "locomotive/wiring/reader.hpp"
#include "tools/doctor/blanks.hpp"
#include "tools/doctor/bystanders.hpp"
#include "tools/doctor/checks.hpp"
#include "tools/doctor/module.hpp"
#include "tools/doctor/receiver.hpp"

namespace railward::doctor {
namespace {

using locomotive::ProgramSettings;
using namespace std::chrono_literals;

/// Well over the half second after which the module must drop its coils.
constexpr auto watchdog_wait = 1s;

bool is_epv_coil_on(const ProgramSettings& settings) {
    io::ModbusClient client{settings.io_module};
    const auto coil = client.read_coils(settings.wiring.hold_epv, 1);
    if (!coil) {
        refuse_module(settings.io_module, client.fault());
    }
    return coil->front();
}

/// A module that is wrongly set may feed its watchdog on reads too. So while the coil is on it is asked only
/// twice, with a silence between in which any watchdog acts.
void check_coil_is_off(const ProgramSettings& settings) {
    if (!is_epv_coil_on(settings)) {
        return;
    }
    std::this_thread::sleep_for(watchdog_wait);
    if (is_epv_coil_on(settings)) {
        refuse(
            "{}: the EPV coil stays on, though no unit runs here with these settings; unless another one "
            "drives it, set the module's watchdog to drop all coils after 0.5 s",
            describe(settings.io_module));
    }
}

void check_contacts(const Check& check, const ProgramSettings& settings) {
    const auto& wheel = settings.installation.wheel;
    io::ModbusClient client{settings.io_module};
    wiring::Reader reader{client, settings.wiring, wheel ? wheel->timing_error : Seconds::infinite()};
    std::optional<wiring::Reader::Reading> last;
    bool counts_in_time = false;
    // Contacts are known to disagree only after their change-over time.
    const Instant end = steady_now() + settings.wiring.change_over + settings.io_module.timeout;
    for (bool is_last = false; !is_last; std::this_thread::sleep_for(50ms)) {
        is_last = steady_now() > end;
        last = reader.read(false);
        if (!last) {
            refuse_module(settings.io_module, client.fault());
        }
        counts_in_time |= last->wheel.has_value();
    }
    const supervision::CabContacts& cab = last->contacts;
    check.say(Verdict::ok, "{} answers: cab {}, reverser {}", describe(settings.io_module),
              cab.cab == sensors::Cab::a ? "A" : "B", name_of(cab.reverser));
    for (const std::string_view name : last->disagreeing) {
        check.say(Verdict::fault,
                  "the front and back contacts of {} are both open or both closed; check their wires", name);
    }
    if (cab.epv_held && !cab.isolated && std::ranges::count(last->disagreeing, "epv_held") == 0) {
        check.say(
            Verdict::fault,
            "the EPV relay reads as picked up while its coil is off; it is welded, or epv_held is miswired");
    }
    if (cab.isolated) {
        check.say(Verdict::warning, "the isolation switch is on, so the unit cannot brake");
    }
    if (cab.acknowledge) {
        check.say(Verdict::warning, "the acknowledge button reads as pressed; check it and its wire");
    }
    if (wheel && settings.wiring.pulses && !counts_in_time) {
        check.say(Verdict::warning,
                  "it is too slow for its wheel counts to be used; raise installation.wheel.timing_error_s "
                  "to half its round trip");
    }
}

void check_reverser(const ProgramSettings& settings) {
    io::ModbusClient client{settings.io_module};
    const auto is_up = [&](const io::Contact& contact) {
        const auto input = client.read_inputs(contact.front, 1);
        return input && input->front() != contact.inverted;
    };
    if (is_up(settings.wiring.forward) && is_up(settings.wiring.reverse)) {
        refuse("the reverser reads as both forward and reverse, which counts as neutral; check both wires");
    }
}

void check_module(const Check& check, const ProgramSettings& settings) {
    if (!is_taken(check, settings.io_module)) {
        check_coil_is_off(settings);
        check_contacts(check, settings);
        check_reverser(settings);
    }
}

void check_train(const Check& check, const ProgramSettings& settings) {
    const bool is_read = check.attempt([&] {
        const TrainData train = read_train_file(settings.train);
        check_equipment(settings, train);
        check.say(Verdict::ok, "{}: {:.0f} m long, up to {:.0f} km/h", train.name, train.length.si(),
                  to_kmh(train.max_speed));
    });
    if (!is_read) {
        name_blanks(check, settings.train);
    }
}

}  // namespace

void examine_locomotive(const Patient& patient) {
    const ProgramSettings settings = locomotive::read_program_settings(patient.settings);
    patient.check("settings").say(Verdict::ok, "locomotive {}", settings.unit);
    check_train(patient.check("train"), settings);
    const Path received = settings.trip_folder / "received";
    const std::optional<Line> line = check_line(patient, settings.line, received);
    check_signing_key(patient, settings.signing_key, line, settings.unit, Role::train);
    check_folder(patient, settings.trip_folder);
    check_port(patient, "the cab page", settings.cab_page.address, settings.cab_page.port);
    if (const Check check = patient.check("io"); !patient.is_using_devices(check)) {
        check.attempt([&] { check_module(check, settings); });
    }
    if (const Check check = patient.check("gnss"); !patient.is_using_devices(check)) {
        check.attempt([&] { check_receiver(check, settings.gnss); });
    }
    check_link(patient, settings.gateway, {settings.unit, link::Role::train}, received);
}

}  // namespace railward::doctor
