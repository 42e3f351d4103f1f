#include "gateway/cluster/nats_session.hpp"

#include <fcntl.h>
#include <nats/nats.h>
#include <openssl/x509v3.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <atomic>
#include <climits>
#include <cmath>
#include <condition_variable>
#include <stdexcept>
#include <thread>
#include <unordered_map>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/link/tls.hpp"
#include "common/text/text_file.hpp"

namespace railward::cluster {
namespace {

struct Destroy {
    void operator()(natsOptions* options) const { natsOptions_Destroy(options); }
    void operator()(natsConnection* connection) const { natsConnection_Destroy(connection); }
    void operator()(natsSubscription* subscription) const { natsSubscription_Destroy(subscription); }
    void operator()(natsMsg* message) const { natsMsg_Destroy(message); }
};

template <class T>
using Held = std::unique_ptr<T, Destroy>;

/// Each subscription holds one, until libnats has done with it.
using Receiver = std::shared_ptr<const NatsSession::OnMessage>;

int milliseconds(Seconds time) {
    return static_cast<int>(std::lround(time.si() * 1000));
}

void ensure(natsStatus status) {
    if (status == NATS_CONNECTION_AUTH_FAILED) {
        throw std::runtime_error{
            "it does not admit this gateway; add its certificate's subject to the users"};
    }
    if (status == NATS_SSL_ERROR) {
        // The library's text begins with a place in its source.
        const char* const said = nats_GetLastError(nullptr);
        const std::string text = said ? said : "";
        const std::size_t start = text.find("): ");
        throw std::runtime_error{
            "TLS has failed; its certificate must be the authority's and name this host: " +
            text.substr(start == std::string::npos ? 0 : start + 3)};
    }
    if (status != NATS_OK) {
        throw std::runtime_error{status == NATS_NO_SERVER || status == NATS_TIMEOUT
                                     ? "it does not answer"
                                     : natsStatus_GetText(status)};
    }
}

/// Has libnats tell the socket, and then leave it alone.
natsStatus hand_over_socket(natsOptions* options, int* socket) {
    const auto attach = [](void** /*own*/, void* place, natsConnection* /*connection*/, natsSock number) {
        *static_cast<int*>(place) = number;
        return NATS_OK;
    };
    const auto watch = [](void* /*own*/, bool /*wanted*/) { return NATS_OK; };
    const auto detach = [](void* /*own*/) { return NATS_OK; };
    return natsOptions_SetEventLoop(options, socket, attach, watch, watch, detach);
}

Held<natsConnection> connect_to(const Node& node, const Papers& papers, Seconds silence, int* socket) {
    natsOptions* options = nullptr;
    ensure(natsOptions_Create(&options));
    const Held<natsOptions> held{options};
    ensure(natsOptions_SetURL(options, ("tls://" + node.address()).c_str()));
    ensure(natsOptions_SetName(options, papers.name.c_str()));
    ensure(natsOptions_SetSecure(options, true));
    ensure(natsOptions_SetCATrustedCertificates(options, papers.authority.c_str()));
    ensure(natsOptions_SetCertificatesChain(options, papers.certificate.c_str(), papers.key.c_str()));
    ensure(natsOptions_SetTimeout(options, milliseconds(silence)));
    // What a lost connection held is stale, and the next is to a node of the settings and no other.
    ensure(natsOptions_SetAllowReconnect(options, false));
    ensure(natsOptions_SetIgnoreDiscoveredServers(options, true));
    ensure(natsOptions_SetPingInterval(options, milliseconds(silence / 4)));
    ensure(natsOptions_SetMaxPingsOut(options, INT_MAX));
    ensure(natsOptions_SetNoEcho(options, true));
    ensure(natsOptions_SetSendAsap(options, true));
    // One thread for all subscriptions, which also keeps their messages in order.
    ensure(natsOptions_UseGlobalMessageDelivery(options, true));
    ensure(hand_over_socket(options, socket));
    natsConnection* connection = nullptr;
    ensure(natsConnection_Connect(&connection, options));
    return Held<natsConnection>{connection};
}

void deliver(natsConnection* /*connection*/, natsSubscription* /*subscription*/, natsMsg* message,
             void* receiver) {
    const Held<natsMsg> held{message};
    (**static_cast<Receiver*>(receiver))({reinterpret_cast<const std::uint8_t*>(natsMsg_GetData(message)),
                                          static_cast<std::size_t>(natsMsg_GetDataLength(message))});
}

void release(void* receiver) {
    const std::unique_ptr<Receiver> held{static_cast<Receiver*>(receiver)};
}

/// Over TLS, libnats waits without end for the rest of a record, or for room to write. This cuts the
/// connection under a thread that is held so.
class DeadMansHandle {
public:
    // The socket is a duplicate, since libnats may close its own.
    DeadMansHandle(int socket, Seconds patience)
        : socket_(fcntl(socket, F_DUPFD_CLOEXEC, 0)),
          thread_([this, patience](const std::stop_token& stop) { watch(patience, stop); }) {}

