#include <gmock/gmock.h>

#include "common/base/bounded.hpp"
#include "common/base/clock.hpp"
#include "common/base/files.hpp"
#include "common/line/line_data.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"

namespace railward {
namespace {

namespace fs = std::filesystem;

TEST(Files, ReadBackEveryByteUpToTheLimit) {
    const test::ScratchFolder scratch;
    const std::string content = std::string(70'000, '\0') + "\xFF\r\n";
    const fs::path file = scratch.write("a", content);
    EXPECT_EQ(read_file(file, content.size()), content);
    EXPECT_REFUSED(read_file(file, content.size() - 1), "larger than the limit");
    EXPECT_REFUSED(read_file("/dev/zero", mebibyte), "limit of 1 MiB");
}

TEST(Files, SayWhyTheyCannotBeReadOrWritten) {
    const test::ScratchFolder scratch;
    EXPECT_REFUSED(read_file(scratch / "absent", 10), "absent: cannot be read (No such file");
    EXPECT_REFUSED(read_file(scratch / "", 10), "Is a directory");
    EXPECT_REFUSED(write_file(scratch / "absent/a", "x"), "absent/a: cannot be written (No such file");
}

TEST(Files, LeaveNoDraftBehindWhenWritingFails) {
    const test::ScratchFolder scratch;
    fs::create_directory(scratch / "folder");
    EXPECT_REFUSED(write_file(scratch / "folder", "x"), "cannot be written");
    EXPECT_EQ(std::distance(fs::directory_iterator{scratch / ""}, {}), 1);
}

TEST(Files, AreWrittenThroughALink) {
    const test::ScratchFolder scratch;
    fs::create_symlink(scratch.write("line.json", "old"), scratch / "current");
    write_file(scratch / "current", "new");
    EXPECT_TRUE(fs::is_symlink(scratch / "current"));
    EXPECT_EQ(read_file(scratch / "line.json", 10), "new");
}

TEST(Files, KeepASecretFromOthers) {
    const test::ScratchFolder scratch;
    write_file(scratch.write("key", "public"), "secret", Readers::owner);
    EXPECT_EQ(fs::status(scratch / "key").permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST(Names, GoBothWaysAndSuggestTheNearest) {
    EXPECT_EQ(name_of(Role::dispatcher), "dispatcher");
    EXPECT_EQ(from_name<Role>("train"), Role::train);
    EXPECT_EQ(from_name<Role>("Train"), std::nullopt);
    EXPECT_EQ(one_of(names_of(Role{})), "trackside, train or dispatcher");
    EXPECT_EQ(nearest_name("dispacher", names_of(Role{})), "dispatcher");
    EXPECT_EQ(nearest_name("gateway", names_of(Role{})), std::nullopt);
}

TEST(Bounded, ThrowsInsteadOfGrowing) {
    Bounded<int, 2> items{1};
    EXPECT_FALSE(full(items));
    items.push_back(2);
    EXPECT_TRUE(full(items));
    EXPECT_ANY_THROW(items.push_back(3));
}

TEST(Clock, CountsInItsStatedUnits) {
    const Instant start = steady_now();
    const std::int64_t wall_start = wall_clock_ms();
    EXPECT_NEAR(static_cast<double>(wall_start) / 1000, static_cast<double>(std::time(nullptr)), 60);
    while (wall_clock_ms() < wall_start + 20) {
    }
    EXPECT_TRUE((Interval{0.015_s, 15_s}).contains(steady_now() - start));
}

}  // namespace
}  // namespace railward
