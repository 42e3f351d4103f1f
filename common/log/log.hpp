#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string_view>
#include <utility>

// A program's messages to its maintainer, on standard error. A thread of its own writes them, so a caller
// never waits for the terminal or the disk: if they fall behind, the oldest messages are lost.
namespace railward::log {

enum class Level : std::uint8_t { info, warning, error };

/// Control characters are replaced, so that text from a peer cannot pass for a line of the log.
void write(Level level, std::string_view text);

template <class... Args>
void info(fmt::format_string<Args...> message, Args&&... args) {
    write(Level::info, fmt::format(message, std::forward<Args>(args)...));
}

template <class... Args>
void warning(fmt::format_string<Args...> message, Args&&... args) {
    write(Level::warning, fmt::format(message, std::forward<Args>(args)...));
}

template <class... Args>
void error(fmt::format_string<Args...> message, Args&&... args) {
    write(Level::error, fmt::format(message, std::forward<Args>(args)...));
}

/// Prints "label: value" on standard output at once, for whoever started the program. It may wait, so it is
/// for start-up only.
void announce(std::string_view label, std::string_view value);

}  // namespace railward::log
