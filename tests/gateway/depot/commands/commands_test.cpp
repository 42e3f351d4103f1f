#include <fmt/format.h>
#include <gmock/gmock.h>

#include <atomic>
#include <csignal>
#include <fstream>
#include <thread>

#include "common/crypto/sha256.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/depot/access/secrets.hpp"
#include "gateway/depot/access/users.hpp"
#include "gateway/program/settings.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tests/support/shell.hpp"
#include "tools/authority/authority.hpp"
#include "tools/process/child.hpp"

namespace railward::depot {
namespace {

using gateway::Archive;
using test::OutsideSql;
using test::run_railward;
using testing::ElementsAre;
using testing::HasSubstr;

class DepotCommands : public testing::Test {
protected:
    DepotCommands() {
        authority::create(folder / "ca", "Test");
        const gateway::ProgramSettings written{
            {.credentials = authority::issue(folder / "ca", {{"gw", link::Role::gateway}, {"127.0.0.1"}},
                                             folder / "ca")},
            "archive.sqlite",
            {},
            Settings{"users.sqlite"}};
        write_file(settings, to_json(written).pretty());
    }

    test::Finished user(std::vector<std::string> arguments) const {
        arguments.insert(arguments.begin(), "user");
        arguments.insert(arguments.end(), {"--users", users.file()});
        return run_railward(arguments);
    }

    process::Child start() const { return {test::program("railward-gateway"), {settings}, folder / "log"}; }

    std::size_t files_in_folder() const {
        return std::distance(std::filesystem::directory_iterator{folder / ""}, {});
    }

    test::ScratchFolder folder;
    std::filesystem::path settings = folder / "gateway.json";
    std::filesystem::path file = folder / "archive.sqlite";
    std::filesystem::path backup = folder / "backup";
    Users users{folder / "users.sqlite"};
};

// Verifies SR-A1.
TEST_F(DepotCommands, ManageUsersBesideAGatewayThatStartsWithNone) {
    process::Child gateway = start();
    ASSERT_THAT(gateway.announced("depot", 30_s).value_or(""), HasSubstr("https://127.0.0.1:"));
    EXPECT_EQ(user({"list", "--json"}).output, "{\"users\":[]}\n");
    EXPECT_THAT(user({"add", "Jānis", "--role", "viewer"}).errors, HasSubstr("holds no password"));
    EXPECT_THAT(user({"add", "Jānis", "--role", "boss"}).errors, HasSubstr("must be viewer, reviewer"));

    const test::Finished added = user({"add", "Jānis", "--role", "viewer", "--random", "--json"});
    EXPECT_TRUE(is_password_of(users.get("Jānis").secret,
                               json::Field::parse(added.output, "out")["password"].text()));
    const test::Finished token = user({"token", "logger", "--json"});
    EXPECT_TRUE(users.find_token(json::Field::parse(token.output, "out")["token"].text()));
    EXPECT_EQ(user({"role", "Jānis", "admin"}).status, 0);
    EXPECT_EQ(user({"password", "logger", "--random"}).status, 2);
    EXPECT_EQ(user({"remove", "logger"}).status, 0);
    EXPECT_THAT(user({"list"}).output, testing::ContainsRegex("admin +person .* Jānis\n$"));
    EXPECT_THAT(OutsideSql{users.file()}("SELECT action, subject FROM audit"),
                ElementsAre("user.add|Jānis", "user.add|logger", "user.role|Jānis", "user.remove|logger"));
    EXPECT_EQ(gateway.stop(30_s), 0);
}

TEST_F(DepotCommands, ReadAPasswordAsAnEditorSavesIt) {
    const std::filesystem::path saved = folder.write("password", "\xEF\xBB\xBF pareizs zirgs ā \r\n");
    process::Child shell{"/bin/sh",
                         {"-c", R"("$0" user add a --role viewer --users "$1" < "$2")",
                          test::program("railward"), users.file(), saved}};
    ASSERT_EQ(shell.wait(30_s), 0);
    EXPECT_TRUE(is_password_of(users.get("a").secret, " pareizs zirgs ā "));
}

// Verifies SR-A10.
TEST_F(DepotCommands, BackUpOneMomentOfAnArchiveThatIsBeingWritten) {
    users.add_token({"logger", Role::machine});
    Archive archive{file, {}};
    std::atomic<int> stored = 0;
    std::jthread writing{[&](const std::stop_token& stop) {
        for (; !stop.stop_requested(); ++stored) {
            archive.commit([](store::Database& database) {
                database.run("INSERT INTO gaps (from_ms, to_ms, telegrams) VALUES (0, 0, 1), (0, 0, -1)");
            });
        }
    }};
    ASSERT_TRUE(test::eventually([&] { return stored >= 20; }));
    const test::Finished copied = run_railward({"archive", "backup", settings, "-o", backup / ""});
    writing.request_stop();
    ASSERT_EQ(copied.status, 0) << copied.errors;
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator{backup}, {}), 2);
    EXPECT_THAT(OutsideSql{backup / "archive.sqlite"}("SELECT count(*) >= 40, sum(telegrams) FROM gaps"),
                ElementsAre("1|0"));
    EXPECT_TRUE(Users{backup / "users.sqlite"}.find("logger"));
    EXPECT_THAT(run_railward({"archive", "backup", file, "-o", backup}).errors, HasSubstr("exists already"));
    EXPECT_THAT(run_railward({"archive", "restore", backup, settings}).errors,
                HasSubstr("stop that gateway first"));
}

