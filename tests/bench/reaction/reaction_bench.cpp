#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <random>

#include "common/base/clock.hpp"
#include "locomotive/program/settings.hpp"
#include "locomotive/train/train_file.hpp"
#include "tests/support/gauge/gauge.hpp"
#include "tests/support/places.hpp"
#include "tools/demo/trial.hpp"
#include "tools/simulator/live/live_world.hpp"
#include "tools/simulator/simulation/simulation.hpp"
#include "tools/stage/stage.hpp"
#include "trackside/aspects/debouncer.hpp"
#include "trackside/program/settings_file.hpp"

// From a lamp's contact to the locomotive's coils, through the three real programs.
//
// An emergency brake is latched until standstill, and so cannot be timed hundreds of times. A warning can:
// it cuts traction, and that coil goes in one Modbus write with the EPV's. The last trial opens the EPV.
namespace railward::demo {
namespace {

using supervision::Coils;

constexpr std::size_t trials = 300;
constexpr std::uint32_t signal_count = 100;
constexpr Metres spacing = 40_m;
constexpr Metres first_signal = 2000_m;

/// Level track, with so many signals that one is always at any wanted distance, near enough.
Trial on_plain_line() {
    LineData line{.name = "plain", .assumed_limit = 100_kmh, .assumed_descent = 0_permil};
    line.tracks = {{"main", "main", {{{57, 24}}, {{57.1, 24}}}}};
    for (std::uint32_t i = 0; i < signal_count; ++i) {
        line.signals.push_back(
            {std::to_string(i), std::to_string(i), {{}, first_signal + spacing * i}, Directions::forward});
    }
    TrainData engine = light_engine();
    engine.traction_cut_off = true;
    return set_trial(Line{line}, {SignalIndex{0}, 0_m, 60_kmh}, engine);
}

/// How far before a signal at Stop the train is halfway through its warning, by a simulation.
Metres middle_of_warning(Trial trial) {
    trial.train.before_mark = 1400_m;
    simulator::Simulation simulation{{.line = trial.line, .trains = {trial.train}},
                                     simulator::Signatures::skipped};
    do {
        simulation.step();
    } while (simulation.time() < 0_s || !simulation.cycle().status.coils.cut_traction);
    return -simulation.train().front() - trial.train.speed * trial.train.unit.supervision.warning_time / 2;
}

/// A red and a green lamp each. No lamp flashes, so a signal may clear again quickly.
trackside::UnitSettings two_lamp_wiring(const Line& line) {
    const auto table = std::make_shared<const trackside::AspectTable>(trackside::AspectTable{
        "plain", {"red", "green"}, {{1, 0, {Aspect::stop}}, {2, 0, {Aspect::clear}}}, 0.05_s, 0.05_s});
    trackside::UnitSettings wiring{line[Trial::trackside].id};
    trackside::Input next = 0;
    for (const Signal& signal : line.data().signals) {
        wiring.signals.push_back({signal.id, table, {next++, next++}});
    }
    return wiring;
}

class Chain {
public:
    explicit Chain(const Trial& trial)
        : stage_(trial.line, {test::program("railward-gateway").parent_path(), folder_ / ""}),
          world_(stage_.line(), trial.train, simulator::Random{1}) {
        for (std::uint32_t signal = 0; signal < signal_count; ++signal) {
            light(signal, Aspect::clear);
        }
        stage_.open_depot();
        start_trackside();
        start_locomotive(trial.train.unit);
        await("the run-in's end", [&] { return world_.truth().time > 0_s; }, 0.1_s);
    }
    Chain(const Chain&) = delete;
    Chain& operator=(const Chain&) = delete;
    ~Chain() { stage_.stop_programs(); }

    /// Puts the signal that is about so far ahead to Stop until the coils answer. Milliseconds, less the time
    /// for which the trackside unit lets a contact bounce.
    double time_a_stop(Metres ahead, bool (*is_answer)(const Coils&)) {
        await("the end of the last alert", [&] { return world_.coils() == Coils{.hold_epv = true}; });
        // At any phase of the trackside unit's scan and of the locomotive's cycle.
        std::this_thread::sleep_for(std::chrono::microseconds{random_() % 100'000});
        const auto signal = static_cast<std::uint32_t>(std::lround((world_.truth().front + ahead) / spacing));
        if (is_answer(world_.coils())) {
            throw std::runtime_error{"the coils changed for something other than a signal"};
        }
        const Instant changed = steady_now();
        light(signal, Aspect::stop);
        await("the answer to a Stop", [&] { return is_answer(world_.coils()); });
        const Seconds delay = steady_now() - changed - trackside::bounce_time;
        light(signal, Aspect::clear);
        return 1000 * std::max(0_s, delay).si();
    }

private:
    static void await(std::string_view what, const std::function<bool()>& has_come, Seconds look = 0.0002_s) {
        for (const Instant give_up = steady_now() + 30_s; !has_come();) {
            if (steady_now() > give_up) {
                throw std::runtime_error{fmt::format("{} never came; is the computer idle?", what)};
            }
            std::this_thread::sleep_for(std::chrono::duration<double>{look.si()});
        }
    }

    void light(std::uint32_t signal, Aspect aspect) {
        lamps_.set_inputs(static_cast<std::uint16_t>(2 * signal),
                          {aspect == Aspect::stop, aspect == Aspect::clear});
    }

    void start_trackside() {
        const trackside::UnitSettings wiring = two_lamp_wiring(stage_.line());
        const auto file = stage_.settings_file("trackside");
        trackside::write_settings_file(file, {stage_.line_file(), stage_.signing_key(wiring.id),
                                              lamps_.settings(), stage_.admit(wiring.id), wiring});
        stage_.start("trackside", "railward-trackside", {file});
        stage_.announced("trackside", "unit");
    }

    void start_locomotive(const locomotive::UnitSettings& unit) {
        const locomotive::ProgramSettings settings{
            .unit = unit.id,
            .line = stage_.line_file(),
            .train = folder_.write("train.json", to_json(unit.train).pretty()),
            .signing_key = stage_.signing_key(unit.id),
            .gateway = stage_.admit(unit.id),
            .gnss = gnss_port::TcpStream{simulator::loopback, world_.nmea_port()},
            .io_module = world_.locomotive_module(),
            .installation = unit.installation,
            .supervision = unit.supervision,
            .trip_folder = stage_.folder()};
        stage_.start("locomotive", "railward-locomotive",
                     {folder_.write("locomotive.json", to_json(settings).pretty())});
        stage_.announced("locomotive", "trip log");
    }

    test::ScratchFolder folder_;
    Stage stage_;
    simulator::LiveWorld world_;
    simulator::IoModule lamps_;
    std::minstd_rand random_;
};

void contact_to_coil(benchmark::State& state) {
    Trial trial = on_plain_line();
    const Metres warned = middle_of_warning(trial);
    // No dispatcher runs here, and a train that misses one slows down.
    trial.line.units.pop_back();
    Chain chain{trial};
    std::vector<double> delays_ms;
    while (state.KeepRunning()) {
        delays_ms.push_back(chain.time_a_stop(warned, [](const Coils& coils) { return coils.cut_traction; }));
    }
    state.counters["epv_ms"] =
        chain.time_a_stop(warned / 3, [](const Coils& coils) { return !coils.hold_epv; });
    state.counters["p50_ms"] = test::quantile(delays_ms, 0.5);
    state.counters["p99_ms"] = test::quantile(delays_ms, 0.99);
    state.counters["longest_ms"] = test::quantile(delays_ms, 1);
}
BENCHMARK(contact_to_coil)->Iterations(trials)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace railward::demo
