#include "gateway/program/serve.hpp"

#include <algorithm>
#include <bit>
#include <thread>
#include <unordered_map>

#include "common/base/clock.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/server.hpp"
#include "common/log/log.hpp"
#include "common/stop/stop_signal.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/program/filers.hpp"
#include "gateway/program/upload_desk.hpp"
#include "gateway/routing/router.hpp"
#include "gateway/trips/inbox.hpp"

namespace railward::gateway {
namespace {

/// Joins the link to the router and the archive.
class Exchange final : public link::Server::Handler {
public:
    Exchange(link::Server& server, Archive& archive)
        : server_(&server), archive_(&archive), uploads_(server, archive) {}

    void opened(link::ConnectionId connection, const link::Identity& peer) override {
        callers_[connection] = {peer.name};
        uploads_.opened(connection, peer);
        if (const auto replaced = router_.connect(for_router(connection), peer.name)) {
            server_->close(for_link(*replaced), "the same unit has connected again");
        }
    }

    void received(link::ConnectionId connection, ByteView message) override {
        if (uploads_.received(connection, message)) {
            return;
        }
        Routed routed = router_.receive(for_router(connection), message);
        for (const Parcel& parcel : routed.parcels) {
            server_->send(for_link(parcel.to), *parcel.bytes);
        }
        if (routed.to_archive) {
            archive_->add(std::move(routed.to_archive), wall_clock_ms());
        }
        if (routed.rejection) {
            report(callers_.at(connection), *routed.rejection);
        }
    }

    void closed(link::ConnectionId connection) noexcept override {
        router_.disconnect(for_router(connection));
        uploads_.closed(connection);
        callers_.erase(connection);
    }

private:
    struct Caller {
        std::string unit;
        std::uint64_t rejections = 0;
    };

    static ConnectionId for_router(link::ConnectionId id) { return static_cast<ConnectionId>(id); }
    static link::ConnectionId for_link(ConnectionId id) { return static_cast<link::ConnectionId>(id); }

    // Ever more seldom, so that one faulty unit cannot fill the log.
    static void report(Caller& caller, Rejection rejection) {
        if (std::has_single_bit(++caller.rejections)) {
            log::warning("a message from {} is dropped: {} ({} so far)", caller.unit, name_of(rejection),
                         caller.rejections);
        }
    }

    link::Server* server_;
    Archive* archive_;
    UploadDesk uploads_;
    Router router_;
    std::unordered_map<link::ConnectionId, Caller> callers_;
};

}  // namespace

void serve(const ProgramSettings& settings) {
    stop::catch_signals();
    std::vector<Line> lines;
    std::ranges::transform(settings.lines, std::back_inserter(lines), read_line_file);
    link::Server server{settings.listen};
    Archive archive{settings.archive, std::move(lines)};
    add_filers(archive);
    const trips::Inbox inbox{archive};
    Exchange exchange{server, archive};
    log::announce("listening", server.address());
    {
        const std::jthread forwarding{[&](const std::stop_token& stop) { server.run(exchange, stop); }};
        stop::wait(Seconds::infinite());
    }
    archive.finish();
}

}  // namespace railward::gateway
