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
#include "tools/relays/field_plot.hpp"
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

struct CalibrateOptions {
    std::vector<Path> recordings;
    std::optional<Path> station;
    std::optional<Path> keep;
    std::optional<Path> output;
    bool json = false;
};

struct CalibratedNode {
    std::string id;
    std::string relay;  ///< if a station says
    std::size_t readings = 0;
    Learnt learnt;

    bool is_usable() const {
        return learnt.verdict == Verdict::apart || learnt.verdict == Verdict::one_state;
    }
    auto order() const { return std::pair{id.size(), std::string_view{id}}; }
};

struct Calibrated {
    std::vector<CalibratedNode> nodes;
    std::vector<std::string> warnings;
    Calibration bands;
};

std::map<std::string, SensedIndex> nodes_of(const Station* station) {
    std::map<std::string, SensedIndex> nodes;
    for (SensedIndex index = 0; station && index < station->sensed.size(); ++index) {
        if (!station->sensed[index].contact) {
            nodes.emplace(station->sensed[index].node, index);
        }
    }
    return nodes;
}

Calibrated learn_all(const Recording& recording, const Station* station, Calibration kept) {
    Calibrated result{.bands = std::move(kept)};
    const std::map<std::string, SensedIndex> known = nodes_of(station);
    bool has_guessed = false;
    for (const auto& [id, samples] : recording.nodes) {
        const auto found = known.find(id);
        if (station != nullptr && found == known.end()) {
            result.warnings.push_back(fmt::format("Node {} is not in the station, and is left out.", id));
            continue;
        }
        const bool is_known = found != known.end();
        has_guessed |= !is_known && samples.front().state == RelayState::unknown;
        const CalibratedNode& node = result.nodes.emplace_back(
            CalibratedNode{id, is_known ? station->name(found->second) : "", samples.size(),
                           learn_bands(samples, state_of(is_known && station->rests_up(found->second)))});
        result.bands[id] = node.learnt.node;
    }
    for (const auto& [id, index] : known) {
        if (!result.bands.contains(id)) {
            result.warnings.push_back(fmt::format("Node {} of {} is not in the recording, and has no bands.",
                                                  id, station->name(index)));
        }
    }
    if (has_guessed) {
        result.warnings.emplace_back(
            "Every relay is taken to be down as the recording begins. Give --station if some rest up.");
    }
    if (recording.malformed > 0) {
        result.warnings.push_back(
            fmt::format("Lines that are no datagram, and are left out: {}.", recording.malformed));
    }
    std::ranges::sort(result.nodes, {}, &CalibratedNode::order);
    return result;
}

std::string verdict_in_words(const Learnt& learnt) {
    switch (learnt.verdict) {
        case Verdict::apart:
            return fmt::format("up and down are {:.1f} apart", *learnt.gap);
        case Verdict::one_state:
            return fmt::format("only seen {}: either it did not move, or the node cannot tell",
                               name_of(learnt.node.bands.front().state));
        case Verdict::overlap:
            return fmt::format("up and down OVERLAP by {:.1f}: move the sensor, or have it send x,y,z",
                               std::abs(*learnt.gap));
        case Verdict::unsteady:
            break;
    }
    return "its readings are UNSTEADY: fix the sensor firmly, and record again";
}

void print(const Calibrated& result) {
    fmt::print("{:>6}  {:<8} {:>8} {:>6} {:>5}\n", "Node", "Relay", "Readings", "Noise", "Bands");
    for (const auto& [id, relay, readings, learnt] : result.nodes) {
        fmt::print("{:>6}  {:<8} {:>8} {:>6.1f} {:>5}  {}\n", id, relay, readings, learnt.noise,
                   learnt.node.bands.size(), verdict_in_words(learnt));
    }
    for (const std::string& warning : result.warnings) {
        fmt::print("{}\n", warning);
    }
}

json::Value to_json(const Calibrated& result) {
    json::Value nodes = json::Value::list();
    json::Value overlaps = json::Value::list();
    for (const auto& [id, relay, readings, learnt] : result.nodes) {
        nodes.add(json::Value::object()
                      .set("node", id)
                      .set("relay", relay.empty() ? json::Value{} : json::Value{relay})
                      .set("readings", readings)
                      .set("noise", json::rounded(learnt.noise, 2))
                      .set("verdict", name_of(learnt.verdict))
                      .set("gap", learnt.gap ? json::Value{json::rounded(*learnt.gap, 2)} : json::Value{})
                      .set("bands", relays::to_json(learnt.node.bands)));
        if (learnt.verdict == Verdict::overlap) {
            overlaps.add(id);
        }
    }
    json::Value warnings = json::Value::list();
    for (const std::string& warning : result.warnings) {
        warnings.add(warning);
    }
    return json::Value::object()
        .set("nodes", std::move(nodes))
        .set("overlaps", std::move(overlaps))
        .set("warnings", std::move(warnings));
}

cli::Exit calibrate(const CalibrateOptions& options) {
    if (options.output) {
        refuse_to_overwrite(*options.output, options.recordings);
        refuse_to_overwrite(*options.output, {options.station.value_or("")});
    }
    const auto station = options.station ? read_station_file(*options.station) : nullptr;
    Recording recording;
    for (const Path& file : options.recordings) {
        read_recording(file, recording);
    }
    const Calibrated result = learn_all(recording, station.get(),
                                        options.keep ? read_calibration_file(*options.keep) : Calibration{});
    if (result.nodes.empty()) {
        refuse("{}: has none of the nodes that were recorded; check their ids",
               options.station.value_or("").string());
    }
    const bool is_usable = std::ranges::all_of(result.nodes, &CalibratedNode::is_usable);
    if (options.output && is_usable) {
        write_file(*options.output, to_text(result.bands));
    }
    if (options.json) {
        fmt::print("{}\n", to_json(result).compact());
    } else {
        print(result);
        if (options.output) {
            fmt::print("{} {}\n", is_usable ? "Wrote" : "Did not write", options.output->string());
        }
    }
    return is_usable ? cli::Exit::done : cli::Exit::fault_found;
}

