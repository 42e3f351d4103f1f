#pragma once

#include <map>
#include <mutex>
#include <thread>

#include "common/json/value.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/depot/live/board.hpp"

namespace railward::depot {

/// Keeps the board up to date with the link, and the archive's alarms with the board.
class Monitor {
public:
    Monitor(gateway::Archive& archive, LiveLimits limits);

    // For the forwarding thread. They only leave a note: decoding and checking happen on the depot's threads.
    void connected(const std::string& unit, railward::Role role);
    void disconnected(const std::string& unit);
    /// Anything but a telegram is passed over.
    void forwarded(ByteView message);

    /// Every unit, and the state of one line or else of all.
    json::Value picture(std::optional<telegram::Fingerprint> only);

private:
    void catch_up();
    void watch(const std::stop_token& stop);
    void store_alarms();

    gateway::Archive* archive_;

    std::mutex news_mutex_;  ///< held only to leave a note, or to take them all
    std::map<std::string, News> news_;

    std::mutex board_mutex_;
    Board board_;

    std::jthread watching_;
};

}  // namespace railward::depot
