#include "common/link/dialler.hpp"

#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <tuple>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"

namespace railward::link {
namespace {

constexpr Seconds usual_age_limit = 6_s;
// Shares of the age limit. What is left after a stall must hold a unit's period and a round trip.
constexpr double silence_before_ping = 0.2;
constexpr double silence_of_stall = 0.45;

constexpr Seconds first_probation = 2_s;
constexpr Seconds longest_probation = 64_s;
/// A route that has served for so long starts with a clean record.
constexpr Seconds long_service = 300_s;

}  // namespace

Dialler::Dialler(const Exchange& exchange, Route route)
    : exchange_(exchange), route_(std::move(route)), pause_(exchange.settings.first_retry) {
    find_host();
}

/// Makes the handler of a step before the handshakes. Whichever of it and its deadline comes first counts.
template <class Next>
auto Dialler::in_time(const Next& next) {
    timer_.expires_after(as_duration(exchange_.settings.limits.handshake));
    timer_.async_wait([this, step = ++step_](const Failure& /*cancelled*/) {
        if (step == step_) {
            try_again("it does not answer");
        }
    });
    return [this, next, step = step_](const Failure& failure, const auto&... result) {
        if (step == step_) {
            ++step_;
            next(failure, result...);
        }
    };
}

void Dialler::find_host() {
    // All look-ups share one thread, so an address must not queue behind a name on a dead bearer.
    const std::string port = std::to_string(route_.port);
    Failure is_a_name;
    const Addresses given = resolver_.resolve(
        route_.host, port, Tcp::resolver::numeric_host | Tcp::resolver::numeric_service, is_a_name);
    if (!is_a_name) {
        connect(given.begin());
        return;
    }
    resolver_.async_resolve(route_.host, port, Tcp::resolver::numeric_service,
                            in_time([this](const Failure& failure, const Addresses& found) {
                                failure ? try_again(failure.message()) : connect(found.begin());
                            }));
}

void Dialler::connect(const Addresses::const_iterator& address) {
    const auto go_on = [this, address](const Failure& failure) {
        if (!failure) {
            shake_hands();
        } else if (const auto next = std::next(address); next != Addresses::const_iterator{}) {
            connect(next);
        } else {
            try_again(failure.message());
        }
    };
    if (const Failure failure = open_socket(address->endpoint().protocol())) {
        go_on(failure);
    } else {
        socket_.async_connect(address->endpoint(), in_time(go_on));
    }
}

Failure Dialler::open_socket(const Tcp& protocol) {
    socket_ = Socket{exchange_.io};
    Failure failure;
    std::ignore = socket_.open(protocol, failure);
    if (!failure && duty() == Duty::standby) {
        // Sent after the close, the message that puts a standby to work would displace the route then in use.
        std::ignore = socket_.set_option(asio::socket_base::linger{true, 0}, failure);
    }
    const std::string& interface = route_.bearer.interface;
    if (!failure && !interface.empty() &&
        setsockopt(socket_.native_handle(), SOL_SOCKET, SO_BINDTODEVICE, interface.c_str(),
                   static_cast<socklen_t>(interface.size())) != 0) {
        failure.assign(errno, boost::system::system_category());
    }
    return failure;
}

void Dialler::shake_hands() {
    connection_ = Connection::as_client(
        std::move(socket_), exchange_.tls, exchange_.settings.limits, route_, duty(),
        {.opened = [this](const Certificate& gateway, Duty /*as_asked*/) { opened(gateway); },
         .received = [this](ByteView message) { exchange_.listener.received(*this, message); },
         .closed = [this](const std::string& why) { closed(why); }});
}

void Dialler::opened(const Certificate& gateway) {
    gateway_ = gateway;
    answering_since_ = connection_->last_heard();
    check_revocation();
    if (gateway_) {
        last_trouble_.clear();
        exchange_.listener.opened();
    }
}

void Dialler::check_revocation() {
    if (gateway_ && exchange_.revoked.contains(gateway_->serial)) {
        hang_up("its certificate is revoked");
    }
}

void Dialler::take_pulse() {
    if (!gateway_) {
        return;
    }
    const Instant now = steady_now();
    if (!is_answering()) {
        answering_since_ = now;
    }
    const Instant heard = connection_->last_heard();
    if (pinged_at_ <= heard && now - heard > silence_before_ping * age_limit()) {
        pinged_at_ = now;
        connection_->ping();
    }
}

bool Dialler::is_answering() const {
    return gateway_ && steady_now() - connection_->last_heard() < silence_of_stall * age_limit();
}

bool Dialler::has_proved_itself() const {
    return connection_->last_heard() - answering_since_ >= probation_;
}

void Dialler::put_to_work() {
    log::info("connected to gateway {} at {}", gateway_->identity.name, place());
    at_work_since_ = steady_now();
    if (duty() == Duty::standby) {
        send({});
    }
}

void Dialler::send(ByteView message) {
    connection_->gather(message);
    connection_->flush();
}

void Dialler::hang_up(const std::string& why) {
    gateway_.reset();
    connection_->close(why);
}

void Dialler::closed(const std::string& why) {
    connection_.reset();
    gateway_.reset();
    if (const std::optional<Instant> since = std::exchange(at_work_since_, std::nullopt)) {
        const Seconds served = steady_now() - *since;
        probation_ = served > long_service ? first_probation
                                           : std::clamp(2 * probation_, first_probation, longest_probation);
        // A gateway that admits this unit only to drop it again earns no quick return.
        if (served > exchange_.settings.longest_retry) {
            pause_ = exchange_.settings.first_retry;
        }
    }
    try_again(why);
}

void Dialler::try_again(const std::string& why) {
    ++step_;
    resolver_.cancel();
    socket_ = Socket{exchange_.io};
    if (std::exchange(last_trouble_, why) != why) {
        log::warning("no link to the gateway at {}: {}", place(), why);
    }
    // Scattered, so that a gateway which restarts is not met by all its units at once.
    timer_.expires_after(as_duration(pause_ * std::uniform_real_distribution{0.5, 1.0}(scatter_)));
    timer_.async_wait([this](const Failure& /*cancelled*/) { find_host(); });
    pause_ = std::min(2 * pause_, exchange_.settings.longest_retry);
    exchange_.listener.failed(*this, why);
}

Duty Dialler::duty() const {
    return exchange_.settings.fallbacks.empty() ? Duty::at_once : Duty::standby;
}

Seconds Dialler::age_limit() const {
    return route_.bearer.age_limit.value_or(usual_age_limit);
}

std::string Dialler::place() const {
    const std::string& bearer = route_.bearer.name;
    return fmt::format("{} port {}{}{}", route_.host, route_.port, bearer.empty() ? "" : " over ", bearer);
}

}  // namespace railward::link
