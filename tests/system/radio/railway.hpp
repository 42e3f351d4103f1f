#pragma once

#include <functional>
#include <map>

#include "locomotive/recorder/trip_reader.hpp"
#include "tests/support/places.hpp"
#include "tests/support/relay/nmea_relay.hpp"
#include "tools/simulator/live/live_world.hpp"
#include "tools/stage/stage.hpp"

namespace railward::test {

/// What the locomotive unit made of one cycle.
struct Moment {
    Instant at;
    bool is_alerted = false;          ///< it warns or brakes
    std::optional<Aspect> aspect{};   ///< of the next signal, while its report is fresh
    std::optional<Seconds> oldest{};  ///< of the units' last reports, once every one has been heard
    bool trusts_gnss = false;
};

/// Whether `condition` comes true before a time that no run here needs.
bool comes_true(const std::function<bool()>& condition);

/// A light engine at 35 km/h on a straight line, in real time, with the real programs. Each of the block
/// signals ahead has a unit of its own, and is clear at first. The test starts the programs, and says by
/// which routes each reaches a gateway.
class Railway {
public:
    struct Plan {
        std::size_t blocks = 2;
        Seconds period = 1_s;          ///< of the trackside units
        Metres before_first = 2000_m;  ///< at the end of the run-in
        std::optional<PublicKey> owner{};
        /// Each program is started with these, such as "TZ=UTC".
        std::vector<std::string> environment{};
        bool gnss_time_steps = false;
    };
    using Routes = std::vector<link::Route>;

    static constexpr const char* train = "M62-1";
    static constexpr const char* dispatcher = "dispatcher";
    static std::string block(std::size_t number) { return "block-" + std::to_string(number); }

    explicit Railway(Plan plan);
    Railway(const Railway&) = delete;
    Railway& operator=(const Railway&) = delete;
    /// Prints the trip's events if the test has failed.
    ~Railway();

    demo::Stage& stage() { return stage_; }
    simulator::LiveWorld& world() { return world_; }
    /// If the plan has `gnss_time_steps`.
    NmeaRelay& receiver() { return receiver_.value(); }

    /// Returns its port.
    std::uint16_t start_gateway(const std::string& name);
    std::filesystem::path archive_of(const std::string& gateway) const;
    /// Each of these first kills the unit's program, if it has been started before.
    void start_block(std::size_t number, const Routes& routes, const std::filesystem::path& line_file = {});
    void start_dispatcher(const Routes& routes);
    void start_train(const Routes& routes);
    /// The blocks and the dispatcher.
    void start_lineside(const Routes& routes);
    process::Child& operator[](const std::string& name) { return stage_[running_.at(name)]; }
    std::string log_of(const std::string& name) const;

    /// At the first signal. Returns when.
    Instant show(Aspect aspect);

    /// Waits until the last event of this kind in the trip log has this state.
    bool records(recorder::EventKind kind, std::string_view state);
    /// The same for the next signal's aspect, which may also be "expired".
    bool sees(std::string_view aspect) { return records(recorder::EventKind::aspect, aspect); }
    const std::filesystem::path& trip_log() const { return trip_log_; }
    /// Stops the locomotive unit, and expects its trip to be whole and to replay alike. Gives every cycle.
    std::vector<Moment> end_trip();

private:
    link::ClientSettings link_of(const std::string& unit, const Routes& routes);
    /// The path of the settings file goes after `arguments`.
    std::string start(const std::string& name, std::string_view program, std::vector<std::string> arguments,
                      std::string_view label);

    Plan plan_;
    ScratchFolder folder_;
    demo::Stage stage_;
    simulator::TrainPlan train_plan_;
    simulator::LiveWorld world_;
    std::optional<NmeaRelay> receiver_;
    std::map<std::string, link::Credentials> credentials_;
    std::map<std::string, std::string> running_;  ///< the stage's name for each program's latest start
    std::size_t starts_ = 0;
    std::filesystem::path trip_log_;
    std::optional<recorder::TripReader> trip_;
    std::vector<recorder::Event> events_;
};

/// To a loopback port.
link::Route route_to(std::uint16_t port, Seconds age_limit, std::string bearer = "");

}  // namespace railward::test
