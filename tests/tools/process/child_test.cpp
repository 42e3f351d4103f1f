#include "tools/process/child.hpp"

#include <gmock/gmock.h>

#include <csignal>

#include "common/base/files.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"

namespace railward::process {
namespace {

TEST(Child, GetsItsArgumentsAsTheyAreAndIsReadByLines) {
    Child child{"printf", {"%s\\nport: 80\\nlast", "$HOME; 'a b' *"}};
    EXPECT_EQ(child.read_line(30_s), "$HOME; 'a b' *");
    EXPECT_EQ(child.announced("port", 30_s), "80");
    EXPECT_EQ(child.read_line(30_s), "last");
    EXPECT_EQ(child.read_line(30_s), std::nullopt);
    EXPECT_EQ(child.wait(30_s), 0);
}

TEST(Child, GivesItsStatusAndItsErrors) {
    const test::ScratchFolder folder;
    EXPECT_EQ(Child("sh", {"-c", "echo broken >&2; exit 3"}, folder / "errors").wait(30_s), 3);
    EXPECT_EQ(read_file(folder / "errors", mebibyte), "broken\n");
    EXPECT_REFUSED(Child(folder / "absent", {}), "absent: cannot be started (No such file");
}

TEST(Child, IsNotWaitedForPastADeadlineAndStopsEvenIfFrozen) {
    Child child{"sleep", {"600"}};
    EXPECT_EQ(child.read_line(0.05_s), std::nullopt);
    child.signal(SIGSTOP);
    EXPECT_TRUE(child.running());
    EXPECT_EQ(child.stop(30_s), 128 + SIGTERM);
}

TEST(Child, IsKilledIfItWillNotStop) {
    Child child{"sh", {"-c", "trap '' TERM; echo deaf; exec sleep 600"}};
    EXPECT_EQ(child.read_line(30_s), "deaf");
    EXPECT_EQ(child.stop(0.05_s), 128 + SIGKILL);
}

TEST(Child, DiesWithTheThreadThatStartedIt) {
    std::optional<Child> child;
    std::thread{[&] { child.emplace("sleep", std::vector<std::string>{"600"}); }}.join();
    EXPECT_EQ(child->wait(30_s), 128 + SIGKILL);
}

}  // namespace
}  // namespace railward::process
