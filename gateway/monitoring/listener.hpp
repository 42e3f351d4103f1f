#pragma once

#include <functional>
#include <future>
#include <optional>
#include <vector>

#include "common/web/server.hpp"
#include "gateway/monitoring/metrics.hpp"

namespace railward::monitoring {

struct Report {
    Metrics metrics;
    std::vector<std::string> troubles{};  ///< for a person; with any, the gateway is not ready
};

/// Serves `/health`, `/ready` and `/metrics` over plain HTTP. Each asks the forwarding thread afresh, so that
/// a gateway whose forwarding hangs is never called healthy.
class Listener {
public:
    /// Has `work` done on the forwarding thread, and does not wait for it.
    using Post = std::function<void(std::function<void()> work)>;

    /// `report` is called on the forwarding thread. Refuses an unusable address with an `InputError`.
    Listener(const web::Settings& settings, Post post, std::function<Report()> report);

    std::string url() const { return server_.url(); }

private:
    web::Server::Reply reply_to(std::string_view path);
    std::optional<Report> ask();

    Post post_;
    std::function<Report()> report_;
    std::future<Report> asked_;  ///< only one question waits, however long the thread hangs
    web::Server server_;
};

}  // namespace railward::monitoring
