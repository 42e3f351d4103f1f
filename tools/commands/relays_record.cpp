#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <set>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/json/value.hpp"
#include "common/stop/stop_signal.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/outputs.hpp"
#include "tools/relays/calibration.hpp"
#include "trackside/relay_watch/listeners.hpp"
#include "trackside/relay_watch/relay_watch.hpp"

namespace railward::commands {
namespace {

using namespace relays;
using Path = std::filesystem::path;

struct RecordOptions {
    std::optional<Path> watch;
    bool simulated = false;
    double seconds = 3600;
    Path output;
    bool json = false;
};

std::string listen(const RecordOptions& options) {
    const Seconds longest{cli::in_range("--seconds", options.seconds, 0.1, one_day.si())};
    refuse_to_overwrite(options.output, {*options.watch});
    if (!is_directory(absolute(options.output).parent_path())) {
        refuse("{}: its folder does not exist; make it first", options.output.string());
    }
    const json::Field file = json::Field::read(*options.watch);
    check_watch_file(file);
    Listeners listeners{read_node_settings(file)};
    if (!listeners.udp && !listeners.mqtt) {
        file.refuse("has neither udp nor mqtt; add one");
    }
    stop::catch_signals();
    fmt::print(stderr, "Recording{}. Begin at rest, move every relay, and end with Ctrl-C.\n",
               listeners.udp ? fmt::format(" on UDP port {}", listeners.udp->port()) : "");
    std::string text;
    bool is_full = false;
    const auto keep = [&](std::string_view line) {
        is_full |= text.size() + line.size() >= largest_recording;
        if (!is_full && parse_message(line)) {
            (text += line) += '\n';
        }
    };
    for (const Instant end = steady_now() + longest; !is_full && steady_now() < end && !stop::wait(0.05_s);) {
        listeners.mailbox.collect(steady_now(),
                                  [&](const Mailbox::Letter& letter) { for_each_line(letter.text, keep); });
    }
    if (is_full) {
        fmt::print(stderr, "The recording has reached its limit of {} MiB.\n", largest_recording / mebibyte);
    }
    if (text.empty()) {
        file.refuse("led to no sensor node; check where the nodes send their readings");
    }
    return text;
}

cli::Exit record(const RecordOptions& options) {
    if (options.simulated == options.watch.has_value()) {
        refuse("give either --watch FILE or --simulated");
    }
    const std::string text = options.simulated ? simulated_recording() : listen(options);
    write_file(options.output, text);
    std::set<std::string_view> nodes;
    for_each_line(text, [&](std::string_view line) { nodes.insert(parse_message(line)->node); });
    const auto readings = std::ranges::count(text, '\n');
    fmt::print("{}\n",
               options.json
                   ? json::Value::object().set("readings", readings).set("nodes", nodes.size()).compact()
                   : fmt::format("Wrote {}: {} readings of {} nodes", options.output.string(), readings,
                                 nodes.size()));
    return cli::Exit::done;
}

}  // namespace

void add_relays_record(cli::Command& root) {
    const auto capture = std::make_shared<RecordOptions>();
    root.group("relays", "")
        .subcommand("record", "Record the sensor nodes' readings, for calibration",
                    "railward relays record --simulated -o recording.txt")
        .option("--watch", capture->watch, "The unit's watch file, which says where the nodes report")
        .flag("--simulated", capture->simulated, "Record station A's simulated rack instead")
        .option("--seconds", capture->seconds, "End after so long")
        .required("-o,--output", capture->output, "The recording")
        .json_flag(capture->json)
        .action([capture] { return record(*capture); });
}

}  // namespace railward::commands
