#include "gateway/program/serve.hpp"

#include <algorithm>
#include <thread>

#include "common/base/clock.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/server.hpp"
#include "common/log/log.hpp"
#include "common/service/watchdog.hpp"
#include "common/stop/stop_signal.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/depot/site.hpp"
#include "gateway/program/exchange.hpp"
#include "gateway/program/filers.hpp"
#include "gateway/program/routes.hpp"
#include "gateway/trips/inbox.hpp"

namespace railward::gateway {
namespace {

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
    const release::Folders releases{settings.releases,
                                    settings.cluster ? settings.archive.string() + ".releases" : ""};
    std::optional<Registry> registry{std::in_place, server, settings.listen.credentials, releases, archive};
    add_filers(archive);
    const trips::Inbox inbox{archive};
    std::optional<depot::Site> site;
    std::optional<depot::Server> pages;
    if (settings.depot) {
        site.emplace(*settings.depot, archive, feature_routes(archive));
        pages.emplace(with_certificate(settings.depot->server, settings.listen.credentials), *site);
    }
    Exchange exchange{server, archive, site ? &site->monitor() : nullptr, *registry};
    if (settings.cluster) {
        exchange.join_cluster(*settings.cluster, settings.listen.credentials, releases);
    }
    std::optional<monitoring::Listener> monitoring;
    if (settings.monitoring) {
        monitoring.emplace(
            *settings.monitoring, [&](std::function<void()> work) { server.post(std::move(work)); },
            [&] { return exchange.report(); });
    }
    log::announce("listening", server.address());
    if (pages) {
        log::announce("depot", pages->url());
    }
    if (monitoring) {
        log::announce("monitoring", monitoring->url());
    }
    {
        const std::jthread forwarding{[&](const std::stop_token& stop) { server.run(exchange, stop); }};
        const std::jthread delivering{[&](const std::stop_token& stop) { exchange.deliver_criteria(stop); }};
        service::Watchdog watchdog;
        watchdog.watch("the forwarding thread", std::bind_front(&link::Server::post, &server));
        do {
            watchdog.feed(steady_now());
        } while (!stop::wait(0.05_s));
    }
    exchange.leave_cluster();
    pages.reset();
    site.reset();
    registry.reset();
    archive.finish();
}

}  // namespace railward::gateway
