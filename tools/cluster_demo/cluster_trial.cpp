#include "tools/cluster_demo/cluster_trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace railward::demo {
namespace {

namespace fs = std::filesystem;
using recorder::EventKind;

constexpr Metres distance_at_time_zero = 560_m;
constexpr Speed train_speed = 60_kmh;
/// In the loop, where the train does not go.
constexpr const char* busy_signal = "N2";
constexpr Seconds change_period = 1.5_s;
/// Those below belong to the lamps and the points.
constexpr std::uint16_t first_reed = 64;
constexpr std::uint16_t first_relay_contact = first_reed + 2;

Trial cluster_trial() {
    const Line line = example_line();
    Trial trial =
        set_trial(line, {line.find_signal("N").value(), distance_at_time_zero, train_speed}, freight_train());
    trial.line.signals[slot(line.find_signal(busy_signal).value())].unit = Trial::trackside;
    return trial;
}

/// Of one lever. Its unit raises an alarm while both its reed switches are closed.
trackside::WatchFile lever_frame_in(const fs::path& folder) {
    write_file(folder / "locking.csv",
               "lever,kind,name,released_by,locks_normal,locks_both_ways,when\n"
               "1,points,siding,,,,\n");
    write_file(folder / "frame.json",
               fmt::format(R"({{"version": 1, "name": "West box", "locking": "locking.csv",
 "levers": [{{"lever": 1, "normal": {}, "reversed": {}}}]}}
)",
                           first_reed, first_reed + 1));
    return {trackside::WatchKind::frame, folder / "frame.json"};
}

/// Of one button, and the relay that it feeds.
trackside::WatchFile interlocking_in(const fs::path& folder) {
    write_file(folder / "logic.st",
               "VAR_GLOBAL\n    N2B, N2R : BOOL;\nEND_VAR\nPROGRAM Loop\n    N2R := N2B;\nEND_PROGRAM\n");
    write_file(folder / "station.json", fmt::format(R"({{"version": 1, "name": "West", "logic": ["logic.st"],
 "buttons": [{{"name": "N2B", "contact": {}}}],
 "relays": [{{"name": "N2R", "contact": {}, "pick_up_ms": 1000, "drop_ms": 1000}}]}}
)",
                                                    first_relay_contact, first_relay_contact + 1));
    write_file(folder / "watch.json", "{\"version\": 1, \"station\": \"station.json\"}\n");
    return {trackside::WatchKind::interlocking, folder / "watch.json"};
}

Server gateway_preferred_by(link::Role role) {
    return role == link::Role::train ? Server::gateway_1 : Server::gateway_2;
}

bool has(std::map<std::string, std::int64_t>& metrics, link::Role role) {
    return metrics[fmt::format(R"(link_units{{role="{}"}})", name_of(role))] > 0;
}

}  // namespace

ClusterTrial::ClusterTrial(const fs::path& programs, const fs::path& folder, Server second_node)
    : trial_(cluster_trial()),
      rig_(trial_, {.programs = programs,
                    .folder = folder,
                    .watches = {lever_frame_in(folder), interlocking_in(folder)},
                    .open_gateways = [&](Stage& stage) { open_gateways(stage, programs, second_node); }}) {
    rig_.world().show(trial_.signal, {Aspect::clear});
    rig_.world().set_spare_contacts(Trial::trackside, first_reed, {true, false});
    rig_.world().set_spare_contacts(Trial::trackside, first_relay_contact, {false, false});
}

void ClusterTrial::open_gateways(Stage& stage, const fs::path& programs, Server second_node) {
    cluster_.emplace(LocalCluster::Plan{
        programs,
        stage.folder(),
        [&](const std::string& name, const fs::path& into) { return stage.certify_gateway(name, into); },
        {Server::nats_1, second_node},
        [&](Server /*either*/, gateway::ProgramSettings& settings) {
            settings.lines = {stage.line_file().filename()};
        }});
    stage.route_units([this](const link::Identity& unit, link::ClientSettings& settings) {
        const Server first = gateway_preferred_by(unit.role);
        const Server second = first == Server::gateway_1 ? Server::gateway_2 : Server::gateway_1;
        settings.port = cluster_->port(first);
        settings.bearer = {.name = "LTE", .age_limit = age_limit};
        settings.fallbacks = {{settings.host, cluster_->port(second), settings.bearer}};
    });
}

