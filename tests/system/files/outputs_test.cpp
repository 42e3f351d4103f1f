#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <map>

#include "tests/system/files/sql_dump.hpp"
#include "tests/system/files/workshop.hpp"

// Every command that writes, when it fails.
namespace railward::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

/// While it lives, no file of this process or of its children grows past the size, as on a full disk.
class FullDisk {
public:
    explicit FullDisk(rlim_t bytes) : former_handler_(std::signal(SIGXFSZ, SIG_IGN)) {
        getrlimit(RLIMIT_FSIZE, &former_);
        const rlimit limit{bytes, former_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limit);
    }
    FullDisk(const FullDisk&) = delete;
    FullDisk& operator=(const FullDisk&) = delete;
    ~FullDisk() {
        setrlimit(RLIMIT_FSIZE, &former_);
        std::ignore = std::signal(SIGXFSZ, former_handler_);
    }

private:
    rlimit former_{};
    void (*former_handler_)(int);
};

/// A database counts by its rows, since even a transaction that was undone changes its bytes.
std::string content_of(const fs::path& file) {
    std::string bytes = read_file(file, 64 * mebibyte);
    if (!bytes.starts_with("SQLite format 3")) {
        return bytes;
    }
    return sql_dump(file, "PRAGMA integrity_check;" + sql_dump(file,
                                                               "SELECT 'SELECT * FROM ' || name || ';' FROM "
                                                               "sqlite_schema WHERE type = 'table'"));
}

/// A hash of each file. Reading a database first takes up its side files.
std::map<std::string, std::size_t> holdings(const Workshop& shop) {
    std::map<std::string, std::size_t> files;
    const fs::recursive_directory_iterator folder{shop / ""};
    std::vector<fs::path> paths{begin(folder), end(folder)};
    std::ranges::sort(paths);
    for (const fs::path& path : paths) {
        if (is_regular_file(path)) {
            files[path.lexically_relative(shop / "")] = std::hash<std::string>{}(content_of(path));
        }
    }
    return files;
}

struct Writer {
    std::string name;
    std::string command;
    std::vector<std::string> before{};  ///< commands that make its inputs, and what it would replace
};

const std::string simulate = "simulate %trial/heeds-warning.json -o @trip.sqlite";
const std::string synth = "circuit synth -o @sound.wav --carrier 2300 --seconds 6";
const std::string import_events = "relays import %ladder/logger.csv --archive @archive.sqlite --station ";
const std::string make_authority = "keys authority @ca";
const std::string issue = "keys issue box --role trackside --authority @ca -o @";
const std::string copy_line = "line import %trial/line.json -o @line.json";

const std::vector<Writer> writers{
    {"LineImport", "line import @line.json %trial/watched-crossing.csv -o @line.json", {copy_line}},
    {"LineOwn", "line own @line.json --owner @owner.key", {copy_line, "keys new @owner.key"}},
    {"LineSign",
     "line sign @line.json --key @owner.key -o @1.release",
     {copy_line, "keys new @owner.key", "line own @line.json --owner @owner.key"}},
    {"Curve", "curve --train %trains/m62-3000t.json --speed 60 --plot @old.svg"},
    {"Locate", "locate --line %trial/line.json --gnss @log.csv --map @old.svg"},
    {"Simulate", simulate},
    {"SimulateAgain", simulate, {simulate}},
    {"TripExport", "trip export @trip.sqlite --format html -o @old.svg", {simulate}},
    {"Campaign", "campaign --runs 1 --seed 1 --report @old.svg"},
    {"CircuitSynth", synth, {synth + " --seed 2"}},
    {"CircuitAnalyse",
     "circuit analyse @sound.wav --carrier 2300 --full-scale-mv 2000 --reference-s 0:5 --plot @old.svg",
     {synth}},
    {"RelaysField", "relays field -o @old.svg"},
    {"RelaysCalibrate", "relays calibrate @readings --keep %station-a/bands.json -o @old.svg"},
    {"RelaysImport", import_events + "A"},
    {"RelaysImportAgain", import_events + "B", {import_events + "A"}},
    {"ArchiveBackup", "archive backup @archive.sqlite -o @backup", {import_events + "A"}},
    {"ArchiveRestore",
     "archive restore @backup @archive.sqlite",
     {import_events + "A", "archive backup @archive.sqlite -o @backup", import_events + "B"}},
    {"KeysNew", "keys new @box.key"},
    {"KeysAuthority", make_authority},
    {"KeysRequest", "keys request box -o @"},
    {"KeysIssue", issue, {make_authority}},
    {"KeysRenew", "keys renew box --authority @ca -o @", {make_authority, issue}},
    {"KeysRevoke", "keys revoke box --authority @ca", {make_authority, issue}},
};

