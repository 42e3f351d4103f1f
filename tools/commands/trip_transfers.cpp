#include <fmt/core.h>
#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <memory>

#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "common/line_file/line_file.hpp"
#include "common/text/text_file.hpp"
#include "gateway/program/settings.hpp"
#include "gateway/trips/exports.hpp"
#include "gateway/trips/inbox.hpp"
#include "tools/commands/commands.hpp"

namespace railward::commands {
namespace {

using namespace trips;
using json::Value;
using Path = std::filesystem::path;

struct ExportOptions {
    Path trip;
    std::optional<std::string> format;
    std::optional<Path> output;
    bool json = false;
};

struct ImportOptions {
    std::vector<Path> trips;
    Path settings;
    bool json = false;
};

ExportFormat format_for(const ExportOptions& options) {
    if (!options.format) {
        const std::string extension = lower_case(options.output.value_or(Path{}).extension().string());
        return from_name<ExportFormat>(extension.substr(extension.empty() ? 0 : 1))
            .value_or(ExportFormat::csv);
    }
    const std::optional<ExportFormat> format = from_name<ExportFormat>(lower_case(*options.format));
    if (!format) {
        refuse("--format is \"{}\", but must be {}", *options.format, one_of(names_of(ExportFormat{})));
    }
    return *format;
}

cli::Exit run_export(const ExportOptions& options) {
    const ExportFormat format = format_for(options);
    if (std::error_code absent; options.output && equivalent(*options.output, options.trip, absent)) {
        refuse("{}: is the trip log itself; choose another name for the export", options.output->string());
    }
    const Dossier dossier =
        cli::with_progress("Reading the trip", [&] { return open_dossier(options.trip); });
    const std::string content = cli::with_progress("Exporting", [&] { return export_trip(dossier, format); });
    if (options.output) {
        write_file(*options.output, content);
    }
    if (options.json) {
        fmt::print("{}\n", Value::object()
                               .set("format", name_of(format))
                               .set("samples", dossier.log.samples.size())
                               .set("events", dossier.log.events.size())
                               .set("findings", dossier.entry.findings.size())
                               .set("integrity", name_of(dossier.entry.integrity))
                               .set(options.output ? "output" : "content",
                                    options.output ? options.output->string() : content)
                               .compact());
    } else if (options.output) {
        fmt::print("Wrote {}, from {} samples.\n", options.output->string(), dossier.log.samples.size());
    } else {
        fmt::print("{}", content);
    }
    if (std::fflush(stdout) != 0) {
        refuse("the export could not be written whole; check the space on the disk");
    }
    if (dossier.entry.integrity != trip::Integrity::broken) {
        return cli::Exit::done;
    }
    fmt::print(stderr, "railward: {}: is not as its unit signed it; `railward trip verify` tells more\n",
               options.trip.string());
    return cli::Exit::fault_found;
}

std::string login_name() {
    const passwd* account = getpwuid(getuid());
    return account != nullptr ? account->pw_name : std::to_string(getuid());
}

Importer importer_for(const Path& settings_file) {
    const gateway::ProgramSettings settings = gateway::read_program_settings(settings_file);
    std::vector<Line> lines;
    std::ranges::transform(settings.lines, std::back_inserter(lines), read_line_file);
    return {settings.archive, std::move(lines), login_name()};
}

// One bad file among a day's trips must not keep the others out.
cli::Exit run_import(const ImportOptions& options) {
    Importer importer = importer_for(options.settings);
    cli::Exit exit = cli::Exit::done;
    Value results = Value::list();
    for (const Path& file : options.trips) {
        Value result = Value::object().set("file", file.string());
        try {
            const Receipt receipt =
                cli::with_progress("Importing", [&] { return importer.import(read_delivery(file)); });
            result.set("trip", number_of(receipt.trip))
                .set("arrival", name_of(receipt.arrival))
                .set("fault", receipt.fault.empty() ? Value{} : Value{receipt.fault});
            exit = std::max(exit, receipt.fault.empty() ? cli::Exit::done : cli::Exit::fault_found);
            if (!options.json) {
                fmt::print("{}: {}\n", file.string(), describe(receipt));
            }
        } catch (const InputError& error) {
            fmt::print(stderr, "railward: {}\n", error.what());
            result.set("error", error.what());
            exit = cli::Exit::bad_input;
        }
        results.add(std::move(result));
    }
    if (options.json) {
        fmt::print("{}\n", Value::object().set("imports", std::move(results)).compact());
    }
    return exit;
}

}  // namespace

void add_trip_transfers(cli::Command& root) {
    cli::Command group = root.group("trip", "Check, replay, export and import trip logs");
    const auto out = std::make_shared<ExportOptions>();
    group
        .subcommand("export", "Write a trip as a table, a track for a map, or an incident report",
                    "railward trip export trip.sqlite --format gpx -o trip.gpx")
        .required("TRIP", out->trip, "The locomotive's SQLite file")
        .option("--format", out->format, "csv, gpx, geojson, or html for the report; else as -o ends, or csv")
        .option("-o,--output", out->output, "Write to this file, and not to standard output")
        .json_flag(out->json)
        .action([out] { return run_export(*out); });

    const auto in = std::make_shared<ImportOptions>();
    group
        .subcommand("import", "Put trip logs into a gateway's archive, whether or not the gateway is running",
                    "railward trip import stick/*.sqlite --settings gateway.json")
        .required("TRIP", in->trips, "The locomotives' SQLite files")
        .required("--settings", in->settings, "The gateway's settings file")
        .json_flag(in->json)
        .action([in] { return run_import(*in); });
}

}  // namespace railward::commands