std::vector<Remark> ClusterTrial::follow() {
    const Seconds now = time();
    work_trackside(now);
    std::vector<Remark> remarks;
    for (const recorder::Event& event : rig_.new_events()) {
        hear(event, remarks);
    }
    std::vector<std::string> facts = survey();
    for (const std::string& fact : facts) {
        if (std::ranges::count(last_survey_, fact) == 0) {
            remarks.push_back({now, fact});
        }
    }
    last_survey_ = std::move(facts);
    return remarks;
}

void ClusterTrial::work_trackside(Seconds now) {
    if (!trip_blocks_ && now - last_change_ >= change_period) {
        last_change_ = now;
        is_changed_ = !is_changed_;
        rig_.world().show(rig_.stage().line().find_signal(busy_signal).value(),
                          {is_changed_ ? Aspect::clear : Aspect::stop});
        rig_.world().set_spare_contacts(Trial::trackside, first_reed, {true, is_changed_});
        rig_.world().set_spare_contacts(Trial::trackside, first_relay_contact, {is_changed_, is_changed_});
    }
}

void ClusterTrial::hear(const recorder::Event& event, std::vector<Remark>& remarks) {
    const bool is_clear = event.kind == EventKind::aspect && event.state == name_of(Aspect::clear);
    has_seen_clear_ |= is_clear;
    const bool is_lapse = has_seen_clear_ && event.kind == EventKind::aspect && !is_clear;
    // The train is carried in at speed, which is too fast for a unit that has yet to find its place.
    const bool is_warning =
        has_seen_clear_ && (event.kind == EventKind::warning || event.kind == EventKind::overspeed);
    const bool is_brake = event.kind == EventKind::service_brake || event.kind == EventKind::emergency_brake;
    upsets_.lapses += is_lapse ? 1 : 0;
    upsets_.warnings += is_warning ? 1 : 0;
    upsets_.brakes += is_brake ? 1 : 0;
    if (is_clear || is_lapse || is_warning || is_brake) {
        remarks.push_back({event.at + simulator::run_in, "In the cab: " + event.sentence});
    }
}

/// What holds now, by the gateways' own metrics.
std::vector<std::string> ClusterTrial::survey() const {
    std::vector<std::string> facts;
    for (const Server gateway : gateways) {
        if (const std::optional<Server> node = cluster_->node_of(gateway)) {
            facts.push_back(fmt::format("{} is joined to {}", name_of(gateway), name_of(*node)));
        }
        auto metrics = cluster_->metrics(gateway);
        for (const auto& [role, who] : {std::pair{link::Role::trackside, "The trackside unit"},
                                        std::pair{link::Role::dispatcher, "The dispatcher"},
                                        std::pair{link::Role::train, "The train"}}) {
            if (has(metrics, role)) {
                facts.push_back(fmt::format("{} works through {}", who, name_of(gateway)));
            }
        }
        if (const auto waiting = metrics[R"(cluster_changes_in_transit{depot="gateway-1"})"]; waiting > 2) {
            facts.push_back(fmt::format("{} holds changes on its disk for the depot", name_of(gateway)));
        }
    }
    return facts;
}

bool ClusterTrial::is_as_at_first() const {
    return cluster_->is_whole() &&
           std::ranges::all_of(std::array{link::Role::trackside, link::Role::train}, [this](link::Role role) {
               auto metrics = cluster_->metrics(gateway_preferred_by(role));
               return has(metrics, role);
           });
}

Books ClusterTrial::books() {
    const fs::path& folder = rig_.stage().folder();
    return {cluster_->file(Server::gateway_1, "sqlite"), rig_.trip_log(),
            folder / "trackside.records/outbox.sqlite", folder / "trackside.log", busy_signal};
}

void ClusterTrial::close_books() {
    trip_blocks_ = count_trip_blocks(books());
}

std::optional<Reckoning> ClusterTrial::reckoning() {
    if (!trip_blocks_ || time() - last_change_ < change_period) {
        return std::nullopt;
    }
    return reckon(books(), *trip_blocks_);
}

}  // namespace railward::demo
