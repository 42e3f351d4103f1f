#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "trackside/relays/sensors.hpp"

namespace railward::relays {

/// One Ethernet frame's worth.
inline constexpr std::size_t longest_datagram = 1472;

/// Holds what the listeners' threads have received, with its time, for the one thread that collects it.
/// It is bounded, so that a flood cannot keep that thread from its contacts.
class Mailbox {
public:
    struct Letter {
        Instant at;
        Delivery delivery = Delivery::lossy;
        bool tells_of_lost_connection = false;
        std::string_view text;
    };

    void post(std::span<const std::string_view> datagrams, Delivery delivery);
    void post_lost_connection();

    /// Hands over, in order, what had come by `until`.
    void collect(Instant until, const std::function<void(const Letter&)>& take);
    /// For want of room.
    std::uint64_t dropped() const;

private:
    struct Envelope {
        Letter letter;
        std::size_t begin = 0;
        std::size_t size = 0;
    };
    struct Bag {
        std::vector<Envelope> envelopes;
        std::string text;
    };

    bool hand_over(Instant until, const std::function<void(const Letter&)>& take);

    mutable std::mutex mutex_;
    Bag filling_;
    std::uint64_t dropped_ = 0;

    Bag emptying_;
    std::size_t next_ = 0;
};

}  // namespace railward::relays
