#include "gateway/depot/https/server.hpp"

#include <gmock/gmock.h>
#include <openssl/ssl.h>
#include <sys/socket.h>

#include <atomic>
#include <csignal>
#include <list>

#include "common/base/error.hpp"
#include "common/link/tls.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tools/authority/authority.hpp"

namespace railward::depot {
namespace {

using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

/// Calls a loopback port, and trusts the given authority alone. It waits at most 30 s for anything.
class Caller {
public:
    Caller(std::uint16_t port, const std::filesystem::path& authority) {
        std::ignore = std::signal(SIGPIPE, SIG_IGN);
        SSL_CTX_load_verify_file(context_.get(), authority.c_str());
        SSL_CTX_set_verify(context_.get(), SSL_VERIFY_PEER, nullptr);
        X509_VERIFY_PARAM_set1_ip_asc(SSL_CTX_get0_param(context_.get()), "127.0.0.1");
        stream_.reset(BIO_new_ssl_connect(context_.get()));
        BIO_set_conn_hostname(stream_.get(), fmt::format("127.0.0.1:{}", port).c_str());
        is_connected_ = BIO_do_connect(stream_.get()) == 1;
        const timeval patience{30, 0};
        setsockopt(static_cast<int>(BIO_get_fd(stream_.get(), nullptr)), SOL_SOCKET, SO_RCVTIMEO, &patience,
                   sizeof patience);
    }

    bool is_connected() const { return is_connected_; }

    Caller& send(std::string_view bytes) {
        BIO_write(stream_.get(), bytes.data(), static_cast<int>(bytes.size()));
        return *this;
    }

    /// Without an `end`, until the server closes the connection; and then "(still open)" if it never does.
    std::string read(std::string_view end = "") {
        std::string received;
        char letter = 0;
        while ((end.empty() || !received.ends_with(end)) && BIO_read(stream_.get(), &letter, 1) == 1) {
            received += letter;
        }
        return BIO_should_retry(stream_.get()) != 0 ? "(still open)" : received;
    }

private:
    link::Owned<SSL_CTX> context_{SSL_CTX_new(TLS_client_method())};
    std::unique_ptr<BIO, decltype(&BIO_free_all)> stream_{nullptr, BIO_free_all};
    bool is_connected_ = false;
};

/// Tells the length of a body. "/closed" is refused, "/upload" takes a mebibyte, and "/slow" waits to be let
/// go.
class DepotServer : public testing::Test, public Server::Site {
protected:
    DepotServer() {
        authority::create(folder / "ca", "Test");
        files = authority::issue(folder / "ca", {{"gw", link::Role::gateway}, {"127.0.0.1"}}, folder / "ca");
        settings = {.certificate = files.certificate, .key = files.key, .feed_period = 0.01_s};
    }
    void TearDown() override {
        is_held = false;
        server.reset();
    }

    Admission admit(const Request& head, bool /*wants_feed*/) override {
        if (head.target == "/closed") {
            return {error_response(Status::unauthorized, "no")};
        }
        return {.largest_body = head.target == "/upload" ? mebibyte : 10};
    }

