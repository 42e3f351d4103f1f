#include <fstream>
#include <memory>

#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "gateway/backup/backup.hpp"
#include "gateway/program/settings.hpp"
#include "tools/commands/commands.hpp"

namespace railward::commands {
namespace {

using Path = std::filesystem::path;

struct Options {
    Path gateway;
    Path folder;
    std::optional<Path> users;
    bool json = false;
};

bool is_database(const Path& file) {
    constexpr std::string_view mark = "SQLite format 3";
    std::string start(mark.size(), '\0');
    std::ifstream{file, std::ios::binary}.read(start.data(), std::ssize(start));
    return start == mark;
}

/// An archive that is to be restored may be lost or ruined, so its name counts too.
gateway::Holdings holdings_of(const Options& options) {
    if (options.gateway.extension() == ".sqlite" || is_database(options.gateway)) {
        return {options.gateway, options.users};
    }
    const gateway::ProgramSettings settings = gateway::read_program_settings(options.gateway);
    return {settings.archive, settings.depot && !options.users ? settings.depot->users : options.users};
}

json::Value to_json(const gateway::Holdings& holdings) {
    return json::Value::object()
        .set("archive", holdings.archive.string())
        .set("users", holdings.users ? json::Value{holdings.users->string()} : json::Value{});
}

void print(const gateway::Holdings& holdings) {
    fmt::print("Archive: {}\nUsers:   {}\n", holdings.archive.string(),
               holdings.users.value_or("not included").string());
}

cli::Exit back_up(const Options& options) {
    const gateway::Holdings copies = cli::with_progress(
        "Copying and checking", [&] { return gateway::back_up(holdings_of(options), options.folder); });
    if (options.json) {
        fmt::print("{}\n", to_json(copies).compact());
    } else {
        fmt::print("Copied and checked.\n");
        print(copies);
    }
    return cli::Exit::done;
}

cli::Exit restore(const Options& options) {
    const gateway::Restored restored = cli::with_progress(
        "Checking and restoring", [&] { return gateway::restore(options.folder, holdings_of(options)); });
    if (options.json) {
        json::Value set_aside = json::Value::list();
        for (const Path& file : restored.set_aside) {
            set_aside.add(file.string());
        }
        fmt::print("{}\n", to_json(restored.holdings).set("set_aside", std::move(set_aside)).compact());
        return cli::Exit::done;
    }
    fmt::print("Restored. The gateway can be started.\n");
    print(restored.holdings);
    for (const Path& file : restored.set_aside) {
        fmt::print("What was there is kept as {}\n", file.string());
    }
    return cli::Exit::done;
}

}  // namespace

void add_archive(cli::Command& root) {
    cli::Command archive = root.group("archive", "Back up and restore a gateway's archive and users");
    auto options = std::make_shared<Options>();
    const std::string gateway = "The gateway's settings file, or else its archive";
    const std::string users = "The users' database, if no settings file names it";

    archive
        .subcommand("backup", "Copy the archive and the users, also while the gateway runs",
                    "railward archive backup gateway.json -o backups/2026-03-01")
        .required("gateway", options->gateway, gateway)
        .required("-o,--output", options->folder, "A new folder for the copies")
        .option("--users", options->users, users)
        .json_flag(options->json)
        .action([options] { return back_up(*options); });
    archive
        .subcommand("restore", "Put a backup in place, while the gateway is stopped",
                    "railward archive restore backups/2026-03-01 gateway.json")
        .required("backup", options->folder, "The backup's folder")
        .required("gateway", options->gateway, gateway)
        .option("--users", options->users, users)
        .json_flag(options->json)
        .action([options] { return restore(*options); });
}

}  // namespace railward::commands
