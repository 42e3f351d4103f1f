#include <fmt/core.h>

#include <cstdio>
#include <memory>
#include <tuple>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/stop/stop_signal.hpp"
#include "tools/cluster_demo/cluster_trial.hpp"
#include "tools/commands/commands.hpp"

namespace railward::commands {
namespace {

using namespace demo;

/// By then the train is well within its braking distance of the signal.
constexpr Seconds kill_time = 16_s;
constexpr Seconds outage = 2 * ClusterTrial::age_limit;
/// A train rests for up to 20 s after a slow receipt.
constexpr Seconds patience = 45_s;

struct Options {
    std::string kill{name_of(Server::gateway_1)};
    bool json = false;
};

Server victim_in(const Options& options) {
    const std::optional<Server> victim = from_name<Server>(options.kill);
    if (!victim) {
        refuse("--kill: there is no \"{}\"; give nats-1, nats-2, nats-3, gateway-1 or gateway-2",
               options.kill);
    }
    return *victim;
}

/// A reader who has gone is no reason to stop.
void print(std::FILE* to, const std::string& text) {
    std::ignore = std::fputs((text + "\n").c_str(), to);
    std::ignore = std::fflush(to);
}

json::Value to_json(const Count& count) {
    return json::Value::object()
        .set("written", count.written)
        .set("lost", count.lost)
        .set("doubled", count.doubled);
}

class Show {
public:
    Show(Server victim, bool json)
        : victim_(victim),
          json_(json),
          // Whichever node is to be killed is in use.
          trial_(programs_folder(), new_folder(), victim == Server::nats_3 ? victim : Server::nats_2) {}

    cli::Exit run() {
        introduce();
        std::optional<Reckoning> books;
        if (kill_and_restart()) {
            trial_.close_books();
            follow(patience, [&] { return (books = trial_.reckoning()) && books->is_exact(); });
        }
        if (stop::requested()) {
            return cli::Exit::done;
        }
        if (const auto failure = trial_.rig().failure(); failure || !books) {
            print(stderr, "railward: " + failure.value_or("the simulated train has not started"));
            return cli::Exit::fault_found;
        }
        conclude(*books);
        const auto& [lapses, warnings, brakes] = trial_.upsets();
        return trial_.has_seen_clear() && lapses + brakes == 0 && books->is_exact() ? cli::Exit::done
                                                                                    : cli::Exit::fault_found;
    }

private:
    void say(const std::string& text) const { print(json_ ? stderr : stdout, text); }
    void tell(const Remark& remark) const { say(fmt::format("{:7.1f} s  {}", remark.at.si(), remark.text)); }

    void introduce() const {
        say("Three NATS nodes, two gateways and the real units, in a simulated world.\n");
        say(fmt::format("  Train:   {}, at {:.0f} km/h towards signal {}, which is clear",
                        trial_.trial().train.unit.train.name, to_kmh(trial_.trial().train.speed),
                        trial_.trial().signal_data().name));
        say(fmt::format("  Radio:   LTE: after {:.0f} s without news the train takes that signal for Stop",
                        ClusterTrial::age_limit.si()));
        say("  Records: the train's trip, a signal and a relay that keep changing, and an alarm");
        say("  Depot:   gateway-1\n");
    }

    /// Prints the timeline until `done`, or for `longest`. False if the demo has to end.
    bool follow(Seconds longest, const std::function<bool()>& done = [] { return false; }) {
        for (const Instant end = steady_now() + longest; steady_now() < end && !done();) {
            if (stop::wait(0.1_s) || trial_.rig().failure()) {
                return false;
            }
            for (const Remark& remark : trial_.follow()) {
                tell(remark);
            }
        }
        return true;
    }

    bool kill_and_restart() {
        if (!follow(patience, [&] { return trial_.time() >= kill_time; })) {
            return false;
        }
        killed_at_ = trial_.time();
        tell({killed_at_, fmt::format("{} IS KILLED, with the train {:.0f} m from the signal",
                                      name_of(victim_), -trial_.rig().world().truth().front.si())});
        trial_.cluster().kill(victim_);
        if (!follow(outage)) {
            return false;
        }
        tell({trial_.time(), fmt::format("{} is started again", name_of(victim_))});
        trial_.cluster().start(victim_);
        return follow(patience, [&] { return trial_.is_as_at_first(); }) && follow(ClusterTrial::age_limit);
    }

    void conclude(const Reckoning& books) {
        const auto& [lapses, warnings, brakes] = trial_.upsets();
        const std::string archive = trial_.cluster().file(Server::gateway_1, "sqlite").string();
        say(fmt::format("\nBrakes: {}. Warnings: {}. Times that the train lost its signal: {}.\n", brakes,
                        warnings, lapses));
        say(fmt::format("  {:<22}{:>20}{:>6}{:>9}", "In the depot's archive", "Written by the unit", "Lost",
                        "Doubled"));
        for (const auto& [what, count] :
             {std::pair{"Blocks of the trip", books.trip_blocks},
              std::pair{"Relay events", books.relay_events}, std::pair{"Alarms and their ends", books.alarms},
              std::pair{"Aspects", books.aspects}}) {
            say(fmt::format("  {:<22}{:>20}{:>6}{:>9}", what, count.written, count.lost, count.doubled));
        }
        say(fmt::format("\nThe archive, the settings and every program's log are in {}",
                        trial_.rig().stage().folder().string()));
        if (json_) {
            print(stdout, json::Value::object()
                              .set("killed", name_of(victim_))
                              .set("killed_at_s", json::rounded(killed_at_.si(), 1))
                              .set("age_limit_s", ClusterTrial::age_limit.si())
                              .set("brakes", brakes)
                              .set("warnings", warnings)
                              .set("aspect_lapses", lapses)
                              .set("records", json::Value::object()
                                                  .set("trip_blocks", to_json(books.trip_blocks))
                                                  .set("relay_events", to_json(books.relay_events))
                                                  .set("alarms", to_json(books.alarms))
                                                  .set("aspects", to_json(books.aspects)))
                              .set("trip_log", trial_.rig().trip_log().string())
                              .set("archive", archive)
                              .compact());
        }
    }

    Server victim_;
    bool json_;
    ClusterTrial trial_;
    Seconds killed_at_;
};

}  // namespace

void add_demo_cluster(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("demo", "")
        .subcommand("cluster",
                    "Run three NATS nodes and two gateways, and kill one of them under a running train",
                    "railward demo cluster --kill nats-1")
        .option("--kill", options->kill,
                "nats-1, nats-2, nats-3, gateway-1 (the depot, and the default) or gateway-2")
        .json_flag(options->json)
        .action([options] {
            const Server victim = victim_in(*options);
            find_nats_server();
            stop::catch_signals();
            return Show{victim, options->json}.run();
        });
}

}  // namespace railward::commands