struct FieldOptions {
    std::optional<Path> plot;
    std::string fed = "both";
    double x_mm = 0;
    double z_mm = 40;
    double pitch_mm = 180;
    double current_ma = 15;
    double turns = 9000;
    bool json = false;
};

Metres in_millimetres(const std::string& option, double value, Metres least, Metres most) {
    return Metres{cli::in_range(option, value, least.si() * 1000, most.si() * 1000) / 1000};
}

cli::Exit field(const FieldOptions& options) {
    using namespace simulator;
    const std::optional<FedCoils> shown = from_name<FedCoils>(options.fed);
    if (!shown) {
        refuse("--fed must be {}", one_of(names_of(FedCoils{})));
    }
    const CoilPair coils{.turns = cli::in_range("--turns", options.turns, 1, 1e6),
                         .amperes = cli::in_range("--current-ma", options.current_ma, 0.01, 1e4) / 1000};
    const Spot sensor{
        in_millimetres("--x-mm", options.x_mm, -field_half_width, field_half_width), 0_m,
        in_millimetres("--z-mm", options.z_mm, coils.outer_radius + 0.0015_m, field_half_height)};
    const Metres pitch = in_millimetres("--pitch-mm", options.pitch_mm, 2 * coils.outer_radius, 10_m);
    const double centre = coil_field(coils, FedCoils::first, {-coils.spacing / 2, 0_m, 0_m}).magnitude();
    const double neighbour = coil_field(coils, FedCoils::both, {sensor.x, pitch, sensor.z}).magnitude();
    if (options.plot) {
        write_file(*options.plot, plot_field(coils, *shown, sensor));
    }
    std::string text =
        fmt::format("What a sensor gains at x = {:g} mm, z = {:g} mm, in µT:\n{:<10}{:>9}{:>9}{:>9}\n",
                    options.x_mm, options.z_mm, "Coils fed", "x", "z", "in all");
    json::Value readings = json::Value::object();
    for (const FedCoils fed : {FedCoils::first, FedCoils::second, FedCoils::both}) {
        const FluxDensity flux = coil_field(coils, fed, sensor);
        const auto tenths = [](double value) { return json::rounded(value, 1) + 0.0; };
        text += fmt::format("{:<10}{:9.1f}{:9.1f}{:9.1f}\n", name_of(fed), tenths(flux.x), tenths(flux.z),
                            flux.magnitude());
        readings.set(name_of(fed), json::Value::object().set("x", tenths(flux.x)).set("z", tenths(flux.z)));
    }
    text += fmt::format(
        "A relay {:g} mm beside it adds {:.1f} µT.\nThe centre of one coil, fed alone, has {:.2f} mT.",
        options.pitch_mm, neighbour, centre / 1000);
    const json::Value figures = json::Value::object()
                                    .set("sensor_ut", std::move(readings))
                                    .set("neighbour_ut", json::rounded(neighbour, 1))
                                    .set("coil_centre_ut", json::rounded(centre, 0));
    fmt::print("{}\n", options.json ? figures.compact() : text);
    return cli::Exit::done;
}

}  // namespace

void add_relays(cli::Command& root) {
    cli::Command group = root.group("relays", "Set up the monitoring of a relay interlocking");

    const auto plot = std::make_shared<FieldOptions>();
    group
        .subcommand("field", "Work out the field of a relay's coils, to choose a sensor's place",
                    "railward relays field --x-mm 48 --z-mm 40 -o field.svg")
        .option("-o,--plot", plot->plot, "Draw the field into this SVG file")
        .option("--fed", plot->fed, "The coils that are fed in the drawing: 1-3, 2-4 or both")
        .option("--x-mm", plot->x_mm, "The sensor's place along the coils, from between them")
        .option("--z-mm", plot->z_mm, "The sensor's height above the coils' axis")
        .option("--pitch-mm", plot->pitch_mm, "How far the next relay is")
        .option("--current-ma", plot->current_ma, "In each coil")
        .option("--turns", plot->turns, "Of each coil")
        .json_flag(plot->json)
        .action([plot] { return field(*plot); });

    const auto capture = std::make_shared<RecordOptions>();
    group
        .subcommand("record", "Record the sensor nodes' readings, for calibration",
                    "railward relays record --watch examples/station-a/watch.json -o recording.txt")
        .option("--watch", capture->watch, "The unit's watch file, which says where the nodes report")
        .flag("--simulated", capture->simulated, "Record station A's simulated rack instead")
        .option("--seconds", capture->seconds, "End after so long")
        .required("-o,--output", capture->output, "The recording")
        .json_flag(capture->json)
        .action([capture] { return record(*capture); });

    const auto learn = std::make_shared<CalibrateOptions>();
    group
        .subcommand(
            "calibrate", "Learn each sensor node's bands from recordings, and say if they overlap",
            "railward relays calibrate recording.txt --station examples/station-a/station.json -o bands.json")
        .required("recordings", learn->recordings,
                  "Datagrams, one to a line; or CSV: node, z, perhaps x, y, state")
        .option("--station", learn->station, "The station file, which tells the relays that rest up")
        .option("--keep", learn->keep, "A bands file, from which to keep the nodes that were not recorded")
        .option("-o,--output", learn->output, "The bands file to write")
        .json_flag(learn->json)
        .action([learn] { return calibrate(*learn); });
}

}  // namespace railward::commands