// Verifies SR-A10.
TEST_F(DepotCommands, RestoreOverWhatACrashHasLeftAndKeepThat) {
    process::Child crashing = start();
    ASSERT_TRUE(crashing.announced("depot", 30_s));
    users.add_token({"kept", Role::machine});
    OutsideSql{file}("INSERT INTO gaps VALUES (1, 0, 0, 0)");
    ASSERT_EQ(run_railward({"archive", "backup", settings, "-o", backup}).status, 0);
    users.remove("kept");
    OutsideSql{file}("INSERT INTO gaps VALUES (2, 0, 0, 0)");
    crashing.signal(SIGKILL);
    crashing.wait(30_s);
    ASSERT_GT(file_size(folder / "archive.sqlite-wal"), 0);

    const test::Finished restored = run_railward({"archive", "restore", backup, settings, "--json"});
    ASSERT_EQ(restored.status, 0) << restored.errors;
    process::Child gateway = start();
    EXPECT_TRUE(gateway.announced("depot", 30_s));
    EXPECT_THAT(OutsideSql{file}("SELECT id FROM gaps"), ElementsAre("1"));
    EXPECT_TRUE(users.find("kept"));
    const std::string aside = json::Field::parse(restored.output, "out")["set_aside"].items().at(0).text();
    EXPECT_THAT(OutsideSql{aside}("SELECT id FROM gaps"), ElementsAre("1", "2"));
}

// Verifies SR-A10.
TEST_F(DepotCommands, LeaveEverythingAloneIfACopyIsDamagedOrNewer) {
    Archive{file, {}}.finish();
    ASSERT_EQ(run_railward({"archive", "backup", file, "-o", backup}).status, 0);
    std::fstream{backup / "archive.sqlite"}.seekp(3 * 4096L) << std::string(4096, 'x');
    OutsideSql{file}("PRAGMA user_version = 99");
    const std::string before = read_file(file, mebibyte);
    const std::size_t files = files_in_folder();

    EXPECT_THAT(run_railward({"archive", "restore", backup, file}).errors,
                HasSubstr("archive.sqlite: is damaged"));
    EXPECT_THAT(run_railward({"archive", "backup", file, "-o", folder / "b"}).errors,
                HasSubstr("format version 99"));
    EXPECT_REFUSED(Archive(file, {}), "format version 99");
    EXPECT_EQ(files_in_folder(), files);
    EXPECT_EQ(read_file(file, mebibyte), before);
}

// Verifies SR-A10.
TEST_F(DepotCommands, MigrateAReleasedArchiveWhole) {
    const std::string released = read_file(test::source_file("sql/archive/001_changes.sql"), mebibyte);
    ASSERT_EQ(fmt::format("{:02x}", fmt::join(crypto::sha256(Bytes{released.begin(), released.end()}), "")),
              "8c50574f77a3b56d81e6482fd14d1f29aeaf6844106807507925319811e70522")
        << "a released migration must never change";
    OutsideSql{file}(released + R"(
        PRAGMA application_id = 0x52574152; PRAGMA user_version = 1;
        INSERT INTO telegrams VALUES (7, 1234, 'entry', 'trackside_state', 'ab', 'cd', 5, 1, x'0102');
        INSERT INTO signal_changes VALUES (7, 0, 'N', 'caution', 40);
        INSERT INTO point_changes VALUES (7, 0, '1', 'left');
        INSERT INTO order_changes VALUES (1, 7, 3, 'issued', 'speed_limit', 25, NULL, '[]', 'Rīga');
        INSERT INTO gaps VALUES (1, 20, 30, 2))");
    const std::string everything =
        "SELECT * FROM telegrams, signal_changes, point_changes, order_changes, gaps";
    const std::vector<std::string> before = OutsideSql{file}(everything);
    ASSERT_EQ(before.size(), 1);
    EXPECT_EQ(run_railward({"archive", "backup", file, "-o", backup}).status, 0);

    process::Child gateway = start();
    EXPECT_TRUE(gateway.announced("depot", 30_s));
    EXPECT_EQ(gateway.stop(30_s), 0);
    const OutsideSql sql{file};
    EXPECT_EQ(sql(everything), before);
    EXPECT_THAT(sql("PRAGMA user_version"),
                ElementsAre(std::to_string(gateway::archive_format().migrations.size())));
    EXPECT_THAT(sql("PRAGMA integrity_check; SELECT count(*) FROM audit, alarms"), ElementsAre("ok", "0"));
}

TEST_F(DepotCommands, RefuseFaultySettings) {
    const auto read = [](const std::string& members) {
        read_settings(json::Field::parse(R"({"port": 0, "users": "u", )" + members + "}", "gateway.json"));
    };
    EXPECT_REFUSED(read(R"("hide_drivers_from_viewer": true)"), "did you mean hide_drivers_from_viewers");
    EXPECT_REFUSED(read(R"("certificate": "a.crt")"), "key is missing");
    EXPECT_REFUSED(read(R"("silent_s": 2)"), "raise silent_s");
}

}  // namespace
}  // namespace railward::depot