    Response answer(const Request& request) override {
        if (request.target == "/slow") {
            ++waiting;
            test::eventually([&] { return !is_held; });
        }
        if (request.target == "/throw") {
            throw std::logic_error{"a fault in the site"};
        }
        if (request.target == "/long-header") {
            Response response;
            response.headers.emplace_back("X-Long", std::string(70'000, 'x'));
            return response;
        }
        if (has_ended) {
            return error_response(Status::unauthorized, "ended");
        }
        return {"text/plain", fmt::format("<{} {}>", request.method, request.body.size())};
    }

    Caller& call() {
        if (!server) {
            server.emplace(settings, *this);
        }
        return callers.emplace_back(server->port(), files.authority);
    }

    static std::string post(std::string_view target, std::size_t length, std::string_view more = "") {
        return fmt::format("POST {} HTTP/1.1\r\nContent-Length: {}\r\n{}\r\n", target, length, more);
    }

    static constexpr std::string_view upgrade =
        "GET /feed HTTP/1.1\r\nHost: x\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
        "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";

    test::ScratchFolder folder;
    link::Credentials files;
    ServerSettings settings;
    std::atomic<bool> is_held = true;
    std::atomic<bool> has_ended = false;
    std::atomic<int> waiting = 0;
    std::list<Caller> callers;
    std::optional<Server> server;
};

TEST_F(DepotServer, IsTrustedThroughTheRailwaysAuthorityAndKeepsAConnection) {
    Caller& caller = call();
    ASSERT_TRUE(caller.is_connected());
    EXPECT_THAT(caller.send("GET / HTTP/1.1\r\n\r\n" + post("/", 3) + "abc").read(">"),
                AllOf(StartsWith("HTTP/1.1 200"), HasSubstr("Content-Security-Policy: default-src 'none'"),
                      EndsWith("<GET 0>")));
    EXPECT_THAT(caller.read(">"), EndsWith("<POST 3>"));
    EXPECT_THAT(caller.send("HEAD / HTTP/1.1\r\nConnection: close\r\n\r\n").read(),
                EndsWith("Content-Length: 7\r\n\r\n"));
}

// Verifies SR-A9.
TEST_F(DepotServer, RefusesBeforeItReadsABody) {
    EXPECT_THAT(call().send(post("/closed", 5)).read(), StartsWith("HTTP/1.1 401"));
    EXPECT_THAT(call().send(post("/", 11)).read(),
                AllOf(StartsWith("HTTP/1.1 413"), HasSubstr("of 10 bytes")));
    EXPECT_THAT(call().send(post("/", 8 * mebibyte) + std::string(8 * mebibyte, 'x')).read(),
                StartsWith("HTTP/1.1 413"));
    const std::string chunked = "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n6\r\nabcdef\r\n";
    EXPECT_THAT(call().send(chunked + "0\r\n\r\n").read(">"), EndsWith("<POST 6>"));
    EXPECT_THAT(call().send(chunked + "6\r\nabcdef\r\n0\r\n\r\n").read(), StartsWith("HTTP/1.1 413"));
    EXPECT_THAT(call().send("GET /" + std::string(20'000, 'x') + " HTTP/1.1\r\n\r\n").read(),
                StartsWith("HTTP/1.1 431"));
    EXPECT_THAT(call().send("good morning\r\n\r\n").read(), StartsWith("HTTP/1.1 400"));
}

// Verifies SR-A9.
TEST_F(DepotServer, HasRoomForOnlySoManyUploads) {
    settings.room_for_bodies = mebibyte;
    Caller& first = call().send(post("/upload", mebibyte, "Expect: 100-continue\r\n"));
    EXPECT_THAT(first.read("\r\n\r\n"), StartsWith("HTTP/1.1 100"));
    EXPECT_THAT(call().send(post("/upload", mebibyte)).read(), StartsWith("HTTP/1.1 503"));
    EXPECT_THAT(call().send(post("/", 1) + "x").read(">"), EndsWith("<POST 1>"));
    const std::string body(mebibyte, 'x');
    EXPECT_THAT(first.send(body).read(">"), EndsWith("<POST 1048576>"));
    EXPECT_THAT(call().send(post("/upload", mebibyte) + body).read(">"), EndsWith("<POST 1048576>"));
}

// Verifies SR-A9.
TEST_F(DepotServer, DropsThoseWhoDawdle) {
    settings.idle = 1_s;
    settings.patience = 1_s;
    Caller& in_head = call().send("GET / HT");
    EXPECT_EQ(call().send(post("/", 5) + "ab").read(), "");
    EXPECT_EQ(in_head.read(), "");
}

// Verifies SR-A9.
TEST_F(DepotServer, GivesOneAddressAQuarterOfItsConnections) {
    settings.most_connections = 8;
    EXPECT_TRUE(call().is_connected());
    EXPECT_TRUE(call().is_connected());
    EXPECT_FALSE(call().is_connected());
    callers.clear();
    EXPECT_TRUE(test::eventually([&] { return call().is_connected(); }));
}

// Verifies SR-A3.
TEST_F(DepotServer, FeedsASocketWhileEveryOtherThreadIsBusyUntilItIsRefused) {
    Caller& page = call().send(upgrade);
    EXPECT_THAT(page.read("\r\n\r\n"), StartsWith("HTTP/1.1 101"));
    for (int i = 0; i < 8; ++i) {
        call().send("GET /slow HTTP/1.1\r\n\r\n");
    }
    ASSERT_TRUE(test::eventually([&] { return waiting == 8; }));
    EXPECT_EQ(page.read(">"), "\x81\x07<GET 0>");
    has_ended = true;
    EXPECT_THAT(page.read(), EndsWith(R"({"error":"ended"})"));
}

TEST_F(DepotServer, LosesOnlyTheConnectionOnWhichSomethingThrows) {
    EXPECT_EQ(call().send("GET /long-header HTTP/1.1\r\n\r\n").read(), "");
    EXPECT_EQ(call().send("GET /throw HTTP/1.1\r\n\r\n").read(), "");
    EXPECT_THAT(call().send("GET / HTTP/1.1\r\n\r\n").read(">"), EndsWith("<GET 0>"));
}

TEST_F(DepotServer, RefusesAnUnusableAddressOrKey) {
    call();
    settings.port = server->port();
    EXPECT_REFUSED(Server(settings, *this), "cannot serve the depot on 127.0.0.1 port");
    settings.key = folder / "ca/authority.key";
    EXPECT_REFUSED(Server(settings, *this), "is not the key of its certificate");
}

}  // namespace
}  // namespace railward::depot
