#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "tools/commands/commands.hpp"
#include "tools/journey/journey.hpp"

namespace railward::commands {
namespace {

struct Options {
    std::filesystem::path file;
    std::string not_before = "2000-01-01";
    bool json = false;
};

std::string_view kind_name(sensors::FixKind kind) {
    return names("dead_reckoning", "single", "differential", "rtk").at(slot(kind));
}

void print_json(const Timestamp& time, const sensors::GnssFix& fix) {
    const auto speed = fix.speed ? std::optional{json::rounded(fix.speed->si(), 4)} : std::nullopt;
    fmt::print("{}\n", json::Value::object()
                           .set("time", to_iso8601(time))
                           .set("lat", json::rounded(fix.at.lat, 9))
                           .set("lon", json::rounded(fix.at.lon, 9))
                           .set("speed_mps", speed)
                           .set("kind", kind_name(fix.kind))
                           .compact());
}

void print_text(const Timestamp& time, const sensors::GnssFix& fix) {
    fmt::print("{:<24} {:>12.7f} {:>12.7f} {:>7}  {}\n", to_iso8601(time), fix.at.lat, fix.at.lon,
               fix.speed ? fmt::format("{:.1f}", to_kmh(*fix.speed)) : "-", kind_name(fix.kind));
}

cli::Exit decode(const Options& options) {
    const std::optional<Date> not_before = parse_date(options.not_before);
    if (!not_before) {
        refuse("--not-before is \"{}\", but must be a date like 2024-05-17", options.not_before);
    }
    const journey::Journey log = cli::with_progress(
        "Reading the log", [&] { return journey::read_journey(options.file, *not_before); });
    if (!options.json) {
        fmt::print("{:<24} {:>12} {:>12} {:>7}  {}\n", "Time (UTC)", "Latitude", "Longitude", "km/h", "Fix");
    }
    std::size_t fixes = 0;
    for (const journey::Epoch& epoch : log.epochs) {
        if (epoch.fix) {
            (options.json ? print_json : print_text)(epoch.time, *epoch.fix);
            ++fixes;
        }
    }
    if (!options.json) {
        fmt::print("{} of {} epochs have a fix.\n", fixes, log.epochs.size());
    }
    for (const std::string& warning : log.warnings) {
        fmt::print(stderr, "Warning: {}\n", warning);
    }
    return cli::Exit::done;
}

}  // namespace

void add_gnss_decode(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("gnss", "Read GNSS logs")
        .subcommand("decode", "List the fixes in a GNSS log", "railward gnss decode journey.nmea")
        .required("file", options->file, "A log in NMEA, GPX or CSV")
        .option("--not-before", options->not_before,
                "NMEA dates before this one are 1,024 weeks early, and are put right (default 2000-01-01)")
        .json_flag(options->json)
        .action([options] { return decode(*options); });
}

}  // namespace railward::commands
