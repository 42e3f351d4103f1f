#include "tests/support/loopback/loopback.hpp"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <stdexcept>

namespace railward::test {
namespace {

sockaddr_in loopback(std::uint16_t port) {
    return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

Descriptor new_socket() {
    return Descriptor{socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
}

void ensure(bool succeeded, const char* failure) {
    if (!succeeded) {
        throw std::runtime_error{failure};
    }
}

}  // namespace

MutePort::MutePort() : listener_(new_socket()) {
    sockaddr_in place = loopback(0);
    socklen_t size = sizeof place;
    auto* address = reinterpret_cast<sockaddr*>(&place);
    ensure(bind(listener_.number(), address, size) == 0 && listen(listener_.number(), SOMAXCONN) == 0 &&
               getsockname(listener_.number(), address, &size) == 0,
           "cannot listen on loopback");
    port_ = ntohs(place.sin_port);
}

Descriptor MutePort::accept() const {
    ensure(listener_.wait_readable(30_s), "nobody connected");
    return Descriptor{accept4(listener_.number(), nullptr, nullptr, SOCK_CLOEXEC)};
}

Descriptor connect_to_loopback(std::uint16_t port) {
    Descriptor stream = new_socket();
    const sockaddr_in place = loopback(port);
    ensure(connect(stream.number(), reinterpret_cast<const sockaddr*>(&place), sizeof place) == 0,
           "cannot connect on loopback");
    return stream;
}

void write_text(const Descriptor& to, std::string_view text) {
    ensure(write(to.number(), text.data(), text.size()) == std::ssize(text), "cannot write");
}

bool is_hung_up(const Descriptor& stream) {
    std::array<char, 4096> block{};
    while (stream.wait_readable(30_s)) {
        if (read(stream.number(), block.data(), block.size()) <= 0) {
            return true;
        }
    }
    return false;
}

}  // namespace railward::test
