#include "tools/local_cluster/loopback.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace railward::demo {
namespace {

constexpr Seconds patience = 5_s;

sockaddr_in loopback_at(std::uint16_t port) {
    return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

Descriptor new_socket() {
    return Descriptor{socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
}

/// Closed if nothing listens.
Descriptor call(std::uint16_t port) {
    Descriptor stream = new_socket();
    const sockaddr_in place = loopback_at(port);
    if (connect(stream.number(), reinterpret_cast<const sockaddr*>(&place), sizeof place) != 0) {
        return {};
    }
    return stream;
}

}  // namespace

// A socket that is bound but does not listen shares its port with a server that asks for it by number.
ReservedPort::ReservedPort() : holder_(new_socket()) {
    sockaddr_in place = loopback_at(0);
    socklen_t size = sizeof place;
    const int yes = 1;
    if (bind(holder_.number(), reinterpret_cast<const sockaddr*>(&place), size) != 0 ||
        setsockopt(holder_.number(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
        getsockname(holder_.number(), reinterpret_cast<sockaddr*>(&place), &size) != 0) {
        throw std::system_error{errno, std::generic_category(), "cannot reserve a loopback port"};
    }
    number_ = ntohs(place.sin_port);
}

bool ReservedPort::is_served() const {
    return call(number_).is_open();
}

HttpAnswer http_get(std::uint16_t loopback_port, std::string_view path) {
    const Descriptor stream = call(loopback_port);
    const std::string request = fmt::format("GET {} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n", path);
    if (!stream.is_open() || send(stream.number(), request.data(), request.size(), MSG_NOSIGNAL) < 0) {
        return {};
    }
    std::string answer;
    std::array<char, 4096> block{};
    for (ssize_t got = 1; got > 0 && stream.wait_readable(patience);) {
        got = recv(stream.number(), block.data(), block.size(), 0);
        answer.append(block.data(), got > 0 ? got : 0);
    }
    const std::size_t head_end = answer.find("\r\n\r\n");
    if (head_end == std::string::npos) {
        return {};
    }
    return {std::stoi(answer.substr(answer.find(' '))), answer.substr(head_end + 4)};
}

}  // namespace railward::demo
