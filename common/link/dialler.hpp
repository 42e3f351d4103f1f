#pragma once

#include "common/link/connection.hpp"

#include <optional>
#include <random>

namespace railward::link {

/// Keeps one route to a gateway open, and knows how well it answers. Only the client includes this.
class Dialler {
public:
    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void opened() = 0;
        virtual void received(Dialler& from, ByteView message) = 0;
        /// An attempt has failed, or the connection has ended.
        virtual void failed(Dialler& dialler, const std::string& why) = 0;
    };

    /// What all of a client's diallers share.
    struct Exchange {
        asio::io_context& io;
        SSL_CTX& tls;
        const ClientSettings& settings;
        const Serials& revoked;
        Listener& listener;
    };

    Dialler(const Exchange& exchange, Route route);
    Dialler(const Dialler&) = delete;
    Dialler& operator=(const Dialler&) = delete;

    /// Call it often where there are several routes: it pings one that has gone quiet.
    void take_pulse();
    bool is_answering() const;
    /// It has answered for long enough to be worth going back to. That doubles each time it fails in use.
    bool has_proved_itself() const;

    void put_to_work();
    void send(ByteView message);
    /// It dials again after a pause.
    void hang_up(const std::string& why);
    void check_revocation();

private:
    using Addresses = Tcp::resolver::results_type;

    template <class Next>
    auto in_time(const Next& next);
    void find_host();
    void connect(const Addresses::const_iterator& address);
    Failure open_socket(const Tcp& protocol);
    void shake_hands();
    void opened(const Certificate& gateway);
    void closed(const std::string& why);
    void try_again(const std::string& why);
    Duty duty() const;
    Seconds age_limit() const;
    std::string place() const;

    Exchange exchange_;
    Route route_;
    Tcp::resolver resolver_{exchange_.io};
    Socket socket_{exchange_.io};
    asio::steady_timer timer_{exchange_.io};
    std::shared_ptr<Connection> connection_;
    std::uint64_t step_ = 0;
    std::optional<Certificate> gateway_;  ///< while the connection is open
    std::optional<Instant> at_work_since_;
    Instant answering_since_;
    Instant pinged_at_;
    Seconds probation_;
    Seconds pause_;
    std::string last_trouble_;
    std::minstd_rand scatter_{std::random_device{}()};
};

}  // namespace railward::link