class EveryWriter : public testing::TestWithParam<Writer> {};

// Verifies SR-I3.
TEST_P(EveryWriter, LeavesAllAsItWasOnAFullDisk) {
    const Workshop shop;
    shop.write("old.svg", "what was there");
    shop.write("log.csv", "time,lat,lon\n10:00:00,57,24\n");
    shop.write("readings", "1:-20.5\n1:-20\n1:-21\n");
    for (const std::string& command : GetParam().before) {
        ASSERT_EQ(shop.run(command).status, 0) << command;
    }
    const auto before = holdings(shop);
    int failures = 0;
    for (rlim_t room = 100; room < 10 * mebibyte; room *= 3, ++failures) {
        const Finished finished = [&] {
            const FullDisk disk{room};
            return shop.run(GetParam().command);
        }();
        if (finished.status == 0) {
            EXPECT_GT(failures, 0);
            EXPECT_NE(holdings(shop), before);
            return;
        }
        ASSERT_EQ(finished.status, 2) << room << ": " << finished.errors;
        ASSERT_EQ(holdings(shop), before) << room << ": " << finished.errors;
    }
    ADD_FAILURE() << "it never succeeded: " << shop.run(GetParam().command).errors;
}

// GoogleTest finds it by this name.
[[maybe_unused]] void PrintTo(const Writer& writer, std::ostream* out) {
    *out << writer.name;
}

INSTANTIATE_TEST_SUITE_P(Command, EveryWriter, testing::ValuesIn(writers),
                         [](const auto& test) { return test.param.name; });

// Verifies SR-I3.
TEST(Outputs, NeverReplaceAnInputOrFollowBadInput) {
    const Workshop shop;
    shop.write("train.svg", example("trains/m62-3000t.json"));
    shop.write("scenario.json", example("trial/heeds-warning.json"));
    shop.write("units.csv", "unit,role\nbox,trackside\n");
    shop.write("half.csv", "track,speed_kmh\nmain,40\nnowhere,40\n");
    shop.write("log.csv", "time,lat,lon\n10:00:00,57,24\n");
    shop.write("readings", "1:-20.5\n1:-20\n1:-21\n");
    std::string frozen = "time,relay,state\n";
    for (int i = 0; i < 1001; ++i) {
        frozen += i % 2 == 0 ? "1740830401,R,up\n" : "1740830401,R,down\n";
    }
    shop.write("frozen.csv", frozen);
    for (const std::string& command :
         {copy_line, simulate, import_events + "A", std::string{"circuit synth -o @sound.svg --seconds 6"}}) {
        ASSERT_EQ(shop.run(command).status, 0) << command;
    }
    fs::create_symlink(shop / "units.csv", shop / "link");
    const auto before = holdings(shop);
    for (const auto& [command, message] : std::vector<std::pair<std::string, std::string>>{
             {"line import @line.json @units.csv -o @link", "is an input"},
             {"line import @line.json @half.csv -o @line.json", "line 3"},
             {"curve --train @train.svg --speed 60 --plot @train.svg", "is an input"},
             {"curve --train @train.svg --speed 60 --plot @plot.png", "end the name with .svg"},
             {"circuit analyse @sound.svg --carrier 2300 --full-scale-mv 2000 --reference-s 0:5 --plot "
              "@sound.svg",
              "is an input"},
             {"locate --line @line.json --gnss @log.csv --map @log.csv", "is an input"},
             {"relays calibrate @readings -o @readings", "is an input"},
             {"simulate %trial/heeds-warning.json -o @archive.sqlite", "is not replaced"},
             {"trip export @trip.sqlite -o @trip.sqlite", "is the trip log itself"},
             {"relays import @frozen.csv --station B --archive @archive.sqlite", "check the clock"},
             {"relays import @frozen.csv --station B --archive @new.sqlite", "check the clock"},
             {"relays import %ladder/logger.csv --station B --archive @units.csv", "units.csv"},
             {"relays import %ladder/logger.csv --station B --archive @trip.sqlite", "trip.sqlite"}}) {
        const Finished finished = shop.run(command);
        EXPECT_EQ(finished.status, 2) << command;
        EXPECT_THAT(finished.errors, HasSubstr(message));
        ASSERT_EQ(holdings(shop), before) << command;
    }
}

TEST(Outputs, KeepThePermissionsOfWhatTheyReplace) {
    const Workshop shop;
    constexpr fs::perms for_a_service =
        fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_read;
    permissions(shop.write("line.json", "old"), for_a_service);
    ASSERT_EQ(shop.run(copy_line).status, 0);
    EXPECT_EQ(status(shop / "line.json").permissions(), for_a_service);
}

}  // namespace
}  // namespace railward::test
