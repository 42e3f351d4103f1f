#include "tools/demo/rig.hpp"

#include "gateway/archive/archive.hpp"
#include "locomotive/program/settings.hpp"
#include "locomotive/train/train_file.hpp"
#include "tools/demo/sample_trips.hpp"
#include "tools/dispatch/settings.hpp"
#include "tools/simulator/relays/standard_wiring.hpp"

namespace railward::demo {
namespace {

using Path = std::filesystem::path;

constexpr const char* train_file = "train.json";

}  // namespace

Rig::Rig(const Trial& trial, const Places& places)
    : stage_(trial.line, Stage::Places{places.programs, places.folder}) {
    if (places.sample_trips) {
        add_sample_trips(stage_.archive_file(), stage_.folder() / "samples");
    }
    world_.emplace(stage_.line(), trial.train, simulator::Random{1});
    for (const Trial::Post& post : trial.signals) {
        world_->show(post.signal, {post.signal == trial.signal ? Aspect::stop : Aspect::clear});
    }
    for (const auto& [point, side] : trial.points) {
        world_->lay(point, lying(side));
    }

    if (places.open_gateways) {
        places.open_gateways(stage_);
    } else {
        stage_.open_depot();
    }
    start_trackside(places.watches);
    start_dispatcher();
    start_locomotive(trial.train.unit, places.cab_port);
    stage_.forget_keys();
}

Rig::~Rig() {
    // The last to close the trip log leaves it as one file, and only the unit may write to it.
    trip_.reset();
    stage_.stop_programs();
}

std::vector<recorder::Event> Rig::new_events() {
    std::vector<recorder::Event> events = trip_->new_events();
    for (recorder::Event& event : events) {
        event.at -= simulator::run_in;
    }
    return events;
}

std::optional<std::int64_t> Rig::uploaded_trip(Seconds up_to) const {
    const store::Database archive{stage_.archive_file(), gateway::archive_format(), store::Access::read};
    store::Statement row = archive.query("SELECT id FROM trips WHERE NOT simulated AND duration_ms >= ?",
                                         {(up_to + simulator::run_in).si() * 1000});
    return row.next() ? std::optional{row.integer(0)} : std::nullopt;
}

void Rig::start_trackside(const std::vector<trackside::WatchFile>& watches) {
    const Line& line = stage_.line();
    const std::string& unit = line[Trial::trackside].id;
    trackside::write_settings_file(
        settings_file(Program::trackside),
        {stage_.line_file().filename(), stage_.signing_key(unit), world_->trackside_module(Trial::trackside),
         stage_.admit(unit), simulator::standard_wiring(line, Trial::trackside), watches});
    stage_.start("trackside", "railward-trackside", {settings_file(Program::trackside).string()});
    stage_.announced("trackside", "unit");
}

void Rig::start_dispatcher() {
    const std::string& unit = stage_.line()[Trial::dispatcher].id;
    const Path file = settings_file(Program::dispatcher);
    dispatch::write_settings_file(file, {unit, stage_.line_file().filename(), stage_.signing_key(unit),
                                         "orders.json", stage_.admit(unit)});
    stage_.start("dispatcher", "railward", {"restrict", "serve", "--settings", file.string()});
    stage_.announced("dispatcher", "dispatcher");
}

void Rig::start_locomotive(const locomotive::UnitSettings& unit, std::uint16_t cab_port) {
    const locomotive::ProgramSettings settings{
        .unit = unit.id,
        .line = stage_.line_file().filename(),
        .train = train_file,
        .signing_key = stage_.signing_key(unit.id),
        .gateway = stage_.admit(unit.id),
        .gnss = gnss_port::TcpStream{simulator::loopback, world_->nmea_port()},
        .io_module = world_->locomotive_module(),
        .cab_page = {.port = cab_port},
        .installation = unit.installation,
        .supervision = unit.supervision,
        .trip_folder = stage_.folder(),
        .driver_id = "4052"};
    write_file(stage_.folder() / train_file, to_json(unit.train).pretty());
    write_file(settings_file(Program::locomotive), to_json(settings).pretty());
    stage_.start("locomotive", "railward-locomotive", {settings_file(Program::locomotive).string()});
    cab_url_ = stage_.announced("locomotive", "cab page");
    trip_log_ = stage_.announced("locomotive", "trip log");
    trip_.emplace(trip_log_);
}

}  // namespace railward::demo
