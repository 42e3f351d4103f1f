#include <memory>

#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "common/criteria/update.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/json/field.hpp"
#include "common/line_file/line_file.hpp"
#include "common/text/plain_number.hpp"
#include "tools/circuit/plot.hpp"
#include "tools/circuit/sound_file.hpp"
#include "tools/commands/circuit_options.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/outputs.hpp"

namespace railward::commands {
namespace {

struct AnalyseOptions {
    std::filesystem::path recording;
    double carrier = 0;
    double full_scale_mv = 0;
    std::string reference;
    std::uint64_t channel = 1;
    std::optional<std::string> raw;
    std::optional<std::uint64_t> rate;
    std::optional<std::uint64_t> channels;
    std::optional<std::filesystem::path> criteria;
    std::optional<std::filesystem::path> plot;
    bool json = false;
};

struct SignOptions {
    std::filesystem::path criteria;
    std::filesystem::path line;
    std::filesystem::path key;
    std::string unit;
    std::string circuit;
    std::uint64_t version = 0;
    std::filesystem::path output;
    bool json = false;
};

circuit::Criteria read_criteria_file(const std::filesystem::path& path) {
    const json::Field file = json::Field::read(path);
    file.format_version(1);
    file.allow_keys({"version", "criteria"});
    return circuit::read_criteria(file["criteria"]);
}

circuit::Spell read_reference(std::string_view given) {
    const std::size_t colon = given.find(':');
    const auto from = plain_number(given.substr(0, colon));
    const auto to = colon == std::string_view::npos ? std::nullopt : plain_number(given.substr(colon + 1));
    if (!from || !to || *from < 0 || *to <= *from) {
        refuse("--reference-s is \"{}\"; give the seconds at which empty track begins and ends, such as 0:10",
               given);
    }
    return {Seconds{*from}, Seconds{*to}};
}

std::optional<circuit::RawLayout> read_layout(const AnalyseOptions& options) {
    if (!options.raw) {
        if (options.rate || options.channels) {
            refuse("--rate and --channels describe samples without a header; give --raw too, or neither");
        }
        return std::nullopt;
    }
    return circuit::RawLayout{
        named<circuit::Encoding>("--raw", *options.raw),
        whole_in_range("--rate", options.rate.value_or(32000), 1, circuit::fastest_sample_rate),
        whole_in_range("--channels", options.channels.value_or(1), 1, circuit::most_channels)};
}

cli::Exit analyse(const AnalyseOptions& options) {
    const circuit::Hertz carrier = um71_carrier(options.carrier);
    const double full_scale_mv = cli::in_range("--full-scale-mv", options.full_scale_mv, 1, 1e6);
    const circuit::Spell reference = read_reference(options.reference);
    const circuit::Criteria criteria =
        options.criteria ? read_criteria_file(*options.criteria) : circuit::Criteria{};
    check_plot_name(options.plot, {options.recording, options.criteria.value_or("")});

    std::optional<cli::Progress> progress{"Analysing"};
    circuit::SoundReader sound{options.recording, options.channel, read_layout(options)};
    circuit::Recording recording{sound.name(),
                                 {carrier, sound.sample_rate(), full_scale_mv, sound.largest_sample()}};
    for (auto samples = sound.read(); !samples.empty(); samples = sound.read()) {
        recording.add(samples);
    }
    const circuit::Analysis analysis = circuit::analyse(recording, reference, criteria);
    if (options.plot) {
        write_file(*options.plot, circuit::plot(recording, analysis));
    }
    progress.reset();
    for (const std::string& warning : analysis.warnings) {
        fmt::print(stderr, "warning: {}: {}\n", recording.name(), warning);
    }
    fmt::print("{}",
               options.json ? as_json(recording, analysis).compact() + "\n" : as_text(recording, analysis));
    return cli::Exit::done;
}

std::string dispatcher_with(const PublicKey& key, const Line& line, const SignOptions& options) {
    for (const Unit& unit : line.data().units) {
        if (unit.role == Role::dispatcher && unit.key == key) {
            return unit.id;
        }
    }
    refuse("{}: is not the key of a dispatcher in {}; only they may change criteria", options.key.string(),
           options.line.string());
}

cli::Exit sign(const SignOptions& options) {
    refuse_to_overwrite(options.output, {options.criteria, options.line, options.key});
    const Line line = read_line_file(options.line);
    const auto key = crypto::SigningKey::read(options.key);
    if (const auto unit = line.find_unit(options.unit); !unit || line[*unit].role != Role::trackside) {
        refuse("{}: has no trackside unit \"{}\"; correct --unit", options.line.string(), options.unit);
    }
    if (options.circuit.empty() || options.circuit.size() > circuit::longest_circuit_id) {
        refuse("--circuit must have 1 to {} bytes", circuit::longest_circuit_id);
    }
    const circuit::Update update{
        dispatcher_with(key.public_key(), line, options),
        telegram::fingerprint(line),
        options.unit,
        options.circuit,
        static_cast<std::uint32_t>(whole_in_range("--number", options.version, 1, circuit::highest_version)),
        read_criteria_file(options.criteria)};
    const Bytes bytes = encode(update, key);
    write_file(options.output, std::string{bytes.begin(), bytes.end()});
    if (options.json) {
        fmt::print("{}\n", json::Value::object()
                               .set("file", options.output.string())
                               .set("signer", update.signer)
                               .set("version", update.version)
                               .set("criteria", to_json(update.criteria))
                               .compact());
    } else {
        fmt::print(
            "{}: version {} for circuit {} of {}, signed by {}\n{}\nHand it in on the depot's Circuits "
            "page.\n",
            options.output.string(), update.version, update.circuit, update.unit, update.signer,
            to_json(update.criteria).pretty());
    }
    return cli::Exit::done;
}

void add_analyse(cli::Command& group) {
    const auto options = std::make_shared<AnalyseOptions>();
    group
        .subcommand(
            "analyse", "Find the trains in a recording of a track circuit's receiver",
            "railward circuit analyse rust.wav --carrier 2300 --full-scale-mv 2000 --reference-s 0:10")
        .required("recording", options->recording, "A WAV file, or - for standard input")
        .required("--carrier", options->carrier, "1700, 2000, 2300 or 2600 Hz")
        .required("--full-scale-mv", options->full_scale_mv, "The voltage of a sample at full scale")
        .required("--reference-s", options->reference,
                  "FROM:TO, in seconds: a stretch with the section empty")
        .option("--channel", options->channel, "Which channel holds the receiver's voltage, from 1")
        .option("--raw", options->raw, "The samples have no header, and are s16le, s24le, s32le or f32le")
        .option("--rate", options->rate, "Of raw samples, in Hz; 32000 if absent")
        .option("--channels", options->channels, "Of raw samples; 1 if absent")
        .option("--criteria", options->criteria, "Try the criteria of this file")
        .option("--plot", options->plot, "Draw the level, the criterion and the spectrum into this SVG file")
        .json_flag(options->json)
        .action([options] { return analyse(*options); });
}

void add_sign(cli::Command& group) {
    const auto options = std::make_shared<SignOptions>();
    group
        .subcommand("sign", "Sign new criteria for one track circuit",
                    "railward circuit sign criteria.json --line line.json --key desk.key --unit box "
                    "--circuit 12T --number 2 -o 12T-2.criteria")
        .required("criteria", options->criteria, "The criteria file")
        .required("--line", options->line, "The line file that the unit runs with")
        .required("--key", options->key, "The signing key of one of the line's dispatchers")
        .required("--unit", options->unit, "The trackside unit")
        .required("--circuit", options->circuit, "The circuit's id in that unit")
        .required("--number", options->version, "The version, which must be above the one in force")
        .required("-o,--output", options->output, "The update's file")
        .json_flag(options->json)
        .action([options] { return sign(*options); });
}

}  // namespace

void add_circuit(cli::Command& root) {
    cli::Command group =
        root.group("circuit", "Analyse and synthesise track circuit signals, and sign criteria");
    add_analyse(group);
    add_circuit_synth(group);
    add_sign(group);
}

}  // namespace railward::commands
