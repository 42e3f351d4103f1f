#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/descriptor.hpp"

namespace railward::process {

/// A program that this one has started, and that cannot outlive it.
///
/// The kernel kills the child when the *thread* that started it ends. It has a process group of its own, so
/// Ctrl-C reaches only the parent, which can then stop its children in order.
class Child {
public:
    /// No shell is involved. Standard error is appended to `error_file`, or else shared with the parent.
    /// Refuses a program that cannot be started with an `InputError`.
    Child(const std::filesystem::path& program, const std::vector<std::string>& arguments,
          const std::optional<std::filesystem::path>& error_file = std::nullopt);
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child() { stop(); }

    pid_t pid() const { return pid_; }

    /// The next line of standard output, without its end. Nothing if none comes in time or the output has
    /// ended.
    std::optional<std::string> read_line(Seconds patience);
    /// Skips to the line "label: value" that `log::announce` prints, and returns the value.
    std::optional<std::string> announced(std::string_view label, Seconds patience);

    /// Does nothing once the child is known to have ended, since its pid may then be another's.
    void signal(int number) const;

    /// The exit status, or 128 plus the signal that ended it. Nothing if it still runs after `patience`.
    std::optional<int> wait(Seconds patience);
    bool running() { return !wait(0_s); }

    /// Asks it to end, even if it is frozen, and kills it after `patience`. Returns what `wait` does.
    int stop(Seconds patience = 5_s);

private:
    pid_t pid_ = -1;
    Descriptor output_;
    std::string unread_;
    std::optional<int> status_;
};

}  // namespace railward::process
