#include <gmock/gmock.h>

#include <future>

#include "common/base/files.hpp"
#include "common/store/writer.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rows/outside_sql.hpp"

namespace railward::store {
namespace {

using test::eventually;
using test::OutsideSql;
using testing::ElementsAre;

constexpr std::array<EmbeddedFile, 3> migrations{{{"001", "CREATE TABLE notes (value)"},
                                                  {"002", "ALTER TABLE notes ADD author DEFAULT 'none'"},
                                                  {"003", "CREATE TABLE more (a); NOT SQL"}}};

Format version(std::size_t number) {
    return {"notebook", 42, std::span{migrations}.first(number)};
}

Writer::Record note(int value) {
    return [value](Database& database) { database.run("INSERT INTO notes (value) VALUES (?)", {value}); };
}

class Store : public testing::Test {
protected:
    std::vector<std::string> notes() const { return OutsideSql{file}("SELECT * FROM notes"); }

    test::ScratchFolder folder;
    std::filesystem::path file = folder / "new folder/notes.sqlite";
};

TEST_F(Store, KeepsEveryKindOfValueAndTextStaysText) {
    Database database{file, version(1), Access::write};
    const std::string awkward = "Ķ'); DROP TABLE notes; --";
    const Bytes bytes{0, 1, 0xFF};
    database.run("INSERT INTO notes VALUES (?), (?), (?), (?), (?), (?), (?), (?)",
                 {awkward, ByteView{bytes}, std::int64_t{1} << 60, 0.25, std::string_view{}, ByteView{},
                  std::optional<int>{}, Seconds::infinite().si()});
    EXPECT_THAT(OutsideSql{file}("SELECT quote(value) FROM notes"),
                ElementsAre("'Ķ''); DROP TABLE notes; --'", "X'0001FF'", "1152921504606846976", "0.25", "''",
                            "X''", "NULL", "NULL"));
    Statement row = database.query("SELECT value FROM notes");
    EXPECT_TRUE(row.next() && row.text(0) == awkward);
    EXPECT_TRUE(row.next() && row.bytes(0) == bytes);
}

TEST_F(Store, BringsAnOlderFileUpToDateWhollyOrNotAtAll) {
    Database{file, version(1), Access::write}.run("INSERT INTO notes VALUES (7)");
    EXPECT_REFUSED(Database(file, version(3), Access::write), "syntax error");
    EXPECT_THAT(notes(), ElementsAre("7"));
    Database{file, version(2), Access::write}.run("SELECT 1");
    EXPECT_THAT(notes(), ElementsAre("7|none"));
    EXPECT_THAT(OutsideSql{file}("PRAGMA application_id; PRAGMA user_version; PRAGMA journal_mode"),
                ElementsAre("42", "2", "delete"));
}

// Verifies SR-U4.
TEST_F(Store, RefusesNewerAndForeignFilesUntouched) {
    Database{file, version(2), Access::write}.run("INSERT INTO notes (value) VALUES (7)");
    OutsideSql{folder / "foreign"}("CREATE TABLE theirs (a)");
    folder.write("letter", std::string(500, 'x'));
    const std::vector<std::pair<std::filesystem::path, std::string>> cases{
        {file, "has format version 2, and this program knows only up to 1"},
        {folder / "foreign", "foreign: is not a Railward notebook"},
        {folder / "letter", "letter: file is not a database"}};
    for (const auto& refused : cases) {
        const std::string before = read_file(refused.first, mebibyte);
        EXPECT_REFUSED(Database(refused.first, version(1), Access::write), refused.second);
        EXPECT_REFUSED(Database(refused.first, version(1), Access::read), refused.second);
        EXPECT_TRUE(read_file(refused.first, mebibyte) == before) << refused.first;
    }
    EXPECT_REFUSED(Database(folder / "absent", version(1), Access::read), "absent: cannot be read");
    EXPECT_FALSE(exists(folder / "absent"));
}

TEST_F(Store, AllowsOneWriterAndAnyReaders) {
    const Database writer{file, version(1), Access::write};
    EXPECT_REFUSED(Database(file, version(1), Access::write), "another program is writing it");
    Database reader{file, version(1), Access::read};
    EXPECT_REFUSED(note(1)(reader), "readonly");
}

// Verifies SR-U5.
TEST_F(Store, AHungDiskDelaysNoCallerAndFillsNoMemory) {
    Writer writer{file, version(1), 3};
    std::promise<void> disk;
    EXPECT_TRUE(writer.offer([free = disk.get_future().share()](Database&) { free.wait(); }));
    EXPECT_TRUE(writer.offer(note(1)));
    EXPECT_TRUE(writer.offer(note(2)));
    EXPECT_FALSE(writer.offer(note(3)));
    EXPECT_TRUE(eventually([&] { return writer.trouble().ends_with("fallen behind"); }));
    disk.set_value();
    writer.finish(note(4));
    EXPECT_THAT(notes(), ElementsAre("1", "2", "4"));
}

// Verifies SR-U5.
TEST_F(Store, RecordsOutlastAFailureAndAreStoredOnce) {
    std::atomic<bool> failing = true;
    Writer writer{file, version(1), 10};
    writer.offer([&](Database& database) {
        note(1)(database);
        database.run(failing ? "SELECT * FROM nowhere" : "SELECT 1");
    });
    EXPECT_TRUE(eventually([&] { return !writer.trouble().empty(); }));
    writer.offer(note(2));
    EXPECT_REFUSED(writer.put(note(3)), "nowhere");
    failing = false;
    EXPECT_TRUE(eventually([&] { return writer.trouble().empty(); }));
    EXPECT_THAT(notes(), ElementsAre("1", "2"));
}

TEST_F(Store, PutWaitsForRoomAndFinishTellsOfALoss) {
    Writer writer{file, version(1), 2};
    for (int value = 0; value < 20; ++value) {
        writer.put(note(value));
    }
    writer.finish();
    EXPECT_EQ(notes().size(), 20);

    Writer blocked{file / "under a file", version(1), 2};
    EXPECT_THAT(blocked.trouble(), testing::HasSubstr("cannot be written"));
    EXPECT_REFUSED(blocked.finish(note(1)), "1 records are lost");
}

}  // namespace
}  // namespace railward::store
