#include "tools/simulator/live_rack/live_rack.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <cerrno>
#include <system_error>

#include "common/base/clock.hpp"

namespace railward::simulator::station_a {
namespace {

constexpr double loss = 0.05;
constexpr std::chrono::milliseconds tick{10};

}  // namespace

NodeSocket::NodeSocket(std::uint16_t port)
    : socket_(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) {
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    if (connect(socket_.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
        throw std::system_error{errno, std::generic_category(), "cannot open a simulated node's socket"};
    }
}

void NodeSocket::send(std::string_view datagram) const {
    ::send(socket_.number(), datagram.data(), datagram.size(), 0);
}

LiveRack::LiveRack(const relays::Station& station, Wiring wiring, Random random)
    : wiring_(std::move(wiring)),
      rack_(random.fork()),
      signaller_(random.fork()),
      instruments_(station, steady_now(), random.fork(), loss),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void LiveRack::attend(const std::function<void(Rack&, Signaller&)>& work) {
    const std::scoped_lock lock{mutex_};
    work(rack_, signaller_);
}

void LiveRack::run(const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(tick)) {
        const std::scoped_lock lock{mutex_};
        const Instant now = steady_now();
        const std::string deed = signaller_.step(now, rack_);
        rack_.step(now);
        instruments_.sample(now, rack_,
                            [this](Instant /*at*/, std::string_view datagram) { wiring_.send(datagram); });
        wiring_.show(rack_, instruments_.contacts(now, rack_), deed);
    }
}

}  // namespace railward::simulator::station_a
