#include <fmt/core.h>

#include <cstdio>
#include <cstdlib>
#include <memory>
#include <tuple>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/crypto/random.hpp"
#include "common/stop/stop_signal.hpp"
#include "common/web/server.hpp"
#include "tools/commands/commands.hpp"
#include "tools/trainer/classroom.hpp"

namespace railward::commands {
namespace {

constexpr Seconds frame_period = 0.1_s;

struct Options {
    std::optional<std::filesystem::path> history;
    std::string address = "127.0.0.1";
    std::uint64_t port = 0;
    std::optional<std::uint64_t> seed;
    bool json = false;
};

std::filesystem::path usual_history() {
    for (const auto& [variable, below] :
         {std::pair{"XDG_DATA_HOME", ""}, std::pair{"HOME", ".local/share"}}) {
        if (const char* const folder = std::getenv(variable); folder && *folder == '/') {
            return std::filesystem::path{folder} / below / "railward/crossing-trainer.sqlite";
        }
    }
    refuse("there is no home folder for the trainer's history; name a file with --history");
}

void invite(const Options& options, const std::string& url, const std::string& key,
            const std::filesystem::path& history) {
    const std::string instructor = fmt::format("{}#{}", url, key);
    if (options.json) {
        fmt::print("{}\n", json::Value::object()
                               .set("trainee_url", url)
                               .set("instructor_url", instructor)
                               .set("history", history.string())
                               .compact());
    } else {
        fmt::print(
            "A simulated level crossing, for learning to find its faults. Open one page or both:\n\n"
            "  Trainee:     {}\n  Instructor:  {}\n\nThe history is kept in {}. Ctrl-C ends the trainer.\n",
            url, instructor, history.string());
    }
    std::ignore = std::fflush(stdout);
}

cli::Exit run(const Options& options) {
    stop::catch_signals();
    const auto port =
        static_cast<std::uint16_t>(cli::in_range("--port", static_cast<double>(options.port), 0, 65535));
    const std::filesystem::path history = options.history ? *options.history : usual_history();
    const std::string key = fmt::format("{:016x}{:016x}", crypto::random_number(), crypto::random_number());
    trainer::Classroom classroom{history, options.seed.value_or(crypto::random_number()), key};
    web::Server server{{options.address, port}, embedded::trainer_page(), [&](std::string_view request) {
                           return std::optional{classroom.answer(request, wall_clock_ms())};
                       }};
    invite(options, server.url(), key, history);
    for (Instant last = steady_now(); !stop::wait(frame_period);) {
        const Instant now = steady_now();
        server.broadcast(classroom.step(now - last));
        last = now;
    }
    classroom.close();
    return cli::Exit::done;
}

}  // namespace

void add_demo_crossing(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("demo", "")
        .subcommand("crossing", "Serve the trainer: a simulated level crossing in which to find faults",
                    "railward demo crossing --history class.sqlite")
        .option("--history", options->history,
                "Where attempts are kept (default ~/.local/share/railward/crossing-trainer.sqlite)")
        .option("--address", options->address, "The IP address to serve on (default 127.0.0.1)")
        .option("--port", options->port, "The port to serve on; 0 takes a free one")
        .option("--seed", options->seed, "Makes the exercises draw the same faults each time")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
