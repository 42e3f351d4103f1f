#pragma once

#include <string>
#include <utility>

#include "gateway/depot/api/routes.hpp"

namespace railward::test {

struct Reply : depot::Response {
    json::Field json() const { return json::Field::parse(body, "the reply"); }
};

/// Calls the depot's routes without a socket or a log-in.
///
///     DepotApi api{archive};
///     add_trip_routes(api.routes);
///     EXPECT_THAT(api.routes.disagreements(), IsEmpty());
///     EXPECT_EQ(api.as(depot::Role::viewer).post("/api/trips/1/notes", "{}").status,
///     depot::Status::forbidden);
class DepotApi {
public:
    explicit DepotApi(gateway::Archive& archive) : context{&archive} {}

    /// From now on. The user is called after the role, and is at first an admin.
    DepotApi& as(depot::Role role) {
        user = {std::string{name_of(role)}, role};
        return *this;
    }

    Reply send(std::string method, std::string target, std::string body = "") const {
        const depot::Request request{std::move(method), std::move(target), {}, std::move(body), "192.0.2.1"};
        return {routes.answer(context, request, user)};
    }
    Reply get(std::string target) const { return send("GET", std::move(target)); }
    Reply post(std::string target, std::string body = "{}") const {
        return send("POST", std::move(target), std::move(body));
    }

    depot::Routes routes;
    depot::Context context;
    depot::User user{"admin", depot::Role::admin};
};

}  // namespace railward::test
