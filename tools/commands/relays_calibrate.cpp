#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "common/base/error.hpp"
#include "common/json/value.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/outputs.hpp"
#include "tools/relays/calibration.hpp"
#include "trackside/relays/station.hpp"

namespace railward::commands {
namespace {

using namespace relays;
using Path = std::filesystem::path;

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

}  // namespace

void add_relays_calibrate(cli::Command& root) {
    const auto learn = std::make_shared<CalibrateOptions>();
    root.group("relays", "")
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
