#include <memory>

#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "common/stop/stop_signal.hpp"
#include "tools/commands/commands.hpp"
#include "tools/import/import.hpp"
#include "tools/init/site.hpp"

namespace railward::commands {
namespace {

using json::Value;

struct Options {
    std::filesystem::path line;
    std::filesystem::path folder = "site";
    std::vector<std::string> hosts;
    std::uint64_t port = init::Plan{}.port;
    init::Plan plan;
    bool json = false;
};

Value to_json(const init::Site& site, const std::filesystem::path& folder) {
    Value units = Value::list();
    for (const init::Kit& kit : site.kits) {
        Value files = Value::list();
        for (const std::string& name : kit.to_fill_in) {
            files.add((folder / kit.folder / name).string());
        }
        units.add(Value::object()
                      .set("kind", kit.program)
                      .set("id", kit.id)
                      .set("settings", (folder / kit.folder / "settings.json").string())
                      .set("to_fill_in", std::move(files)));
    }
    Value warnings = Value::list();
    for (const std::string& warning : site.warnings) {
        warnings.add(warning);
    }
    return Value::object()
        .set("folder", folder.string())
        .set("line", (folder / "line.json").string())
        .set("revision", site.revision)
        .set("units", std::move(units))
        .set("warnings", std::move(warnings));
}

/// Ctrl-C must not leave keys behind in a hidden folder.
init::Site make_site(const Options& options, const init::Plan& plan) {
    cli::Progress progress{"Making keys and settings"};
    const Line line = importer::open_line(options.line);
    stop::catch_signals();
    return init::make_site(line, plan, options.folder, [&](std::size_t done, std::size_t total) {
        progress.reach(done, total);
        if (stop::requested()) {
            refuse("interrupted; nothing was written");
        }
    });
}

cli::Exit run(const Options& options) {
    init::Plan plan = options.plan;
    plan.port =
        static_cast<std::uint16_t>(cli::in_range("--port", static_cast<double>(options.port), 1, 65535));
    if (!options.hosts.empty()) {
        plan.hosts = options.hosts;
    }
    const init::Site site = make_site(options, plan);
    if (options.json) {
        fmt::print("{}\n", to_json(site, options.folder).pretty());
    } else {
        fmt::print("Wrote the folder {}, with these notes in README.txt:\n{}", options.folder.string(),
                   instructions(site, plan));
    }
    return cli::Exit::done;
}

}  // namespace

void add_init(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.subcommand(
            "init", "Write the keys, settings and I/O tables for a line's gateway and units",
            "railward init examples/trial/line.json -o new-site --host gateway.example --locomotive M62-1093")
        .required("line", options->line, "A line file or a map")
        .option("-o,--output", options->folder, "A new or empty folder (default site)")
        .option("--host", options->hosts,
                "Each name or address of the gateway; units dial the first (default 127.0.0.1)")
        .option("--port", options->port, "The gateway's port")
        .option("--locomotive", options->plan.locomotives, "The id of each locomotive that the line lacks")
        .option("--dispatcher", options->plan.dispatchers, "The id of each dispatcher that the line lacks")
        .option("--train", options->plan.train,
                "A train file for the locomotives, in place of one to fill in")
        .flag("--installed", options->plan.installed,
              "For the Debian packages' services, which write under /var/lib/railward")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
