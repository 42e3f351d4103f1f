#include "tools/process/child.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <thread>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"

namespace railward::process {
namespace {

struct Pipe {
    Descriptor reading;
    Descriptor writing;
};

Pipe make_pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
        throw std::system_error{errno, std::generic_category(), "cannot make a pipe"};
    }
    return {Descriptor{ends[0]}, Descriptor{ends[1]}};
}

/// Runs between fork and exec, where another thread may have held the heap's lock: it must not allocate.
/// Returns only on failure.
void become(char* const* words, pid_t parent, int output, const char* error_file) {
    // The parent may have died before the request was made.
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) {
        return;
    }
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    const int errors = error_file ? open(error_file, O_WRONLY | O_CREAT | O_APPEND, 0666) : STDERR_FILENO;
    if (setsid() < 0 || dup2(open("/dev/null", O_RDONLY), STDIN_FILENO) < 0 ||
        dup2(output, STDOUT_FILENO) < 0 || errors < 0 || dup2(errors, STDERR_FILENO) < 0) {
        return;
    }
    // Asio and libmodbus do not mark their sockets, and a child that inherited one would keep it open.
    if (close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC) != 0) {
        constexpr int usual_limit = 1024;
        for (int number = STDERR_FILENO + 1; number < usual_limit; ++number) {
            fcntl(number, F_SETFD, FD_CLOEXEC);
        }
    }
    execvp(words[0], words);
}

}  // namespace

Child::Child(const std::filesystem::path& program, const std::vector<std::string>& arguments,
             const std::optional<std::filesystem::path>& error_file) {
    std::vector<std::string> texts{program.string()};
    texts.insert(texts.end(), arguments.begin(), arguments.end());
    std::vector<char*> words(texts.size() + 1, nullptr);
    std::ranges::transform(texts, words.begin(), [](std::string& text) { return text.data(); });

    Pipe output = make_pipe();
    Pipe failure = make_pipe();
    const pid_t parent = getpid();
    pid_ = fork();
    int cause = errno;
    if (pid_ == 0) {
        become(words.data(), parent, output.writing.number(), error_file ? error_file->c_str() : nullptr);
        cause = errno;
        _exit(write(failure.writing.number(), &cause, sizeof cause) > 0 ? 127 : 126);
    }
    failure.writing = {};
    if (pid_ > 0 && read(failure.reading.number(), &cause, sizeof cause) <= 0) {
        output_ = std::move(output.reading);
        return;
    }
    if (pid_ > 0) {
        waitpid(pid_, nullptr, 0);
    }
    refuse("{}: cannot be started ({}); check that it is built or installed", program.string(),
           std::strerror(cause));
}

std::optional<std::string> Child::read_line(Seconds patience) {
    const Instant deadline = steady_now() + patience;
    while (unread_.find('\n') == std::string::npos) {
        if (!output_.wait_readable(deadline - steady_now())) {
            return std::nullopt;
        }
        std::array<char, 4096> block{};
        const ssize_t got = read(output_.number(), block.data(), block.size());
        if (got <= 0) {
            return unread_.empty() ? std::nullopt : std::optional{std::exchange(unread_, {})};
        }
        unread_.append(block.data(), got);
    }
    std::string line = unread_.substr(0, unread_.find('\n'));
    unread_.erase(0, line.size() + 1);
    return line;
}

std::optional<std::string> Child::announced(std::string_view label, Seconds patience) {
    const Instant deadline = steady_now() + patience;
    const std::string opening = fmt::format("{}: ", label);
    while (const auto line = read_line(deadline - steady_now())) {
        if (line->starts_with(opening)) {
            return line->substr(opening.size());
        }
        if (steady_now() > deadline && unread_.empty()) {
            break;
        }
    }
    return std::nullopt;
}

void Child::signal(int number) const {
    if (!status_) {
        kill(pid_, number);
    }
}

std::optional<int> Child::wait(Seconds patience) {
    const Instant deadline = steady_now() + patience;
    while (!status_) {
        int result = 0;
        if (waitpid(pid_, &result, WNOHANG) != 0) {
            status_ = WIFSIGNALED(result) ? 128 + WTERMSIG(result) : WEXITSTATUS(result);
        } else if (steady_now() < deadline) {
            std::this_thread::sleep_for(std::chrono::milliseconds{5});
        } else {
            break;
        }
    }
    return status_;
}

int Child::stop(Seconds patience) {
    signal(SIGTERM);
    signal(SIGCONT);
    while (!wait(patience)) {
        signal(SIGKILL);
        patience = 1_s;
    }
    return *status_;
}

}  // namespace railward::process
