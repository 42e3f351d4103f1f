#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "common/base/embedded.hpp"
#include "gateway/depot/api/call.hpp"
#include "gateway/depot/api/description.hpp"

namespace railward::depot {

/// Runs on any of the depot's threads, several at a time. It may throw a `Refusal` or an `InputError`.
using Handler = std::function<Response(Call&)>;

struct Route {
    static constexpr std::size_t ordinary_body = 65'536;

    std::string method;
    std::string path;  ///< such as "/api/alarms/{id}"
    Role least_role = Role::admin;
    Handler handler;
    std::size_t largest_body = ordinary_body;
};

/// The JSON API. Each feature adds its routes and its part of their description.
class Routes {
public:
    void add(Route route) { routes_.push_back(std::move(route)); }
    void get(std::string path, Role least, Handler handler);
    void post(std::string path, Role least, Handler handler, std::size_t largest_body = Route::ordinary_body);

    /// Each file is OpenAPI 3.1, with `paths` and perhaps `components`. Roles and the usual errors are filled
    /// in. A query parameter that is not described is refused.
    void describe(std::span<const EmbeddedFile> parts);

    /// The whole OpenAPI document.
    std::string description() const;
    /// A sentence for each way in which the routes and their description differ.
    std::vector<std::string> disagreements() const;

    /// The route that `user` asks for and may use, from the head of the request alone. Throws otherwise.
    const Route& admit(const Request& request, const User& user) const;
    /// Never throws.
    Response answer(const Context& context, const Request& request, const User& user) const;

private:
    std::vector<Operation> operations() const;

    std::vector<Route> routes_;
    Description description_;
};

/// For a `catch` block. What is the gateway's own fault goes to the log, and not to the caller.
Response response_to_exception(const Request& request);

}  // namespace railward::depot
