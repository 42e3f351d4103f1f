#include <fcntl.h>
#include <sys/file.h>

#include "common/base/clock.hpp"
#include "common/base/descriptor.hpp"
#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "common/text/text_file.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/stations/filing.hpp"
#include "gateway/stations/loggers.hpp"
#include "tools/commands/commands.hpp"

namespace railward::commands {
namespace {

struct Options {
    std::filesystem::path file;
    std::filesystem::path archive;
    stations::Logger logger;
    bool json = false;
};

/// A gateway may have started on it meanwhile.
void remove_unless_in_use(const std::filesystem::path& archive) {
    const Descriptor lock{open(archive.c_str(), O_RDONLY | O_CLOEXEC)};
    if (flock(lock.number(), LOCK_EX | LOCK_NB) == 0) {
        for (const char* ending : {"-wal", "-shm", "-journal", ""}) {
            std::error_code absent;
            std::filesystem::remove(archive.string() + ending, absent);
        }
    }
}

/// An archive that was made for a batch does not outlast its failure.
std::size_t store_in(const std::filesystem::path& file, bool is_new, const records::RelayEvents& batch) {
    std::size_t stored = 0;
    try {
        store::Database archive{file, gateway::archive_format(), store::Access::write};
        archive.transaction(
            [&] { stored = stations::store_events(archive, batch, stations::Delivery::may_repeat); });
    } catch (...) {
        if (is_new) {
            remove_unless_in_use(file);
        }
        throw;
    }
    return stored;
}

cli::Exit import_events(Options options) {
    std::optional<cli::Progress> progress{"Importing"};
    options.logger.now_ms = wall_clock_ms();
    const records::RelayEvents batch = stations::read_event_table(read_text_file(options.file, 64 * mebibyte),
                                                                  options.file.string(), options.logger);
    const bool is_new = !exists(options.archive);
    const std::size_t stored = store_in(options.archive, is_new, batch);
    progress.reset();
    const std::size_t repeats = batch.events.size() - stored;
    if (options.json) {
        fmt::print("{}\n", json::Value::object()
                               .set("station", batch.station)
                               .set("stored", stored)
                               .set("repeats", repeats)
                               .pretty());
    } else {
        fmt::print("Events of {} in {}{}: {} stored, {} there already.\n", batch.station,
                   is_new ? "the new archive " : "", options.archive.string(), stored, repeats);
    }
    return cli::Exit::done;
}

}  // namespace

void add_relays_import(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("relays", "Set up the monitoring of a relay interlocking")
        .subcommand(
            "import",
            "Put another maker's relay log into an archive; while its gateway runs, use the Stations page",
            "railward relays import examples/ladder/logger.csv --station Halt --archive archive.sqlite")
        .required("file", options->file, "A CSV file with the columns time, relay and state")
        .required("--station", options->logger.station, "The station's name")
        .required("--archive", options->archive, "The gateway's archive, which is made if it is absent")
        .option("--utc-offset", options->logger.utc_offset,
                "Such as +02:00, for times that name no zone (default UTC)")
        .json_flag(options->json)
        .action([options] { return import_events(*options); });
}

}  // namespace railward::commands
