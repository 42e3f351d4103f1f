#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace railward::test {

/// Plays a browser towards a `web::Server` on a loopback port. It throws rather than wait over 30 s.
class PageClient {
public:
    explicit PageClient(std::uint16_t port);
    PageClient(const PageClient&) = delete;
    PageClient& operator=(const PageClient&) = delete;
    ~PageClient();

    void send_bytes(std::string_view bytes) const;
    /// All that comes until the server closes the connection.
    std::string rest();

    /// Asks for the WebSocket, as the server's own page unless `origin` is given. Returns the answer's head.
    std::string open_socket(const std::optional<std::string>& origin = {});
    void send(std::string_view text) const;
    /// The next text, or none once the server has closed the connection. Pings go unanswered.
    std::optional<std::string> receive();

private:
    bool read_more();
    std::optional<std::string> take(std::size_t count);

    std::uint16_t port_;
    int socket_;
    std::string received_;
};

}  // namespace railward::test
