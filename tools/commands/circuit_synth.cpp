#include <algorithm>
#include <memory>
#include <thread>

#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "common/text/plain_number.hpp"
#include "tools/circuit/recording.hpp"
#include "tools/circuit/sound_file.hpp"
#include "tools/commands/circuit_options.hpp"
#include "tools/simulator/circuit/synthesiser.hpp"

namespace railward::commands {
namespace {

using simulator::Surface;

constexpr double trial_residual_mv = 380;
constexpr Seconds longest_onset = 5_s;

struct Options {
    std::filesystem::path output;
    double seconds = 60;
    std::vector<std::string> trains;
    simulator::CircuitScene scene;
    std::optional<std::uint64_t> code;
    std::uint64_t rate = 32000;
    std::string format = "s16le";
    bool real_time = false;
    bool json = false;
};

simulator::Shunting read_train(const std::string& given, const Options& options) {
    std::vector<std::string> parts(1);
    for (const char letter : given) {
        if (letter == ':') {
            parts.emplace_back();
        } else {
            parts.back() += letter;
        }
    }
    const auto from = plain_number(parts.front());
    const auto to = parts.size() > 1 ? plain_number(parts[1]) : std::nullopt;
    if (parts.size() > 4 || !from || !to || *from < 0 || *to <= *from || *from >= options.seconds) {
        refuse(
            "--train is \"{}\"; give FROM:TO[:SURFACE[:MV]], beginning within the {:g} s, such as 20:40:rust",
            given, options.seconds);
    }
    const Surface surface = parts.size() > 2 ? named<Surface>("--train", parts[2]) : Surface::clean;
    const double usual_mv = surface == Surface::clean ? simulator::clean_residual_mv : trial_residual_mv;
    const auto residual_mv = parts.size() > 3 ? plain_number(parts[3]) : usual_mv;
    if (!residual_mv || *residual_mv < 1 || *residual_mv >= options.scene.level_mv) {
        refuse("--train is \"{}\"; its residual must be from 1 mV to below the --level-mv of {:g}", given,
               options.scene.level_mv);
    }
    return {{Seconds{*from}, Seconds{*to}},
            surface,
            *residual_mv,
            std::min(Seconds{*to - *from} / 4, longest_onset)};
}

simulator::CircuitScene read_scene(const Options& options) {
    simulator::CircuitScene scene = options.scene;
    scene.sample_rate =
        whole_in_range("--rate", options.rate, circuit::slowest_sample_rate(um71_carrier(scene.carrier_hz)),
                       circuit::fastest_sample_rate);
    if (options.code) {
        scene.code = whole_in_range("--code", *options.code, 0, 17);
    }
    cli::in_range("--seconds", options.seconds, 0.01, circuit::Recording::longest.si());
    cli::in_range("--shift-hz", scene.shift_hz, 0, 15);
    cli::in_range("--level-mv", scene.level_mv, 0, 1e5);
    cli::in_range("--neighbour-mv", scene.neighbour_mv, 0, 1e5);
    cli::in_range("--traction-mv", scene.traction_mv, 0, 1e5);
    cli::in_range("--noise-mv", scene.noise_mv, 0, 1e5);
    cli::in_range("--full-scale-mv", scene.full_scale_mv, 1, 1e6);
    for (const std::string& train : options.trains) {
        scene.trains.push_back(read_train(train, options));
    }
    return scene;
}

cli::Exit run(const Options& options) {
    const simulator::CircuitScene scene = read_scene(options);
    const circuit::SoundShape shape{named<circuit::Encoding>("--format", options.format), scene.sample_rate,
                                    std::llround(options.seconds * scene.sample_rate)};
    simulator::Synthesiser synthesiser{scene};
    std::int64_t clipped = 0;
    std::int64_t made = 0;
    const auto began = std::chrono::steady_clock::now();
    std::optional<cli::Progress> progress{"Making the signal"};
    circuit::write_sound(options.output, shape, [&](std::span<float> samples) {
        synthesiser.fill(samples);
        clipped += std::ranges::count_if(samples, [](float sample) { return std::abs(sample) >= 1; });
        made += std::ssize(samples);
        progress->reach(made, shape.samples);
        if (options.real_time) {
            std::this_thread::sleep_until(began +
                                          std::chrono::microseconds{made * 1'000'000 / scene.sample_rate});
        }
    });
    progress.reset();
    if (clipped > 0) {
        fmt::print(stderr, "warning: {} samples are clipped; raise --full-scale-mv unless you want that\n",
                   clipped);
    }
    const json::Value result = json::Value::object()
                                   .set("file", options.output.string())
                                   .set("samples", made)
                                   .set("clipped_samples", clipped)
                                   .set("carrier_hz", scene.carrier_hz)
                                   .set("full_scale_mv", scene.full_scale_mv);
    fmt::print(options.output == "-" ? stderr : stdout, "{}\n",
               options.json ? result.compact()
                            : fmt::format("Made {:g} s. Analyse it with --carrier {:g} --full-scale-mv {:g}",
                                          options.seconds, scene.carrier_hz, scene.full_scale_mv));
    return cli::Exit::done;
}

}  // namespace

void add_circuit_synth(cli::Command& group) {
    const auto options = std::make_shared<Options>();
    simulator::CircuitScene& scene = options->scene;
    group
        .subcommand("synth", "Make a test signal from a model of a track circuit",
                    "railward circuit synth -o rust.wav --carrier 2300 --seconds 60 --train 20:45:rust")
        .required("-o,--output", options->output, "A WAV file; or a pipe or -, which get raw samples")
        .option("--carrier", scene.carrier_hz, "1700, 2000, 2300 or 2600 Hz")
        .option("--seconds", options->seconds, "The length")
        .option("--train", options->trains,
                "FROM:TO[:SURFACE[:MV]]: its seconds; clean, rust or leaves; and its worst residual")
        .option("--level-mv", scene.level_mv, "The carrier with the section empty, RMS")
        .option("--neighbour-mv", scene.neighbour_mv, "The next section's carrier; the next track's has half")
        .option("--traction-mv", scene.traction_mv, "The 50 Hz harmonics of each of two locomotives, at most")
        .option("--noise-mv", scene.noise_mv, "White noise, which arcs multiply now and then")
        .option("--shift-hz", scene.shift_hz, "Either side of the carrier")
        .option("--code", options->code, "Key at 10.3 + 1.1 n Hz, not every 64 periods")
        .flag("--phase-jumps", scene.phase_jumps, "Let the phase jump at each flip")
        .option("--full-scale-mv", scene.full_scale_mv, "The voltage of a sample at full scale")
        .option("--rate", options->rate, "Samples in a second")
        .option("--format", options->format, "s16le, s24le, s32le or f32le")
        .option("--seed", scene.seed, "The same seed gives the same signal")
        .flag("--real-time", options->real_time,
              "Write no faster than a converter, to feed a unit on the bench")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
