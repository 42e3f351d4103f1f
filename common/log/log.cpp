#include "common/log/log.hpp"

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <string>
#include <tuple>

namespace railward::log {
namespace {

constexpr std::size_t most_waiting = 1024;

class QueuedLog {
public:
    QueuedLog() : writer_(std::make_shared<spdlog::details::thread_pool>(most_waiting, 1)) {
        logger_ = std::make_shared<spdlog::async_logger>(
            program_invocation_short_name, std::make_shared<spdlog::sinks::stderr_sink_mt>(), writer_,
            spdlog::async_overflow_policy::overrun_oldest);
        logger_->set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %n %l: %v", spdlog::pattern_time_type::utc);
    }

    spdlog::logger& logger() const { return *logger_; }

private:
    std::shared_ptr<spdlog::logger> logger_;
    /// Last, so that its thread has ended before the logger does.
    std::shared_ptr<spdlog::details::thread_pool> writer_;
};

spdlog::logger& logger() {
    static const QueuedLog log;
    return log.logger();
}

}  // namespace

void write(Level level, std::string_view text) {
    constexpr std::array levels{spdlog::level::info, spdlog::level::warn, spdlog::level::err};
    std::string line{text};
    std::ranges::replace_if(line, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, '?');
    logger().log(levels.at(static_cast<std::size_t>(level)), spdlog::string_view_t{line});
}

void announce(std::string_view label, std::string_view value) {
    // A unit must run even if nobody reads this.
    std::ignore = std::fputs(fmt::format("{}: {}\n", label, value).c_str(), stdout);
    std::ignore = std::fflush(stdout);
}

}  // namespace railward::log
