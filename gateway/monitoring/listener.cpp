#include "gateway/monitoring/listener.hpp"

#include <chrono>

namespace railward::monitoring {
namespace {

/// Less than the second that a probe commonly waits.
constexpr std::chrono::milliseconds patience{800};

web::Server::Reply plain(unsigned status, std::string text) {
    return {status, "text/plain; charset=utf-8", std::move(text)};
}

}  // namespace

Listener::Listener(const web::Settings& settings, Post post, std::function<Report()> report)
    : post_(std::move(post)),
      report_(std::move(report)),
      server_(settings, [this](std::string_view path) { return reply_to(path); }) {}

std::optional<Report> Listener::ask() {
    if (asked_.valid() && asked_.wait_for(std::chrono::seconds{0}) != std::future_status::ready) {
        return std::nullopt;
    }
    const auto question = std::make_shared<std::packaged_task<Report()>>(report_);
    asked_ = question->get_future();
    post_([question] { (*question)(); });
    if (asked_.wait_for(patience) != std::future_status::ready) {
        return std::nullopt;
    }
    return asked_.get();
}

web::Server::Reply Listener::reply_to(std::string_view path) {
    if (path != "/health" && path != "/ready" && path != "/metrics") {
        return plain(404, "There is no such route. Ask for /health, /ready or /metrics.\n");
    }
    const std::optional<Report> report = ask();
    if (path == "/metrics") {
        Metrics metrics = report ? report->metrics : Metrics{};
        metrics.gauge("gateway_healthy", "Whether the forwarding thread answers.", report ? 1 : 0);
        metrics.gauge("gateway_ready",
                      "Whether it is healthy, its archive works and it has joined any cluster.",
                      report && report->troubles.empty() ? 1 : 0);
        return {200, "text/plain; version=0.0.4; charset=utf-8", metrics.text()};
    }
    if (!report) {
        return plain(503, "the forwarding thread does not answer\n");
    }
    if (path == "/health" || report->troubles.empty()) {
        return plain(200, "ok\n");
    }
    std::string troubles;
    for (const std::string& trouble : report->troubles) {
        troubles += trouble + '\n';
    }
    return plain(503, troubles);
}

}  // namespace railward::monitoring
