#pragma once

#include <filesystem>
#include <map>

#include "locomotive/recorder/trip_reader.hpp"
#include "tools/demo/trial.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/live/live_world.hpp"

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
        std::uint16_t cab_port = 0;  ///< 0 takes a free one
    };

    /// Returns once every program is up, as the run-in begins.
    Rig(const Trial& trial, Places places);
    Rig(const Rig&) = delete;
    Rig& operator=(const Rig&) = delete;
    ~Rig();

    simulator::LiveWorld& world() { return *world_; }
    process::Child& operator[](Program program) { return programs_.at(program); }
    std::filesystem::path settings_file(Program program) const;

    const std::string& cab_url() const { return cab_url_; }
    std::uint16_t cab_port() const;
    const std::filesystem::path& trip_log() const { return trip_log_; }

    /// Those that the locomotive unit has stored since the last call, with times from the trial's time zero.
    std::vector<recorder::Event> new_events();
    /// For a person, if a program has ended.
    std::optional<std::string> failure();

private:
    class Keys;

    void start_gateway(const Keys& keys);
    void start_trackside(const Keys& keys);
    void start_dispatcher(const Keys& keys);
    void start_locomotive(const Keys& keys, const locomotive::UnitSettings& unit);
    /// Returns what the program announces under `label`.
    std::string start(Program program, std::string_view label);
    std::string announced(Program program, std::string_view label);
    std::string describe_failure(Program program);
    std::filesystem::path messages_file(Program program) const;

    Places places_;
    std::optional<Line> line_;
    std::optional<simulator::LiveWorld> world_;
    std::map<Program, process::Child> programs_;
    std::uint16_t gateway_port_ = 0;
    std::string cab_url_;
    std::filesystem::path trip_log_;
    std::optional<recorder::TripReader> trip_;
};

}  // namespace railward::demo
