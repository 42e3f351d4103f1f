#include <benchmark/benchmark.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/os.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <functional>
#include <optional>
#include <sstream>

#include "common/base/files.hpp"
#include "tests/support/places.hpp"

// Each reader through its real command, at a usual size and at ten times that. Target: time and memory grow
// about tenfold at most. What the command takes to start is left out of both, or it would hide the growth.
namespace railward {
namespace {

using test::ScratchFolder;

struct Cost {
    double cpu_ms = 0;
    double peak_mb = 0;
};

/// In the folder. Files are written as streams, because a child's peak counts the memory of its parent.
std::optional<Cost> cost_of_one_run(const ScratchFolder& folder, const std::string& command) {
    std::vector<std::string> words{test::program("railward")};
    std::istringstream stream{command};
    for (std::string word; stream >> word;) {
        words.push_back(word.starts_with('%') ? test::source_file("examples/" + word.substr(1)).string()
                                              : word);
    }
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    std::filesystem::remove(folder / "out");
    const pid_t child = fork();
    if (child == 0) {
        if (chdir((folder / "").c_str()) == 0 && dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO) >= 0) {
            execv(arguments.front(), arguments.data());
        }
        _exit(2);
    }
    int status = 0;
    rusage usage{};
    if (wait4(child, &status, 0, &usage) != child || !WIFEXITED(status) || WEXITSTATUS(status) > 1) {
        return std::nullopt;
    }
    const auto ms = [](timeval time) {
        return static_cast<double>(time.tv_sec * 1'000'000 + time.tv_usec) / 1000;
    };
    return Cost{ms(usage.ru_utime) + ms(usage.ru_stime), static_cast<double>(usage.ru_maxrss) * 1024 / 1e6};
}

/// The least of five runs, since whatever else the computer does only adds to either cost.
std::optional<Cost> cost_of(const ScratchFolder& folder, const std::string& command) {
    std::optional<Cost> least = cost_of_one_run(folder, command);
    for (int run = 1; least && run < 5; ++run) {
        const std::optional<Cost> cost = cost_of_one_run(folder, command);
        if (!cost) {
            return std::nullopt;
        }
        least = {std::min(least->cpu_ms, cost->cpu_ms), std::min(least->peak_mb, cost->peak_mb)};
    }
    return least;
}

using Make = std::function<void(const ScratchFolder&, int size)>;

void growth(benchmark::State& state, const std::string& command, int usual, const Make& make) {
    const ScratchFolder folder;
    while (state.KeepRunning()) {
        const std::optional<Cost> start = cost_of(folder, "--version");
        make(folder, usual);
        const std::optional<Cost> small = cost_of(folder, command);
        make(folder, 10 * usual);
        const std::optional<Cost> large = cost_of(folder, command);
        if (!start || !small || !large) {
            state.SkipWithError("the command failed");
            return;
        }
        state.SetIterationTime(large->cpu_ms / 1000);
        state.counters["size"] = 10 * usual;
        state.counters["peak_MB"] = large->peak_mb;
        state.counters["time_growth"] = (large->cpu_ms - start->cpu_ms) / (small->cpu_ms - start->cpu_ms);
        state.counters["memory_growth"] =
            (large->peak_mb - start->peak_mb) / (small->peak_mb - start->peak_mb);
    }
}

using Row = std::function<std::string(int)>;

Make rows(const std::string& name, const std::string& head, const Row& row, const std::string& tail = "") {
    return [=](const ScratchFolder& folder, int size) {
        auto file = fmt::output_file((folder / name).string());
        file.print("{}\n", head);
        for (int i = 0; i < size; ++i) {
            file.print("{}\n", row(i));
        }
        file.print("{}\n", tail);
    };
}

Make both(const Make& first, const Make& second) {
    return [=](const ScratchFolder& folder, int size) {
        first(folder, size);
        second(folder, size);
    };
}

Make made_by(const std::string& command) {
    return [=](const ScratchFolder& folder, int size) {
        cost_of_one_run(folder, fmt::format(fmt::runtime(command), size));
    };
}

// A network of tracks of 111 m, end to end in rows of 200.

double lat_of(int track) {
    return 50 + 0.001 * (track % 200);
}

double lon_of(int track) {
    return 7 + 0.01 * std::floor(track / 200.0);
}

Make network() {
    const Row track = [](int i) {
        return fmt::format(
            R"({}{{"type":"Feature","id":"t{}","geometry":{{"type":"LineString","coordinates":[[{:.3f},{:.3f}],[{:.3f},{:.3f}]]}}}})",
            i > 0 ? "," : "", i, lon_of(i), lat_of(i), lon_of(i), lat_of(i) + 0.001);
    };
    return rows("map", R"({"type":"FeatureCollection","features":[)", track, "]}");
}

Make network_with(const std::string& header, const Row& row) {
    return both(network(), rows("in", header, row));
}

std::string osm_way(int i) {
    return fmt::format(
        R"(<node id="{0}" lat="{1:.3f}" lon="{2:.3f}"/><node id="{3}" lat="{4:.4f}" lon="{2:.3f}"/>)"
        R"(<way id="{0}"><nd ref="{0}"/><nd ref="{3}"/><tag k="railway" v="rail"/></way>)",
        2 * i + 1, lat_of(i), lon_of(i), 2 * i + 2, lat_of(i) + 0.0005);
}

std::string clock_of(int second) {
    return fmt::format("{:02}:{:02}:{:02}", second / 3600 % 24, second / 60 % 60, second % 60);
}

std::string moment_of(int second) {
    return fmt::format("2025-03-{:02}T{}Z", 1 + second / 86400, clock_of(second));
}

std::string sentence(int i) {
    std::string clock = clock_of(i);
    std::erase(clock, ':');
    const std::string body =
        fmt::format("GPRMC,{},A,5700.0000,N,02400.0000,E,19.4,,{:02}0325", clock, 1 + i / 86400);
    unsigned sum = 0;
    for (const unsigned char letter : body) {
        sum ^= letter;
    }
    return fmt::format("${}*{:02X}", body, sum);
}

void add(const char* name, const std::string& command, int usual, const Make& make) {
    benchmark::RegisterBenchmark(name, growth, command, usual, make)
        ->Iterations(1)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
}

void add_line_data() {
    const std::string import = "line import map in -o out";
    add("geojson", "line import map -o out", 2000, network());
    add("osm_xml", "line import in -o out", 2000, rows("in", "<osm>", osm_way, "</osm>"));
    add("line_file", "line import line -o out", 2000,
        both(network(), made_by("line import map --revision 1 -o line")));
    add("signal_table", import, 2000, network_with("signal,lat,lon,direction,unit", [](int i) {
            return fmt::format("s{0},{1:.4f},{2:.3f},forward,u{0}", i, lat_of(i) + 0.0005, lon_of(i));
        }));
    add("crossing_table", import, 2000,
        network_with("crossing,track,at_m,unit,approach_forward_m,approach_backward_m",
                     [](int i) { return fmt::format("c{0},t{0},50,u{0},900,900", i); }));
    const std::string onto_one_track = "line import %trial/line.json in -o out";
    const Row stretch = [](int i) {
        return fmt::format("approach,{:.2f},{:.2f},{}", i * 0.15, i * 0.15 + 0.08, 20 + i % 9);
    };
    add("limit_table", onto_one_track, 2000, rows("in", "track,from_m,to_m,speed_kmh", stretch));
    add("gradient_table", onto_one_track, 2000, rows("in", "track,from_m,to_m,permil", stretch));
    add("radio_hole_table", import, 2000, network_with("radio_hole,track,from_m,to_m", [](int i) {
            return fmt::format("h{0},t{0},10,90", i);
        }));
    add("gradient_profile", "curve --train %trains/m62-3000t.json --speed 60 --profile in --target-at 5000",
        20000, rows("in", "start_m,permil", [](int i) { return fmt::format("{},{}", i * 40, i % 7 - 3); }));
}

void add_logs() {
    add("nmea", "gnss decode in", 20000, rows("in", "", sentence));
    add("gnss_csv", "gnss decode in", 10000,
        rows("in", "time;lat;lon;note", [](int i) { return moment_of(i) + ";57,02509;24,05;R\xEEga"; }));
    add("gpx", "gnss decode in", 10000,
        rows(
            "in", "<gpx><trk><trkseg>",
            [](int i) { return "<trkpt lat='57' lon='24'><time>" + moment_of(i) + "</time></trkpt>"; },
            "</trkseg></trk></gpx>"));
    add("relay_events", "relays import in --station A --archive out", 10000,
        rows("in", "time,relay,state",
             [](int i) { return fmt::format("{},R{},{}", moment_of(i), i % 99, i % 2); }));
    add("sensor_readings", "relays calibrate in", 20000,
        rows("in", "", [](int i) { return fmt::format("{}:{}", i % 20, i / 2000 % 2 * 300 + i % 7); }));
    const Row node = [](int i) {
        return fmt::format(R"("n{}": {{"hysteresis": 9, "bands": [{{"state": "up", "z": [1, 2]}}]}},)", i);
    };
    add("bands", "relays calibrate readings --keep in -o out", 2000,
        both(rows("in", R"({"nodes": {)", node, "}}"),
             rows("readings", "", [](int /*i*/) { return "1:5"; })));
    add("wav", "circuit analyse in.wav --carrier 2300 --full-scale-mv 2000 --reference-s 0:10", 20,
        made_by("circuit synth -o in.wav --carrier 2300 --seconds {}"));
}

void add_logic() {
    const auto fixed = [](const std::string& name, const std::string& text) -> Make {
        return [=](const ScratchFolder& folder, int /*size*/) { folder.write(name, text); };
    };
    const Make globals =
        rows("globals", "VAR_GLOBAL", [](int i) { return fmt::format("V{} : BOOL;", i); }, "END_VAR");
    const Make one_scan = both(globals, fixed("inputs", "t_ms\n0\n"));
    const Row statement = [](int i) { return fmt::format("V{} := V{} AND NOT V{};", i, i / 2, i / 3); };
    add("structured_text", "ladder run globals in --inputs inputs --watch V0", 4000,
        both(one_scan, rows("in", "PROGRAM P", statement, "END_PROGRAM")));
    const Row rung = [](int i) {
        return fmt::format(
            R"(<contact localId="{0}"><position x="1" y="{0}"/><connectionPointIn><connection refLocalId="1"/>)"
            R"(</connectionPointIn><variable>V{2}</variable></contact><coil localId="{1}"><position x="9" y="{0}"/>)"
            R"(<connectionPointIn><connection refLocalId="{0}"/></connectionPointIn><variable>V{3}</variable></coil>)",
            2 * i + 2, 2 * i + 3, i / 2, i);
    };
    add("plcopen", "ladder run globals in --inputs inputs --watch V0", 2000,
        both(one_scan,
             rows("in", R"(<project><pou name="P" pouType="program"><body><LD><leftPowerRail localId="1"/>)",
                  rung, "</LD></body></pou></project>")));
    add("ladder_inputs", "ladder run %ladder/route.st --inputs in", 20000,
        rows("in", "t_ms,Request,Cancel", [](int i) { return fmt::format("{},{},0", i * 10, i % 2); }));
    add("crossing_script", "crossing run in --until-s 1", 10000,
        rows("in", "t_s,input,value", [](int i) { return fmt::format("{},road,clear", i); }));
    add("locking_sheet", "frame check in", 8000, rows("in", "lever,kind,locks_normal\n1,points,", [](int i) {
            return fmt::format("{},signal,1", 2 + i % 5);
        }));
}

[[maybe_unused]] const bool are_registered = [] {
    add_line_data();
    add_logs();
    add_logic();
    return true;
}();

}  // namespace
}  // namespace railward
