#include "tests/support/relay/faulty_gateway.hpp"

#include "common/base/clock.hpp"

namespace railward::test {
namespace {

constexpr std::chrono::milliseconds tick{10};

}  // namespace

FaultyGateway::FaultyGateway(const link::Credentials& credentials)
    : server_({.credentials = credentials}),
      serving_([this](const std::stop_token& stop) { server_.run(*this, stop); }),
      ticking_([this](const std::stop_token& stop) {
          for (; !stop.stop_requested(); std::this_thread::sleep_for(tick)) {
              server_.post([this] { send_what_is_due(); });
          }
      }) {}

void FaultyGateway::misbehave(Fault fault) {
    const std::scoped_lock lock{mutex_};
    fault_ = std::move(fault);
    delayed_.clear();
}

std::vector<Bytes> FaultyGateway::heard() const {
    const std::scoped_lock lock{mutex_};
    return heard_;
}

void FaultyGateway::opened(link::ConnectionId connection, const link::Identity& peer) {
    router_.connect(static_cast<gateway::ConnectionId>(connection), peer.name);
    train_ = peer.role == link::Role::train ? connection : train_;
}

void FaultyGateway::received(link::ConnectionId connection, ByteView message) {
    const std::scoped_lock lock{mutex_};
    heard_.emplace_back(message.begin(), message.end());
    const gateway::Routed routed = router_.receive(static_cast<gateway::ConnectionId>(connection), message);
    for (const gateway::Parcel& parcel : routed.parcels) {
        if (const auto to = static_cast<link::ConnectionId>(parcel.to); to != train_ || !fault_) {
            server_.forward(to, *parcel.bytes);
            continue;
        }
        for (Forward& forward : fault_(*parcel.bytes)) {
            delayed_.emplace(steady_now() + forward.after, std::move(forward.message));
        }
    }
}

void FaultyGateway::closed(link::ConnectionId connection) noexcept {
    router_.disconnect(static_cast<gateway::ConnectionId>(connection));
}

void FaultyGateway::send_what_is_due() {
    const std::scoped_lock lock{mutex_};
    while (!delayed_.empty() && delayed_.begin()->first <= steady_now()) {
        server_.forward(train_, delayed_.extract(delayed_.begin()).mapped());
    }
}

}  // namespace railward::test
