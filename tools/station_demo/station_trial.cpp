#include "tools/station_demo/station_trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/base/clock.hpp"
#include "common/line_file/line_file.hpp"
#include "gateway/archive/archive.hpp"

namespace railward::demo {
namespace {

using namespace simulator::station_a;

/// As near and as slow as leaves time for the warning, so that the demo is short.
constexpr Metres starting_distance = 190_m;
constexpr Speed starting_speed = 20_kmh;
/// Those below belong to the lamps and the point.
constexpr std::uint16_t first_spare_contact = 64;

Trial station_trial() {
    const Line line = line_from_text(example_files().back().content, "station A's line");
    Trial trial =
        set_trial(line, {line.find_signal("X").value(), starting_distance, starting_speed}, light_engine());
    for (Signal& signal : trial.line.signals) {
        signal.unit = Trial::trackside;
    }
    return trial;
}

Rig::Places places_with_station() {
    const std::filesystem::path folder = new_folder();
    const std::filesystem::path station = folder / "station-a";
    create_directory(station);
    for (const EmbeddedFile& file : example_files()) {
        write_file(station / file.name, file.content);
    }
    write_file(station / "watch.json", R"({"version": 1, "station": "station.json", "bands": "bands.json",
 "udp": {"host": "127.0.0.1", "port": 0}}
)");
    return {.programs = programs_folder(),
            .folder = folder,
            .watches = {{trackside::WatchKind::interlocking, station / "watch.json"}}};
}

SignalState entry_aspect(const Rack& rack) {
    if (rack[Relay::XSA]) {
        return {Aspect::caution, 40_kmh};
    }
    return {rack[Relay::XSD] ? Aspect::clear : Aspect::stop};
}

PointPosition point_position(const Rack& rack) {
    if (rack[Relay::KMP1] == rack[Relay::KMM1]) {
        return PointPosition::no_end_position;
    }
    return rack[Relay::KMP1] ? PointPosition::left : PointPosition::right;
}

}  // namespace

StationTrial::StationTrial()
    : trial_(station_trial()),
      station_(example_station()),
      rig_(trial_, places_with_station()),
      commentary_(trial_),
      archive_(rig_.stage().archive_file(), gateway::archive_format(), store::Access::read),
      nodes_(static_cast<std::uint16_t>(std::stoi(rig_.stage().announced("trackside", "sensor port")))),
      rack_(*station_,
            {[this](std::string_view datagram) { nodes_.send(datagram); },
             [this](const Rack& rack, const std::vector<bool>& contacts, const std::string& deed) {
                 show(rack, contacts, deed);
             }},
            simulator::Random{1}) {
    rack_.attend([](Rack& rack, Signaller& signaller) {
        rack.set(Relay::IAC, false);
        rack.stick(stuck_relay, true);
        signaller.pause(2_s);
        signaller.set_route(Route::entry_to_1);
    });
}

void StationTrial::show(const Rack& rack, const std::vector<bool>& contacts, const std::string& deed) {
    simulator::LiveWorld& world = rig_.world();
    const Line& line = rig_.stage().line();
    world.set_spare_contacts(Trial::trackside, first_spare_contact,
                             {contacts.begin() + first_spare_contact, contacts.end()});
    world.show(trial_.signal, entry_aspect(rack));
    world.show(*line.find_signal("Y1"), {rack[Relay::Y1SE] ? Aspect::clear : Aspect::stop});
    world.show(*line.find_signal("Y2"), {rack[Relay::Y2SE] ? Aspect::clear : Aspect::stop});
    world.lay(*line.find_point("1"), point_position(rack));
    tell(rack, deed);
}

void StationTrial::tell(const Rack& rack, const std::string& deed) {
    const Seconds time = rig_.world().truth().time + simulator::run_in;
    const std::scoped_lock lock{mutex_};
    if (!deed.empty()) {
        remarks_.push_back({time, "The signaller " + deed});
    }
    for (std::size_t i = 0; told_ && i < coil_count; ++i) {
        if (const auto relay = static_cast<Relay>(i); rack[relay] != (*told_)[relay]) {
            const records::StationVariable& described =
                station_->description.variables[*station_->logic->find(name_of(relay))];
            remarks_.push_back({time, fmt::format("  {:<4} {:<9} ({})", described.name,
                                                  rack[relay] ? "picks up" : "drops", described.purpose)});
        }
    }
    if (const auto wanted = rack.wanted_since(stuck_relay); !stuck_at_ && wanted && steady_now() >= *wanted) {
        stuck_at_ = time;
        remarks_.push_back(
            {time, fmt::format("  {:<4} STICKS UP, though its coil is no longer fed", name_of(stuck_relay))});
    }
    told_ = rack;
}

std::optional<Seconds> StationTrial::stuck_at() const {
    const std::scoped_lock lock{mutex_};
    return stuck_at_;
}

std::vector<Remark> StationTrial::follow() {
    const simulator::Truth truth = rig_.world().truth();
    const bool was_over = commentary_.is_over();
    std::vector<Remark> remarks = commentary_.follow(rig_.new_events(), truth);
    for (Remark& remark : remarks) {
        remark.at += simulator::run_in;
    }
    if (commentary_.is_over() && !was_over) {
        rig_.world().drive([](simulator::Handles& handles) { handles = {.brake = 1}; });
    }
    store::Statement filed =
        archive_.query("SELECT equipment, subject, fault, sentence FROM alarms ORDER BY id LIMIT -1 OFFSET ?",
                       {alarms_.size()});
    while (filed.next()) {
        alarms_.push_back(
            {truth.time + simulator::run_in, filed.text(0), filed.text(1), filed.text(2), filed.text(3)});
        remarks.push_back({alarms_.back().at, "ALARM at the depot: " + alarms_.back().sentence});
    }
    const std::scoped_lock lock{mutex_};
    std::ranges::move(std::exchange(remarks_, {}), std::back_inserter(remarks));
    std::ranges::stable_sort(remarks, std::less{}, &Remark::at);
    return remarks;
}

}  // namespace railward::demo
