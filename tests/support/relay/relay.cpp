#include "tests/support/relay/relay.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <stdexcept>
#include <utility>
#include <vector>

#include "common/base/clock.hpp"
#include "tests/support/loopback/loopback.hpp"

namespace railward::test {
namespace {

constexpr std::size_t longest_segment = 536;
constexpr std::size_t headers = 47;
constexpr double bits_to_a_byte = 10;
constexpr int tick_ms = 5;

Descriptor without_nagle(Descriptor socket) {
    const int yes = 1;
    setsockopt(socket.number(), IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    return socket;
}

}  // namespace

Relay::Relay(std::uint16_t gateway_port, Air air)
    : gateway_port_(gateway_port), air_(air), thread_([this](const std::stop_token& stop) { run(stop); }) {}

void Relay::set_air(Air air) {
    const std::scoped_lock lock{mutex_};
    air_ = air;
}

void Relay::set_hole(bool is_in_hole) {
    const std::scoped_lock lock{mutex_};
    is_in_hole_ = is_in_hole;
}

void Relay::damage(Damage what) {
    const std::scoped_lock lock{mutex_};
    damage_ = what;
}

std::size_t Relay::calls() const {
    const std::scoped_lock lock{mutex_};
    return calls_;
}

Seconds Relay::time_on_air() const {
    const std::scoped_lock lock{mutex_};
    return time_on_air_;
}

void Relay::run(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
        wait_for_work();
        const std::scoped_lock lock{mutex_};
        accept();
        const Instant now = steady_now();
        open_.remove_if([&](Call& call) {
            listen(now, call[up], up);
            listen(now, call[down], down);
            return !is_in_hole_ && !(deliver(now, call, up) && deliver(now, call, down));
        });
    }
}

// Only this thread touches the calls.
void Relay::wait_for_work() const {
    std::vector<pollfd> sockets{{listener_.number(), POLLIN, 0}};
    for (const Call& call : open_) {
        for (const Stream& stream : call) {
            sockets.push_back({stream.has_ended ? -1 : stream.source.number(), POLLIN, 0});
        }
    }
    poll(sockets.data(), sockets.size(), tick_ms);
}

void Relay::accept() {
    if (Descriptor caller = listener_.accept(); caller.is_open()) {
        try {
            Descriptor gateway = connect_to_loopback(gateway_port_);
            open_.push_back(
                {Stream{without_nagle(std::move(caller))}, Stream{without_nagle(std::move(gateway))}});
            ++calls_;
        } catch (const std::runtime_error& /*no_gateway*/) {
            return;  // and the caller is hung up on
        }
    }
}

void Relay::listen(Instant now, Stream& stream, Way way) {
    while (!stream.has_ended) {
        Bytes bytes(longest_segment);
        const ssize_t count = recv(stream.source.number(), bytes.data(), bytes.size(), MSG_DONTWAIT);
        if (count < 0 && (errno == EAGAIN || errno == EINTR)) {
            return;
        }
        stream.has_ended = count <= 0;
        bytes.resize(stream.has_ended ? 0 : count);
        const auto damage = way == down && count > 0 ? std::exchange(damage_, std::nullopt) : std::nullopt;
        if (damage == Damage::corrupt) {
            bytes.back() ^= 1U;
        } else if (damage == Damage::repeat) {
            launch(now, stream, way, bytes);
        }
        if (damage == Damage::reorder) {
            overtaken_ = std::move(bytes);
        } else if (damage != Damage::drop) {
            launch(now, stream, way, std::move(bytes));
            if (way == down && !overtaken_.empty()) {
                launch(now, stream, way, std::exchange(overtaken_, {}));
            }
        }
    }
}

void Relay::launch(Instant now, Stream& stream, Way way, Bytes bytes) {
    const Instant sent = occupy(now, way, headers + bytes.size());
    stream.in_flight.push_back({sent + air_.delay, std::move(bytes)});
}

bool Relay::deliver(Instant now, Call& call, Way way) {
    const Way back = way == up ? down : up;
    for (auto& queue = call[way].in_flight; !queue.empty() && queue.front().arrives <= now;
         queue.pop_front()) {
        const Bytes& bytes = queue.front().bytes;
        if (bytes.empty() || send(call[back].source.number(), bytes.data(), bytes.size(),
                                  MSG_NOSIGNAL | MSG_DONTWAIT) != std::ssize(bytes)) {
            return false;
        }
        occupy(now, back, headers);
    }
    return true;
}

Instant Relay::occupy(Instant now, Way way, std::size_t bytes) {
    const Seconds time{
        air_.bits_per_second ? static_cast<double>(bytes) * bits_to_a_byte / *air_.bits_per_second : 0};
    time_on_air_ += way == down ? time : 0_s;
    return free_at_[way] = std::max(free_at_[way], now) + time;
}

}  // namespace railward::test
