#include "tools/simulator/listener/listener.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <cerrno>
#include <system_error>

namespace railward::simulator {

Listener::Listener(std::uint16_t port)
    : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) {
    const int yes = 1;
    setsockopt(number(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    sockaddr_in address{.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* const generic = reinterpret_cast<sockaddr*>(&address);
    if (bind(number(), generic, size) != 0 || listen(number(), SOMAXCONN) != 0 ||
        getsockname(number(), generic, &size) != 0) {
        throw std::system_error(errno, std::generic_category(), "the simulator cannot listen on loopback");
    }
    port_ = ntohs(address.sin_port);
}

Descriptor Listener::accept() const {
    return Descriptor{accept4(number(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK)};
}

}  // namespace railward::simulator
