#include "common/cli/progress.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <tuple>

#include "common/base/clock.hpp"

namespace railward::cli {
namespace {

constexpr std::chrono::milliseconds first_pause{500};
constexpr std::chrono::milliseconds later_pause{200};
constexpr std::size_t bar_length = 20;

std::string as_time(Seconds time) {
    const long seconds = std::lround(std::ceil(time.si()));
    return seconds < 100 ? fmt::format("{} s", seconds) : fmt::format("{} min", (seconds + 30) / 60);
}

std::string as_line(const std::string& job, double share, Seconds passed) {
    if (share <= 0) {
        return fmt::format("{}... {}", job, as_time(passed));
    }
    const std::string bar(static_cast<std::size_t>(share * bar_length), '#');
    return fmt::format("{} [{:<{}}] {:.0f} %, {} to go", job, bar, bar_length, std::floor(100 * share),
                       as_time(passed * (1 - share) / share));
}

/// A line that has wrapped cannot be written over.
std::size_t usable_columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col - 1 : 79;
}

void put(const std::string& text) {
    std::ignore = std::fputs(text.c_str(), stderr);
}

}  // namespace

Progress::Progress(std::string job, Output output) : job_(std::move(job)) {
    if (isatty(STDERR_FILENO) != 0 && (output == Output::afterwards || isatty(STDOUT_FILENO) == 0)) {
        thread_ = std::jthread{[this](const std::stop_token& stop) { show(stop); }};
    }
}

// Spaces do the wiping, since not every terminal knows escape sequences.
void Progress::show(const std::stop_token& stop) const {
    const Instant began = steady_now();
    std::mutex mutex;
    std::unique_lock lock{mutex};
    std::condition_variable_any ending;
    std::size_t width = 0;
    while (!ending.wait_for(lock, stop, width == 0 ? first_pause : later_pause,
                            [&] { return stop.stop_requested(); })) {
        std::string line = as_line(job_, std::min(share_.load(), 1.0), steady_now() - began);
        width = std::min(std::max(width, line.size()), usable_columns());
        line.resize(width, ' ');
        put(line + '\r');
    }
    if (width > 0) {
        put(std::string(width, ' ') + '\r');
    }
}

}  // namespace railward::cli
