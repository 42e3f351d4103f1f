#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <list>
#include <mutex>
#include <optional>
#include <thread>

#include "common/base/bytes.hpp"
#include "common/units/instant.hpp"
#include "tools/simulator/listener/listener.hpp"

namespace railward::test {

/// How a bearer carries bytes, each way.
struct Air {
    std::optional<double> bits_per_second{};  ///< ten make a byte, as on an asynchronous data call
    Seconds delay{};
};
inline constexpr Air lte{std::nullopt, 0.03_s};
inline constexpr Air gsm_r{4800, 0.5_s};

enum class Damage : std::uint8_t { drop, repeat, reorder, corrupt };

/// A bearer: it passes TCP connections on to a loopback port, slowly or badly. Each segment costs the air its
/// TCP, IP and PPP headers too, and as much again for an acknowledgement. Any thread may call it.
class Relay {
public:
    Relay(std::uint16_t gateway_port, Air air);

    std::uint16_t port() const { return listener_.port(); }
    void set_air(Air air);
    /// In a hole nothing arrives and nobody is told. Afterwards all that waited does, as TCP would have it.
    void set_hole(bool is_in_hole);
    /// Of the next segment towards the caller.
    void damage(Damage what);

    /// How many connections it has passed on.
    std::size_t calls() const;
    /// The time for which the air towards the caller has been in use.
    Seconds time_on_air() const;

private:
    enum Way : std::uint8_t { up, down };
    struct Segment {
        Instant arrives;
        Bytes bytes;  ///< none for the end of the stream
    };
    struct Stream {
        Descriptor source;
        std::deque<Segment> in_flight{};
        bool has_ended = false;
    };
    using Call = std::array<Stream, 2>;

    void run(const std::stop_token& stop);
    void wait_for_work() const;
    void accept();
    void listen(Instant now, Stream& stream, Way way);
    void launch(Instant now, Stream& stream, Way way, Bytes bytes);
    /// False once the call is over.
    bool deliver(Instant now, Call& call, Way way);
    Instant occupy(Instant now, Way way, std::size_t bytes);

    std::uint16_t gateway_port_;
    simulator::Listener listener_;
    mutable std::mutex mutex_;
    Air air_;
    bool is_in_hole_ = false;
    std::optional<Damage> damage_;
    Bytes overtaken_;
    std::list<Call> open_;
    std::size_t calls_ = 0;
    std::array<Instant, 2> free_at_{};
    Seconds time_on_air_;
    std::jthread thread_;
};

}  // namespace railward::test
