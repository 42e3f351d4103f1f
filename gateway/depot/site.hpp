#pragma once

#include "gateway/depot/access/door.hpp"
#include "gateway/depot/https/server.hpp"
#include "gateway/depot/live/monitor.hpp"
#include "gateway/depot/settings.hpp"

namespace railward::depot {

/// The depot behind its server: the page's files for anyone, and the API for those whom the door knows.
class Site final : public Server::Site {
public:
    /// To the `features`' routes it adds its own. Refuses unusable users with an `InputError`.
    Site(const Settings& settings, gateway::Archive& archive, Routes features);

    Admission admit(const Request& head, bool wants_feed) override;
    Response answer(const Request& request) override;

    Monitor& monitor() { return monitor_; }
    const Routes& routes() const { return routes_; }

private:
    Context context_;
    Door door_;
    Monitor monitor_;
    Routes routes_;
};

}  // namespace railward::depot
