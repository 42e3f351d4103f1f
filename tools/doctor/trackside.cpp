#include <set>

#include "common/crypto/ed25519.hpp"
#include "tools/doctor/blanks.hpp"
#include "tools/doctor/broker.hpp"
#include "tools/doctor/bystanders.hpp"
#include "tools/doctor/checks.hpp"
#include "tools/doctor/relay_room.hpp"
#include "trackside/aspects/lamp_failure.hpp"
#include "trackside/circuit_watch/circuit_watch.hpp"
#include "trackside/crossing/crossing_watch.hpp"
#include "trackside/frame/frame_watch.hpp"
#include "trackside/relay_watch/relay_watch.hpp"

namespace railward::doctor {
namespace {

using namespace trackside;

template <class Item>
void append(std::vector<Item>& to, const std::vector<Item>& more) {
    to.insert(to.end(), more.begin(), more.end());
}

/// What all of a unit's watches read and report.
class WatchList {
public:
    WatchList(const Patient& patient, const Site& site) : patient_(&patient), site_(&site) {}

    /// False if its file is refused.
    bool add(const WatchFile& watch) {
        const Check check = patient_->check("watch");
        if (!check.attempt([&] { read(watch.kind, json::Field::read(watch.file)); })) {
            name_blanks(check, watch.file);
            return false;
        }
        check.say(Verdict::ok, "{} fits the line", watch.file.string());
        return true;
    }

    WatchedInputs inputs;
    Charge charge;
    std::vector<relays::MqttSettings> brokers;

private:
    // The first two kinds are not made, since they would take the unit's datagrams and samples.
    void read(WatchKind kind, const json::Field& file) {
        switch (kind) {
            case WatchKind::interlocking:
                append(inputs.contacts, relays::inputs_of_watch(file, *site_));
                if (const auto broker = relays::read_node_settings(file).mqtt) {
                    brokers.push_back(*broker);
                }
                break;
            case WatchKind::track_circuit:
                append(inputs.contacts, circuit::inputs_of_watch(file, *site_));
                break;
            case WatchKind::frame:
                note(*frame::make_watch(file, *site_));
                break;
            case WatchKind::crossing:
                note(*crossing::make_crossing_watch(file, *site_));
                break;
        }
    }

    void note(const Watch& watch) {
        append(inputs.contacts, watch.inputs());
        for (const Input address : watch.registers()) {
            inputs.registers.include(address);
        }
        const Charge its = watch.charge();
        append(charge.signals, its.signals);
        append(charge.points, its.points);
        append(charge.crossings, its.crossings);
    }

    const Patient* patient_;
    const Site* site_;
};

void check_wiring(const Check& check, const Line& line, const UnitSettings& unit, const Charge& delegated) {
    const auto unused = crypto::SigningKey::generate();
    const TracksideUnit made{line, {}, unit, unused, {}, delegated};
    const TracksideState& state = made.state();
    check.say(Verdict::ok, "all that the line gives it is wired (signals: {}, points: {}, crossings: {})",
              state.signals.size(), state.points.size(), state.crossings.size());
    std::set<std::string> checked;
    for (const SignalWiring& signal : unit.signals) {
        if (checked.insert(signal.table->name).second) {
            for (const std::string& warning : unsafe_lamp_failures(*signal.table)) {
                check.say(Verdict::warning, "{}", warning);
            }
        }
    }
}

void check_equipment(const Patient& patient, const ProgramSettings& settings, const Line& line,
                     UnitIndex unit) {
    const Site site{line, unit, settings.records_folder, settings.io};
    WatchList watches{patient, site};
    bool are_read = true;
    for (const WatchFile& watch : settings.watches) {
        are_read &= watches.add(watch);
    }
    const Check module = patient.check("io");
    if (!are_read) {
        module.say(Verdict::skipped, "it waits until every watch can be read");
        return;
    }
    const Check wiring = patient.check("wiring");
    wiring.attempt([&] { check_wiring(wiring, line, settings.unit, watches.charge); });
    if (!patient.is_using_devices(module) && !is_taken(module, settings.io)) {
        module.attempt([&] { check_relay_room(module, settings, watches.inputs); });
    }
    for (const relays::MqttSettings& broker : watches.brokers) {
        check_broker(patient.check("mqtt"), broker);
    }
}

}  // namespace

void examine_trackside(const Patient& patient) {
    const ProgramSettings settings = read_settings_file(patient.settings);
    const std::string& id = settings.unit.id;
    patient.check("settings").say(Verdict::ok, "trackside unit {}", id);
    const Path received = settings.records_folder / "received";
    const std::optional<Line> line = check_line(patient, settings.line, received);
    check_signing_key(patient, settings.key, line, id, Role::trackside);
    check_folder(patient, settings.records_folder);
    if (const auto unit = line ? line->find_unit(id) : std::nullopt) {
        check_equipment(patient, settings, *line, *unit);
    } else {
        patient.check("io").say(Verdict::skipped, "it waits until the line lists this unit");
    }
    check_link(patient, settings.gateway, {id, link::Role::trackside}, received);
}

}  // namespace railward::doctor
