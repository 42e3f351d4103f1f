#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <tuple>

#include "common/stop/stop_signal.hpp"
#include "common/trip/block.hpp"
#include "gateway/trips/dossier.hpp"
#include "gateway/trips/inbox.hpp"
#include "tools/commands/commands.hpp"
#include "tools/demo/sample_trips.hpp"
#include "tools/demo/trial.hpp"
#include "tools/stage/stage.hpp"

namespace railward::commands {
namespace {

using namespace demo;

struct Options {
    std::vector<std::filesystem::path> trips;
    bool json = false;
};

Line line_for(const std::vector<trips::Delivery>& deliveries) {
    std::optional<Line> line;
    if (!deliveries.empty()) {
        line = trips::recorded_line(trip::read_blocks(deliveries.front().blocks).packed_line);
    }
    return line ? std::move(*line) : example_line();
}

void stock(const Stage& stage, const std::vector<trips::Delivery>& deliveries) {
    if (deliveries.empty()) {
        add_sample_trips(stage.archive_file(), stage.folder() / "samples");
    }
    // The stage's keys are new, so they can vouch for none of these trips.
    trips::Importer importer{stage.archive_file(), {}, "demo"};
    for (const trips::Delivery& delivery : deliveries) {
        importer.import(delivery);
    }
}

cli::Exit run(const Options& options) {
    stop::catch_signals();
    std::vector<trips::Delivery> deliveries;
    std::ranges::transform(options.trips, std::back_inserter(deliveries), trips::read_delivery);
    Stage stage{line_for(deliveries).data()};
    stock(stage, deliveries);
    stage.open_depot();
    stage.forget_keys();

    const DepotAccess& depot = stage.depot();
    const std::string view = deliveries.size() == 1 ? "#/trips/1" : "#/trips";
    const json::Value access = json::Value::object()
                                   .set("depot_url", depot.url + view)
                                   .set("depot_user", depot.user)
                                   .set("depot_password", depot.password)
                                   .set("folder", stage.folder().string());
    fmt::print("{}\n", options.json ? access.compact()
                                    : fmt::format("{}\n\n{}\nCtrl-C closes the depot.",
                                                  invitation(depot, view), certificate_hint));
    std::ignore = std::fflush(stdout);
    while (!stop::wait(0.2_s)) {
        if (const auto failure = stage.failure()) {
            fmt::print(stderr, "railward: {}\n", *failure);
            return cli::Exit::fault_found;
        }
    }
    return cli::Exit::done;
}

}  // namespace

void add_demo_depot(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("demo", "")
        .subcommand("depot", "Open a throw-away depot with a few simulated trips, or with your own",
                    "railward demo depot trip.sqlite")
        .option("TRIP", options->trips, "Trip logs to look at, instead of the simulated ones")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
