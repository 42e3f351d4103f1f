#include "common/web/server.hpp"

#include <gmock/gmock.h>

#include <array>
#include <future>

#include "common/base/error.hpp"
#include "common/web/admission.hpp"
#include "tests/support/page_client.hpp"

namespace railward::web {
namespace {

using test::PageClient;
using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;
using testing::ThrowsMessage;

constexpr std::array<EmbeddedFile, 2> files{{{"index.html", "<p>cab</p>"}, {"main.js", "run()"}}};

std::optional<std::string> echo(std::string_view text) {
    if (text == "fail") {
        throw std::runtime_error{"failed"};
    }
    return text == "quiet" ? std::nullopt : std::optional{"heard " + std::string{text}};
}

std::string ask(const Server& server, std::string_view request, std::string_view host = "localhost") {
    PageClient client{server.port()};
    client.send_bytes(fmt::format("{} HTTP/1.1\r\nHost: {}\r\n\r\n", request, host));
    return client.rest();
}

/// A page that the server has answered, so that it is sure to get the next broadcast.
struct Page : PageClient {
    explicit Page(const Server& server) : PageClient(server.port()) {
        EXPECT_THAT(open_socket(), StartsWith("HTTP/1.1 101"));
        send("hello");
        EXPECT_EQ(receive(), "heard hello");
    }
};

TEST(WebServer, ServesEachFileWithItsTypeAndAContentPolicy) {
    const Server server{{}, files, echo};
    EXPECT_EQ(server.url(), fmt::format("http://127.0.0.1:{}/", server.port()));
    EXPECT_THAT(ask(server, "GET /?from=desk"),
                AllOf(StartsWith("HTTP/1.1 200"), HasSubstr("text/html"), HasSubstr("no-store"),
                      HasSubstr("Content-Security-Policy: default-src 'none'"), EndsWith("<p>cab</p>")));
    EXPECT_THAT(ask(server, "GET /main.js"), AllOf(HasSubstr("text/javascript"), EndsWith("run()")));
    EXPECT_THAT(ask(server, "HEAD /main.js"), AllOf(HasSubstr("Content-Length: 5"), EndsWith("\r\n\r\n")));
}

TEST(WebServer, ServesNothingElse) {
    const Server server{{}, files, echo};
    EXPECT_THAT(ask(server, "GET /style.css"), StartsWith("HTTP/1.1 404"));
    EXPECT_THAT(ask(server, "GET /../main.js"), StartsWith("HTTP/1.1 404"));
    EXPECT_THAT(ask(server, "GET /socket"), StartsWith("HTTP/1.1 404"));
    EXPECT_THAT(ask(server, "DELETE /"), StartsWith("HTTP/1.1 405"));
    EXPECT_EQ(ask(server, "not a request"), "");
    EXPECT_EQ(ask(server, "GET /" + std::string(20'000, 'a')), "");
    EXPECT_THAT(ask(server, "GET /"), StartsWith("HTTP/1.1 200"));
}

TEST(WebServer, KnowsItsOwnNames) {
    const std::vector<std::string> names{"cab.example"};
    for (const char* own :
         {"localhost", "LocalHost:80", "127.0.0.1:8080", "[::1]:80", "[::1]", "CAB.example:1"}) {
        EXPECT_TRUE(is_own_host(own, names)) << own;
    }
    for (const char* other : {"", ":80", "[]", "[", "other.example", "localhost.other.example",
                              "127.0.0.1.other.example:80", "cab.example.org"}) {
        EXPECT_FALSE(is_own_host(other, names)) << other;
    }
}

// Verifies SR-C6.
TEST(WebServer, AnswersOnlyToItsOwnNames) {
    const Server server{{.host_names = {"cab.example"}}, files, echo};
    EXPECT_THAT(ask(server, "GET /", "cab.example"), StartsWith("HTTP/1.1 200"));
    EXPECT_THAT(ask(server, "GET /", "other.example"), StartsWith("HTTP/1.1 403"));
}

// Verifies SR-C6.
TEST(WebServer, OpensItsSocketOnlyToItsOwnPage) {
    const Server server{{}, files, echo};
    for (const char* origin : {"http://other.example", "http://127.0.0.1:1", "null", ""}) {
        EXPECT_THAT(PageClient{server.port()}.open_socket(origin), StartsWith("HTTP/1.1 403")) << origin;
    }
}

TEST(WebServer, BroadcastsToAllButAnswersOne) {
    Server server{{}, files, echo};
    Page first{server};
    Page second{server};
    first.send("quiet");
    first.send("first");
    EXPECT_EQ(first.receive(), "heard first");
    server.broadcast("all");
    EXPECT_EQ(first.receive(), "all");
    EXPECT_EQ(second.receive(), "all");
}

// Verifies SR-C2.
TEST(WebServer, APageThatDoesNotListenHoldsNobodyUpAndThenGetsTheNewest) {
    Server server{{.patience = 600_s}, files, echo};
    Page stalled{server};
    Page lively{server};
    constexpr int count = 400;  // 100 MB, far more than the kernel buffers
    const std::string bulk(250'000, 'x');
    for (int i = 0; i < count; ++i) {
        server.broadcast(bulk);
        ASSERT_TRUE(lively.receive() == bulk);
    }
    server.broadcast("newest");
    int older = 0;
    while (stalled.receive().value() != "newest") {
        ++older;
    }
    EXPECT_LT(older, count / 2);
}

// Verifies SR-C2.
TEST(WebServer, BroadcastingDoesNotWaitForTheServersThread) {
    std::promise<void> entered;
    std::promise<void> released;
    Server server{{}, files, [&](std::string_view /*text*/) {
                      entered.set_value();
                      released.get_future().wait();
                      return std::nullopt;
                  }};
    PageClient page{server.port()};
    page.open_socket();
    page.send("hold");
    entered.get_future().wait();
    for (int i = 1; i <= 1000; ++i) {
        server.broadcast(std::to_string(i));
    }
    released.set_value();
    EXPECT_EQ(page.receive(), "1000");
}

TEST(WebServer, DisconnectsAPageWhoseMessageIsTooLongOrFails) {
    const Server server{{.longest_message = 200}, files, echo};
    Page wordy{server};
    wordy.send(std::string(200, 'x'));
    EXPECT_TRUE(wordy.receive());
    wordy.send(std::string(201, 'x'));
    EXPECT_FALSE(wordy.receive());

    Page failing{server};
    failing.send("fail");
    EXPECT_FALSE(failing.receive());
    EXPECT_THAT(ask(server, "GET /"), StartsWith("HTTP/1.1 200"));
}

TEST(WebServer, TurnsAwayConnectionsPastItsLimitUntilOneLeaves) {
    const Server server{{.most_connections = 2}, files, echo};
    const Page first{server};
    Page second{server};
    EXPECT_EQ(ask(server, "GET /"), "");
    second.send("fail");
    second.rest();
    EXPECT_THAT(ask(server, "GET /"), StartsWith("HTTP/1.1 200"));
}

TEST(WebServer, DropsConnectionsThatFallSilent) {
    const Server server{{.patience = 1_s}, files, echo};
    PageClient unfinished{server.port()};
    unfinished.send_bytes("GET / HT");
    Page deaf{server};
    EXPECT_EQ(unfinished.rest(), "");
    EXPECT_FALSE(deaf.receive());
}

TEST(WebServer, RefusesAnAddressThatItCannotListenOn) {
    const Server first{{}, files, echo};
    const auto serve = [](const Settings& settings) { const Server server{settings, files, echo}; };
    EXPECT_THAT([&] { serve({.port = first.port()}); }, ThrowsMessage<InputError>(HasSubstr("a free port")));
    EXPECT_THAT([&] { serve({.address = "cab"}); },
                ThrowsMessage<InputError>(HasSubstr("\"cab\" is not an IP address")));
}

TEST(WebServer, ClosesItsPagesWhenItEndsAndFreesItsPort) {
    auto server = std::make_unique<Server>(Settings{}, files, echo);
    const std::uint16_t port = server->port();
    Page page{*server};
    server.reset();
    EXPECT_FALSE(page.receive());
    EXPECT_THAT(ask(Server{{.port = port}, files, echo}, "GET /"), StartsWith("HTTP/1.1 200"));
}

}  // namespace
}  // namespace railward::web
