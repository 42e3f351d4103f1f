#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "common/base/embedded.hpp"
#include "common/web/settings.hpp"

namespace railward::web {

/// Serves one page over plain HTTP from a thread of its own: each file by its name, `index.html` also as `/`,
/// and a WebSocket at `/socket` that only that page may open. Pages from 127.0.0.1 and localhost, on any
/// port, may show it in a frame. It may use no inline script or style.
class Server {
public:
    /// Called on the server's thread with a page's message. What it returns is sent to that page alone.
    /// If it throws, that page is disconnected.
    using OnText = std::function<std::optional<std::string>(std::string_view text)>;

    /// Refuses an address that cannot be listened on with an `InputError`. The files must outlive the server.
    Server(const Settings& settings, std::span<const EmbeddedFile> files, OnText on_text);

    struct Reply {
        unsigned status = 200;
        std::string content_type;
        std::string body;
    };
    /// Called on the server's thread with the path of a GET or a HEAD. It must not throw.
    using OnGet = std::function<Reply(std::string_view path)>;
    /// Serves what `on_get` replies, and neither files nor a WebSocket.
    Server(const Settings& settings, OnGet on_get);

    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    ~Server();

    std::uint16_t port() const;
    /// Such as "http://127.0.0.1:8080/".
    std::string url() const;

    /// Sends `text` to the pages that are connected now, and waits for none of them: one that is still busy
    /// with an earlier text gets only the newest. Any thread may call it.
    void broadcast(std::string text);

private:
    class Thread;
    std::unique_ptr<Thread> thread_;
};

}  // namespace railward::web
