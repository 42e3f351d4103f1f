#pragma once

#include <mutex>
#include <semaphore>

#include "gateway/depot/access/sessions.hpp"
#include "gateway/depot/access/users.hpp"
#include "gateway/depot/api/routes.hpp"

namespace railward::depot {

/// Tells who a request is from, and lets people log in and out. Any thread may use it.
class Door {
public:
    Door(Users users, SessionLimits limits, const Context& context);

    /// /api/session and /api/audit. The door must outlive them.
    void add_routes(Routes& routes);

    /// `Role::anyone` unless it has a valid token or session. The role is the account's at this moment.
    User identify(const Request& request);

private:
    Response log_in(Call& call);
    std::optional<Account> try_password(const std::string& name, const std::string& password,
                                        const Request& request);
    Response log_out(Call& call);
    json::Value describe(const User& user) const;
    void note(std::string_view user, const Request& request, const Change& change) const;

    Users users_;
    const Context* context_;

    std::mutex mutex_;  ///< for the next two
    Sessions sessions_;
    Throttle throttle_;

    // One password is hashed at a time and few may wait, which leaves memory and threads for everyone else.
    std::mutex hashing_;
    std::counting_semaphore<> places_in_queue_{4};
};

}  // namespace railward::depot
