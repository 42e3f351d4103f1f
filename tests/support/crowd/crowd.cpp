#include "tests/support/crowd/crowd.hpp"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <sys/epoll.h>

#include <array>
#include <csignal>
#include <deque>
#include <tuple>

#include "common/link/tls.hpp"
#include "common/telegram/messages.hpp"
#include "tests/support/loopback/loopback.hpp"

namespace railward::test {
namespace {

using link::Owned;

constexpr std::uint8_t binary_frame = 0x82;
constexpr std::uint8_t ping_frame = 0x89;
constexpr std::uint8_t pong_frame = 0x8A;
constexpr std::uint8_t mqtt_connect = 0x10;
constexpr std::uint8_t mqtt_publish = 0x30;
constexpr std::uint8_t mqtt_subscribe = 0x82;

void ensure(bool succeeded, const char* what) {
    if (!succeeded) {
        throw std::runtime_error{what};
    }
}

template <class Range>
void append(Bytes& to, const Range& more) {
    to.insert(to.end(), more.begin(), more.end());
}

/// With a mask of zeros. Every payload here is short.
void add_frame(Bytes& out, std::uint8_t kind, ByteView payload) {
    ensure(payload.size() < 126, "the payload is too long");
    append(out, std::array<std::uint8_t, 6>{kind, static_cast<std::uint8_t>(0x80U | payload.size())});
    append(out, payload);
}

void add_text(Bytes& out, std::string_view text) {
    append(out, std::array<std::uint8_t, 2>{0, static_cast<std::uint8_t>(text.size())});
    append(out, text);
}

void add_packet(Bytes& out, std::uint8_t kind, ByteView head, ByteView payload = {}) {
    ensure(head.size() + payload.size() < 128, "the packet is too long");
    append(out, std::array{kind, static_cast<std::uint8_t>(head.size() + payload.size())});
    append(out, head);
    append(out, payload);
}

struct Member {
    std::string name;
    Descriptor socket;
    std::unique_ptr<SSL, decltype(&SSL_free)> tls{nullptr, SSL_free};
    Bytes topic{};
    Bytes in{};
    Bytes out{};
};

}  // namespace

class Crowd::Parts {
public:
    Parts(Protocol protocol, std::uint16_t port, const std::filesystem::path& folder)
        : protocol_(protocol),
          port_(port),
          authority_(link::read_certificate(folder / "authority.crt")),
          authority_key_(link::read_key_of(*authority_, folder / "authority.key")) {
        std::ignore = std::signal(SIGPIPE, SIG_IGN);
        SSL_CTX_set_read_ahead(context_.get(), 1);
        SSL_CTX_set_mode(context_.get(), SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    }

    std::size_t join(const link::Identity& identity, Greeting greeting) {
        Member& member = members_.emplace_back(identity.name, test::connect_to_loopback(port_));
        const int socket = member.socket.number();
        const int yes = 1;
        setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
        member.tls.reset(SSL_new(context_.get()));
        SSL* const tls = member.tls.get();
        ensure(SSL_use_certificate(tls, certify(identity).get()) == 1 &&
                   SSL_use_PrivateKey(tls, key_.get()) == 1 && SSL_set_fd(tls, socket) == 1 &&
                   SSL_connect(tls) == 1,
               "the TLS handshake failed");
        if (greeting != Greeting::none) {
            greet(member, greeting == Greeting::to_stand_by ? "/link/1/standby" : "/link/1");
        }
        fcntl(socket, F_SETFL, O_NONBLOCK);
        epoll_event interest{EPOLLIN, {&member}};
        epoll_ctl(poller_.number(), EPOLL_CTL_ADD, socket, &interest);
        return members_.size() - 1;
    }

    void subscribe(std::size_t index, const std::vector<std::string>& units) {
        Member& member = members_[index];
        if (protocol_ == Protocol::link) {
            add_frame(outgoing(member), binary_frame, encode(telegram::Subscription{member.name, units}));
            return;
        }
        Bytes body{0, 1};
        for (const std::string& unit : units) {
            add_text(body, unit);
            body.push_back(0);  // at most once, like the link
        }
        add_packet(outgoing(member), mqtt_subscribe, body);
    }

    void publish(std::size_t index, ByteView payload) {
        Member& member = members_[index];
        if (protocol_ == Protocol::link) {
            add_frame(outgoing(member), binary_frame, payload);
        } else {
            add_packet(outgoing(member), mqtt_publish, member.topic, payload);
        }
    }

    void ping(std::size_t index) { add_frame(outgoing(members_[index]), ping_frame, {}); }

    void serve(int patience_ms, const OnMessage& on_message) {
        std::erase_if(writers_, [](Member* member) { return write(*member); });
        std::array<epoll_event, 256> events{};
        const int ready = epoll_wait(poller_.number(), events.data(), events.size(), patience_ms);
        for (const epoll_event& event : std::span{events}.first(std::max(ready, 0))) {
            Member& member = *static_cast<Member*>(event.data.ptr);
            while (read(member) && SSL_has_pending(member.tls.get()) == 1) {
            }
            unpack(member, on_message);
        }
    }

private:
    /// All share one key, which spares the set-up a minute.
    Owned<X509> certify(const link::Identity& identity) {
        Owned<X509> paper{X509_new()};
        const auto name = [&](int kind, std::string_view text) {
            const Bytes letters{text.begin(), text.end()};
            X509_NAME_add_entry_by_NID(X509_get_subject_name(paper.get()), kind, MBSTRING_UTF8,
                                       letters.data(), static_cast<int>(letters.size()), -1, 0);
        };
        name(NID_organizationalUnitName, name_of(identity.role));
        name(NID_commonName, identity.name);
        ASN1_INTEGER_set_uint64(X509_get_serialNumber(paper.get()), members_.size());
        X509_time_adj_ex(X509_getm_notBefore(paper.get()), -1, 0, nullptr);
        X509_time_adj_ex(X509_getm_notAfter(paper.get()), 365, 0, nullptr);
        X509_set_pubkey(paper.get(), key_.get());
        X509_set_issuer_name(paper.get(), X509_get_subject_name(authority_.get()));
        X509_sign(paper.get(), authority_key_.get(), EVP_sha256());
        return paper;
    }

    void greet(Member& member, const std::string& path) {
        add_text(member.topic, member.name);
        if (protocol_ == Protocol::link) {
            append(member.out, "GET " + path +
                                   " HTTP/1.1\r\nHost: x\r\nUpgrade: websocket\r\n"
                                   "Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                                   "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n");
        } else {
            add_packet(member.out, mqtt_connect, Bytes{0, 4, 'M', 'Q', 'T', 'T', 4, 2, 1, 0}, member.topic);
        }
        ensure(write(member) && read(member), "the greeting went unanswered");
        member.in.clear();
    }

    Bytes& outgoing(Member& member) {
        if (member.out.empty()) {
            writers_.push_back(&member);
        }
        return member.out;
    }

    static bool succeeded(const Member& member, int result) {
        const int fault = SSL_get_error(member.tls.get(), result);
        if (result <= 0 && fault != SSL_ERROR_WANT_READ && fault != SSL_ERROR_WANT_WRITE) {
            ERR_clear_error();
            throw HungUp{};
        }
        return result > 0;
    }

    static bool write(Member& member) {
        const bool is_done = succeeded(
            member, SSL_write(member.tls.get(), member.out.data(), static_cast<int>(member.out.size())));
        if (is_done) {
            member.out.clear();
        }
        return is_done;
    }

    bool read(Member& member) {
        const int size = SSL_read(member.tls.get(), chunk_.data(), static_cast<int>(chunk_.size()));
        append(member.in, std::span{chunk_}.first(std::max(size, 0)));
        return succeeded(member, size);
    }

    // In both protocols a short message is a byte for its kind, one for its length, and then the rest.
    void unpack(Member& member, const OnMessage& on_message) {
        ByteView rest{member.in};
        while (rest.size() >= 2 && rest.size() >= std::size_t{2} + rest[1]) {
            const ByteView body = rest.subspan(2, rest[1]);
            if (protocol_ == Protocol::link ? rest[0] == binary_frame : rest[0] == mqtt_publish) {
                on_message(protocol_ == Protocol::link ? body : body.subspan(2 + body[1]));
            } else if (rest[0] == ping_frame) {
                add_frame(outgoing(member), pong_frame, body);
            }
            rest = rest.subspan(2 + body.size());
        }
        member.in.erase(member.in.begin(), member.in.end() - std::ssize(rest));
    }

    Protocol protocol_;
    std::uint16_t port_;
    Owned<X509> authority_;
    Owned<EVP_PKEY> authority_key_;
    Owned<EVP_PKEY> key_{EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256")};
    Owned<SSL_CTX> context_{SSL_CTX_new(TLS_client_method())};
    Descriptor poller_{epoll_create1(EPOLL_CLOEXEC)};
    std::deque<Member> members_;
    std::vector<Member*> writers_;
    std::array<std::uint8_t, 16'384> chunk_{};
};

Crowd::Crowd(const Forwarder& forwarder)
    : parts_(std::make_unique<Parts>(forwarder.protocol(), forwarder.port(), forwarder.authority_folder())) {}
Crowd::~Crowd() = default;

std::size_t Crowd::join(const link::Identity& identity, Greeting greeting) {
    return parts_->join(identity, greeting);
}

void Crowd::subscribe(std::size_t member, const std::vector<std::string>& units) {
    parts_->subscribe(member, units);
}

void Crowd::publish(std::size_t member, ByteView payload) {
    parts_->publish(member, payload);
}

void Crowd::ping(std::size_t member) {
    parts_->ping(member);
}

void Crowd::serve(int patience_ms, const OnMessage& on_message) {
    parts_->serve(patience_ms, on_message);
}

}  // namespace railward::test