    void press() { is_pressed_ = true; }

private:
    void watch(Seconds patience, const std::stop_token& stop) {
        std::mutex alone;
        std::unique_lock lock{alone};
        std::condition_variable_any stopped;
        const std::chrono::duration<double> period{patience.si()};
        while (!stopped.wait_for(lock, stop, period, [&] { return stop.stop_requested(); })) {
            if (!is_pressed_.exchange(false)) {
                shutdown(socket_.number(), SHUT_RDWR);
            }
        }
    }

    Descriptor socket_;
    std::atomic<bool> is_pressed_{true};
    std::jthread thread_;
};

}  // namespace

Papers::Papers(const link::Credentials& files)
    : authority(read_text_file(files.authority, mebibyte)),
      certificate(read_text_file(files.certificate, mebibyte)),
      key(read_text_file(files.key, mebibyte)) {
    const link::Owned<X509> own = link::read_certificate(files.certificate);
    const std::optional<link::Identity> identity = link::identity_in(own.get());
    if (!identity || X509_check_purpose(own.get(), X509_PURPOSE_SSL_CLIENT, 0) != 1) {
        refuse("{}: may serve units but not join a cluster; make a new one with `railward keys renew`",
               files.certificate.string());
    }
    name = identity->name;
}

struct NatsSession::State {
    Receiver receiver;
    Seconds silence;
    int socket = -1;
    Held<natsConnection> connection{};
    std::unordered_map<std::string, Held<natsSubscription>> subscriptions{};
    Instant heard{};
    Instant written_out{};
    std::optional<DeadMansHandle> handle{};
};

NatsSession::NatsSession(const Node& node, const Papers& papers, Seconds silence, OnMessage on_message)
    : state_(std::make_unique<State>(std::make_shared<const OnMessage>(std::move(on_message)), silence)) {
    state_->connection = connect_to(node, papers, silence, &state_->socket);
    state_->heard = state_->written_out = steady_now();
    state_->handle.emplace(state_->socket, silence);
}

NatsSession::~NatsSession() {
    natsConnection* const connection = state_->connection.get();
    // A write that fails spares the half second for which closing would wait to empty the buffer.
    if (!natsConnection_IsClosed(connection) && !is_written_out()) {
        shutdown(state_->socket, SHUT_RDWR);
        natsConnection_ProcessWriteEvent(connection);
    }
    natsConnection_Close(connection);
}

void NatsSession::listen(const std::string& subject, bool wanted) {
    if (!wanted) {
        state_->subscriptions.erase(subject);
    } else if (!state_->subscriptions.contains(subject)) {
        auto receiver = std::make_unique<Receiver>(state_->receiver);
        natsSubscription* subscription = nullptr;
        ensure(natsConnection_Subscribe(&subscription, state_->connection.get(), subject.c_str(), deliver,
                                        receiver.get()));
        state_->subscriptions[subject].reset(subscription);
        ensure(natsSubscription_SetOnCompleteCB(subscription, release, receiver.release()));
    }
}

bool NatsSession::publish(const std::string& subject, ByteView message) {
    return natsConnection_Publish(state_->connection.get(), subject.c_str(), message.data(),
                                  static_cast<int>(message.size())) == NATS_OK;
}

bool NatsSession::is_written_out() const {
    return natsConnection_Buffered(state_->connection.get()) <= 0;
}

std::optional<std::string> NatsSession::turn(const Descriptor& bell, Seconds patience) {
    natsConnection* const connection = state_->connection.get();
    state_->handle->press();
    if (!is_written_out()) {
        natsConnection_ProcessWriteEvent(connection);
    }
    const bool is_held_up = !is_written_out();
    std::array<pollfd, 2> awaited{
        {{state_->socket, static_cast<short>(is_held_up ? POLLIN | POLLOUT : POLLIN), 0},
         {bell.number(), static_cast<short>(is_held_up ? 0 : POLLIN), 0}}};
    if (!natsConnection_IsClosed(connection) &&
        poll(awaited.data(), awaited.size(), milliseconds(is_held_up ? state_->silence / 4 : patience)) > 0 &&
        (awaited[0].revents & ~POLLOUT) != 0) {
        natsConnection_ProcessReadEvent(connection);
        state_->heard = steady_now();
    }
    const Instant now = steady_now();
    if (!is_held_up) {
        state_->written_out = now;
    }
    if (natsConnection_IsClosed(connection)) {
        return "the connection has ended";
    }
    if (now - std::min(state_->heard, state_->written_out) > state_->silence) {
        return "it has stalled";
    }
    return std::nullopt;
}

}  // namespace railward::cluster
