#include "common/service/watchdog.hpp"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdlib>
#include <utility>

#include "common/log/log.hpp"

namespace railward::service {
namespace {

/// More than the two that systemd advises, which leaves room for a slow cycle and a late answer.
constexpr double feeds_within_patience = 10;

std::string_view variable(const char* name) {
    const char* value = std::getenv(name);
    return value ? value : "";
}

/// Zero if it is absent or no number.
std::uint64_t number_in(const char* name) {
    const std::string_view text = variable(name);
    std::uint64_t number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
}

}  // namespace

Manager Manager::from_environment() {
    Manager manager{std::string{variable("NOTIFY_SOCKET")}};
    const std::uint64_t microseconds = number_in("WATCHDOG_USEC");
    const std::uint64_t watched = number_in("WATCHDOG_PID");
    if (microseconds > 0 && (watched == 0 || std::cmp_equal(watched, getpid()))) {
        manager.patience = Seconds{static_cast<double>(microseconds) / 1e6};
    }
    return manager;
}

Watchdog::Watchdog(Manager manager) : manager_(std::move(manager)) {
    const std::string& name = manager_.socket;
    if (name.empty()) {
        return;
    }
    if ((name.starts_with('/') || name.starts_with('@')) && name.size() < sizeof sockaddr_un{}.sun_path) {
        socket_ = Descriptor{socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)};
    }
    if (!socket_.is_open()) {
        log::warning("NOTIFY_SOCKET is \"{}\", which cannot be used, so systemd will hear nothing", name);
    }
}

void Watchdog::watch(std::string part, Post post) {
    parts_.push_back({std::move(part), std::move(post)});
}

void Watchdog::feed(Instant now) {
    if (is_due(now) && parts_answer(now)) {
        notify(now);
    }
}

void Watchdog::feed_for_cycle_alone(Instant now) {
    if (is_due(now)) {
        parts_answer(now);
        notify(now);
    }
}

bool Watchdog::parts_answer(Instant now) {
    bool all = true;
    for (Part& part : parts_) {
        if (*part.answered) {
            continue;
        }
        all = false;
        if (now - part.asked > manager_.patience / 2 && !std::exchange(part.reported, true)) {
            log::error("{} does not answer; the program needs a restart", part.name);
        }
    }
    return all;
}

void Watchdog::notify(Instant now) {
    // If systemd's queue is full, the next cycle tries again.
    if (!send(is_ready_ ? "WATCHDOG=1" : "READY=1")) {
        return;
    }
    is_ready_ = true;
    if (manager_.patience == Seconds::infinite()) {
        socket_ = {};
        return;
    }
    next_feed_ = now + manager_.patience / feeds_within_patience;
    for (Part& part : parts_) {
        if (part.answered->exchange(false)) {
            part.asked = now;
            part.reported = false;
            part.post([answered = part.answered] { *answered = true; });
        }
    }
}

bool Watchdog::send(std::string_view message) const {
    sockaddr_un address{.sun_family = AF_UNIX};
    std::ranges::copy(manager_.socket, address.sun_path);
    if (address.sun_path[0] == '@') {
        address.sun_path[0] = '\0';  // an abstract socket
    }
    const auto length = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + manager_.socket.size());
    return sendto(socket_.number(), message.data(), message.size(), MSG_NOSIGNAL,
                  reinterpret_cast<const sockaddr*>(&address), length) >= 0;
}

}  // namespace railward::service
