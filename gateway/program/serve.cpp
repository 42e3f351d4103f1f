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
#include "gateway/circuits/criteria_desk.hpp"
#include "gateway/depot/site.hpp"
#include "gateway/program/filers.hpp"
#include "gateway/program/routes.hpp"
#include "gateway/program/upload_desk.hpp"
#include "gateway/routing/router.hpp"
#include "gateway/trips/inbox.hpp"

namespace railward::gateway {
namespace {

/// Joins the link to the router, the archive and, if there is one, the depot's monitor.
class Exchange final : public link::Server::Handler {
public:
    Exchange(link::Server& server, Archive& archive, depot::Monitor* monitor)
        : server_(&server),
          archive_(&archive),
          monitor_(monitor),
          uploads_(server, archive),
          criteria_(server) {}

    void deliver_criteria(const std::stop_token& stop) { criteria_.follow(archive_->file(), stop); }

    void opened(link::ConnectionId connection, const link::Identity& peer) override {
        callers_[connection] = {peer.name};
        uploads_.opened(connection, peer);
        criteria_.opened(connection, peer);
        if (const auto replaced = router_.connect(for_router(connection), peer.name)) {
            callers_.at(for_link(*replaced)).is_replaced = true;
            server_->close(for_link(*replaced), "the same unit has connected again");
        }
        if (monitor_) {
            monitor_->connected(peer.name, from_name<Role>(name_of(peer.role)).value());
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
        } else if (monitor_) {
            monitor_->forwarded(message);
        }
    }

    void closed(link::ConnectionId connection) noexcept override {
        router_.disconnect(for_router(connection));
        uploads_.closed(connection);
        criteria_.closed(connection);
        if (const auto gone = callers_.extract(connection); monitor_ && gone && !gone.mapped().is_replaced) {
            monitor_->disconnected(gone.mapped().unit);
        }
    }

private:
    struct Caller {
        std::string unit;
        std::uint64_t rejections = 0;
        bool is_replaced = false;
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
    depot::Monitor* monitor_;
    UploadDesk uploads_;
    CriteriaDesk criteria_;
    Router router_;
    std::unordered_map<link::ConnectionId, Caller> callers_;
};

depot::ServerSettings with_certificate(depot::ServerSettings settings, const link::Credentials& of_link) {
    if (settings.certificate.empty()) {
        settings.certificate = of_link.certificate;
        settings.key = of_link.key;
    }
    return settings;
}

}  // namespace

void serve(const ProgramSettings& settings) {
    stop::catch_signals();
    std::vector<Line> lines;
    std::ranges::transform(settings.lines, std::back_inserter(lines), read_line_file);
    link::Server server{settings.listen};
    Archive archive{settings.archive, std::move(lines)};
    add_filers(archive);
    const trips::Inbox inbox{archive};
    std::optional<depot::Site> site;
    std::optional<depot::Server> pages;
    if (settings.depot) {
        site.emplace(*settings.depot, archive, feature_routes(archive));
        pages.emplace(with_certificate(settings.depot->server, settings.listen.credentials), *site);
    }
    Exchange exchange{server, archive, site ? &site->monitor() : nullptr};
    log::announce("listening", server.address());
    if (pages) {
        log::announce("depot", pages->url());
    }
    {
        const std::jthread forwarding{[&](const std::stop_token& stop) { server.run(exchange, stop); }};
        const std::jthread delivering{[&](const std::stop_token& stop) { exchange.deliver_criteria(stop); }};
        stop::wait(Seconds::infinite());
    }
    pages.reset();
    site.reset();
    archive.finish();
}

}  // namespace railward::gateway
