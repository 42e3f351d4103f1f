#include "tests/support/page_client.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <stdexcept>
#include <utility>

namespace railward::test {
namespace {

// RFC 6455, section 5.2.
constexpr unsigned text_frame = 0x1;
constexpr unsigned close_frame = 0x8;
constexpr unsigned last_fragment = 0x80;
constexpr unsigned masked = 0x80;
constexpr unsigned two_byte_length = 126;
constexpr unsigned eight_byte_length = 127;

std::size_t big_endian(std::string_view bytes) {
    std::size_t value = 0;
    for (const char byte : bytes) {
        value = value << 8U | static_cast<unsigned char>(byte);
    }
    return value;
}

}  // namespace

PageClient::PageClient(std::uint16_t port)
    : port_(port), socket_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const timeval patience{30, 0};
    setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    const sockaddr_in server{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    if (connect(socket_, reinterpret_cast<const sockaddr*>(&server), sizeof server) != 0) {
        close(socket_);
        throw std::runtime_error{fmt::format("nothing listens on port {}", port)};
    }
}

PageClient::~PageClient() {
    close(socket_);
}

void PageClient::send_bytes(std::string_view bytes) const {
    ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

std::string PageClient::rest() {
    while (read_more()) {
    }
    return std::exchange(received_, {});
}

std::string PageClient::open_socket(const std::optional<std::string>& origin) {
    send_bytes(
        fmt::format("GET /socket HTTP/1.1\r\nHost: 127.0.0.1:{}\r\nOrigin: {}\r\nConnection: Upgrade\r\n"
                    "Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: "
                    "cmFpbHdhcmQgdGVzdGluZw==\r\n\r\n",
                    port_, origin.value_or(fmt::format("http://127.0.0.1:{}", port_))));
    constexpr std::string_view end_of_head = "\r\n\r\n";
    while (received_.find(end_of_head) == std::string::npos) {
        if (!read_more()) {
            return "";
        }
    }
    return *take(received_.find(end_of_head) + end_of_head.size());
}

void PageClient::send(std::string_view text) const {
    std::string frame{static_cast<char>(last_fragment | text_frame)};
    if (text.size() < two_byte_length) {
        frame += static_cast<char>(masked | text.size());
    } else {
        frame += {static_cast<char>(masked | two_byte_length), static_cast<char>(text.size() >> 8U),
                  static_cast<char>(text.size())};
    }
    send_bytes(frame.append(4, '\0').append(text));  // a mask of zeros leaves the text as it is
}

std::optional<std::string> PageClient::receive() {
    std::string text;
    while (const auto head = take(2)) {
        const unsigned kind = static_cast<unsigned char>(head->front());
        std::size_t length = big_endian(head->substr(1));
        if (length >= two_byte_length) {
            length = big_endian(take(length == eight_byte_length ? 8 : 2).value_or(""));
        }
        const auto payload = take(length);
        if (!payload || kind == (last_fragment | close_frame)) {
            break;
        }
        if ((kind & close_frame) == 0) {
            text += *payload;
            if ((kind & last_fragment) != 0) {
                return text;
            }
        }
    }
    return std::nullopt;
}

bool PageClient::read_more() {
    std::array<char, 16384> chunk{};
    const ssize_t count = recv(socket_, chunk.data(), chunk.size(), 0);
    if (count < 0 && errno == EAGAIN) {
        throw std::runtime_error{"the page's server has neither sent anything nor closed the connection"};
    }
    if (count > 0) {
        received_.append(chunk.data(), count);
    }
    return count > 0;
}

std::optional<std::string> PageClient::take(std::size_t count) {
    while (received_.size() < count) {
        if (!read_more()) {
            return std::nullopt;
        }
    }
    std::string taken = received_.substr(0, count);
    received_.erase(0, count);
    return taken;
}

}  // namespace railward::test
