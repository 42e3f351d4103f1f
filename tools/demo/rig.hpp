#pragma once

#include <filesystem>

#include "locomotive/recorder/trip_reader.hpp"
#include "tools/demo/trial.hpp"
#include "tools/simulator/live/live_world.hpp"
#include "tools/stage/stage.hpp"
#include "trackside/program/settings_file.hpp"

namespace railward::demo {

/// In the order in which they are started.
enum class Program : std::uint8_t { gateway, trackside, dispatcher, locomotive };
constexpr auto names_of(Program /*tag*/) {
    return names("gateway", "trackside", "dispatcher", "locomotive");
}

/// A trial's live world, with the real programs running in it. They end with the rig, or with the thread that
/// made it.
class Rig {
public:
    struct Places {
        std::filesystem::path programs;
        /// An empty one, which gets each program's settings and messages, and the trip log. Keys lie there
        /// only until the programs have read them.
        std::filesystem::path folder;
        std::uint16_t cab_port = 0;                   ///< 0 takes a free one
        std::vector<trackside::WatchFile> watches{};  ///< for the trackside unit
        bool sample_trips = false;                    ///< the depot begins with some simulated ones
        /// In place of the stage's own gateway, with `Stage::route_units`.
        std::function<void(Stage&)> open_gateways{};
    };

    /// Returns once every program is up, as the run-in begins.
    Rig(const Trial& trial, const Places& places);
    Rig(const Rig&) = delete;
    Rig& operator=(const Rig&) = delete;
    ~Rig();

    simulator::LiveWorld& world() { return *world_; }
    process::Child& operator[](Program program) { return stage_[name_of(program)]; }
    std::filesystem::path settings_file(Program program) const {
        return stage_.settings_file(name_of(program));
    }
    Stage& stage() { return stage_; }

    const std::string& cab_url() const { return cab_url_; }
    std::uint16_t cab_port() const { return port_of(cab_url_); }
    const std::filesystem::path& trip_log() const { return trip_log_; }

    /// Those that the locomotive unit has stored since the last call, with times from the trial's time zero.
    std::vector<recorder::Event> new_events();
    /// The depot's number for the locomotive's trip, once it has been uploaded up to that time of the trial.
    std::optional<std::int64_t> uploaded_trip(Seconds up_to) const;
    /// For a person, if a program has ended.
    std::optional<std::string> failure() { return stage_.failure(); }

private:
    void start_trackside(const std::vector<trackside::WatchFile>& watches);
    void start_dispatcher();
    void start_locomotive(const locomotive::UnitSettings& unit, std::uint16_t cab_port);

    Stage stage_;
    std::optional<simulator::LiveWorld> world_;
    std::string cab_url_;
    std::filesystem::path trip_log_;
    std::optional<recorder::TripReader> trip_;
};

}  // namespace railward::demo
