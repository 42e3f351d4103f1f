#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/descriptor.hpp"
#include "common/units/instant.hpp"

namespace railward::service {

/// What systemd asks of a program that it has started. The default is a program that it has not.
struct Manager {
    std::string socket{};
    Seconds patience = Seconds::infinite();  ///< unfed for so long, it restarts the program

    /// From NOTIFY_SOCKET, WATCHDOG_USEC and WATCHDOG_PID; see sd_notify(3).
    static Manager from_environment();
};

/// Tells systemd that the program is ready, and then that it is alive. It has no thread, so only the cycle
/// can feed it, and it never waits.
class Watchdog {
public:
    /// Has the work done on a part's own thread, without waiting for it.
    using Post = std::function<void(std::function<void()>)>;

    explicit Watchdog(Manager manager = Manager::from_environment());

    /// Names a thread without which the program is of no use.
    void watch(std::string part, Post post);

    /// Call it in every cycle. It feeds only if each part has answered since the last feed.
    void feed(Instant now);
    /// For as long as a restart would do more harm than a part that hangs.
    void feed_for_cycle_alone(Instant now);

private:
    struct Part {
        std::string name;
        Post post;
        /// Shared, because a late answer may outlive the watchdog.
        std::shared_ptr<std::atomic<bool>> answered = std::make_shared<std::atomic<bool>>(true);
        Instant asked{};
        bool reported = false;
    };

    bool is_due(Instant now) const { return socket_.is_open() && (!is_ready_ || now >= next_feed_); }
    bool parts_answer(Instant now);
    void notify(Instant now);
    bool send(std::string_view message) const;

    Manager manager_;
    Descriptor socket_;
    std::vector<Part> parts_;
    bool is_ready_ = false;
    Instant next_feed_;
};

}  // namespace railward::service
