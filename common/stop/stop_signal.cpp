#include "common/stop/stop_signal.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

namespace railward::stop {
namespace {

std::atomic<bool> signalled{false};
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler may not take a lock");

void handle(int number, void (*handler)(int), int flags) {
    struct sigaction action{};
    action.sa_handler = handler;
    action.sa_flags = flags;
    sigaction(number, &action, nullptr);
}

}  // namespace

void catch_signals() {
    for (const int number : {SIGINT, SIGTERM}) {
        handle(number, [](int) { signalled = true; }, static_cast<int>(SA_RESTART | SA_RESETHAND));
    }
    handle(SIGPIPE, SIG_IGN, 0);
    handle(SIGXFSZ, SIG_IGN, 0);
}

bool requested() {
    return signalled;
}

bool wait(Seconds patience) {
    // The signal may land on any thread, so it cannot be relied on to cut this one's sleep short.
    constexpr Seconds nap = 0.05_s;
    for (; patience > 0_s && !requested(); patience -= nap) {
        std::this_thread::sleep_for(std::chrono::duration<double>{std::min(patience, nap).si()});
    }
    return requested();
}

}  // namespace railward::stop
