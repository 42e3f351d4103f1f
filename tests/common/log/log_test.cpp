#include "common/log/log.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>

#include "common/stop/stop_signal.hpp"

// Each runs in a process of its own, because it changes the whole process.
namespace railward {
namespace {

[[noreturn]] void log_to_a_pipe_that_nobody_reads() {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0 || dup2(ends[1], STDERR_FILENO) < 0) {
        _exit(1);
    }
    alarm(60);
    for (int i = 0; i < 20'000; ++i) {
        log::info("{:100}", i);
    }
    // Under a sanitizer even _exit flushes the stream, and would wait.
    _exit(raise(SIGKILL));
}

// Verifies SR-U5.
TEST(LogDeathTest, NeverWaitsForItsReader) {
    EXPECT_EXIT(log_to_a_pipe_that_nobody_reads(), testing::KilledBySignal(SIGKILL), "");
}

TEST(LogDeathTest, KeepsAMessageOnOneLineAndWritesItBeforeExit) {
    EXPECT_EXIT((log::warning("unit {} left", "a\nb {}"), std::exit(0)), testing::ExitedWithCode(0),
                "Z .* warning: unit a\\?b \\{\\} left\n");
}

[[noreturn]] void signal_twice() {
    stop::catch_signals();
    const bool as_promised = !stop::wait(0.01_s) && raise(SIGPIPE) == 0 && raise(SIGTERM) == 0 &&
                             stop::wait(Seconds::infinite()) && write(STDERR_FILENO, "asked", 5) == 5;
    _exit(as_promised ? raise(SIGTERM) : 1);
}

TEST(StopDeathTest, TheFirstSignalAsksAndTheSecondEnds) {
    EXPECT_EXIT(signal_twice(), testing::KilledBySignal(SIGTERM), "asked");
}

}  // namespace
}  // namespace railward
