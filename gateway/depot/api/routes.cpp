#include "gateway/depot/api/routes.hpp"

#include <algorithm>

#include "common/base/error.hpp"
#include "common/log/log.hpp"

namespace railward::depot {
namespace {

/// The values of the route's parameters, if the path is of its pattern.
std::optional<Texts> match(const Route& route, const std::vector<std::string>& path) {
    const std::vector<std::string> pattern = path_segments(route.path);
    if (pattern.size() != path.size()) {
        return std::nullopt;
    }
    Texts values;
    for (std::size_t i = 0; i < path.size(); ++i) {
        if (pattern[i].starts_with('{')) {
            values[pattern[i].substr(1, pattern[i].size() - 2)] = path[i];
        } else if (pattern[i] != path[i]) {
            return std::nullopt;
        }
    }
    return values;
}

void check_role(const User& user, Role least) {
    if (user.may_act_as(least)) {
        return;
    }
    if (user.role == Role::anyone) {
        throw Refusal{Status::unauthorized, "log in, or send a valid token"};
    }
    throw Refusal{Status::forbidden,
                  fmt::format("this needs the role {}, and {} has the role {}; ask an admin",
                              least == Role::machine ? "machine or maintainer" : name_of(least), user.name,
                              name_of(user.role))};
}

// A mistyped filter must not answer with everything.
void check_query(const Request& request, const std::vector<std::string>& described) {
    const std::vector<std::string_view> known{described.begin(), described.end()};
    for (const auto& [name, value] : query_parameters(request.target)) {
        if (std::ranges::find(known, name) == known.end()) {
            refuse("the parameter {:.60} is not known here; {}", name,
                   known.empty() ? "leave it out" : "use " + one_of(known));
        }
    }
}

constexpr std::string_view has_failed = "the gateway has failed to answer; see its log";

Response own_fault(const Request& request, Status status, const char* cause, std::string_view told) {
    log::error("{} {:.200} failed: {}", request.method, request.path(), cause);
    return error_response(status, told);
}

std::string canonical_name(const std::filesystem::path& file) {
    std::error_code gone;
    const std::filesystem::path name = canonical(file, gone);
    return (gone ? file : name).string();
}

}  // namespace

void Routes::get(std::string path, Role least, Handler handler) {
    add({"GET", std::move(path), least, std::move(handler)});
}

void Routes::post(std::string path, Role least, Handler handler, std::size_t largest_body) {
    add({"POST", std::move(path), least, std::move(handler), largest_body});
}

void Routes::describe(std::span<const EmbeddedFile> parts) {
    for (const EmbeddedFile& part : parts) {
        description_.add(part.content);
    }
}

std::vector<Operation> Routes::operations() const {
    std::vector<Operation> all;
    all.reserve(routes_.size());
    for (const Route& route : routes_) {
        all.push_back({route.method, route.path, route.least_role, route.largest_body});
    }
    return all;
}

std::string Routes::description() const {
    return description_.document(operations());
}

std::vector<std::string> Routes::disagreements() const {
    return description_.disagreements(operations());
}

const Route& Routes::admit(const Request& request, const User& user) const {
    const std::vector<std::string> path = path_segments(request.path());
    const Route* best = nullptr;
    std::string other_methods;
    for (const Route& route : routes_) {
        if (!match(route, path)) {
            continue;
        }
        if (route.method != request.method) {
            other_methods += (other_methods.empty() ? "" : " or ") + route.method;
        } else if (best == nullptr ||
                   std::ranges::count(route.path, '{') < std::ranges::count(best->path, '{')) {
            best = &route;
        }
    }
    if (best) {
        check_role(user, best->least_role);
        check_query(request, description_.query_parameters(best->method, best->path));
        return *best;
    }
    if (!other_methods.empty()) {
        throw Refusal{Status::method_not_allowed, "this address takes " + other_methods};
    }
    throw Refusal{Status::not_found, "there is nothing at this address; /api/openapi.json lists the API"};
}

Response Routes::answer(const Context& context, const Request& request, const User& user) const {
    try {
        const Route& route = admit(request, user);
        if (request.body.size() > route.largest_body) {
            throw Refusal{Status::too_large, fmt::format("the request is longer than the limit of {} bytes",
                                                         route.largest_body)};
        }
        Call call{context, request, user, *match(route, path_segments(request.path()))};
        return route.handler(call);
    } catch (const InputError& error) {
        // The store blames its input for a faulty statement too, and names its file.
        const bool is_own =
            dynamic_cast<const store::DiskError*>(&error) == nullptr &&
            std::string_view{error.what()}.starts_with(canonical_name(context.archive->file()));
        return is_own ? own_fault(request, Status::failed, error.what(), has_failed)
                      : response_to_exception(request);
    } catch (const std::exception&) {
        return response_to_exception(request);
    }
}

Response response_to_exception(const Request& request) {
    try {
        throw;
    } catch (const Refusal& refusal) {
        return error_response(refusal.status(), refusal.what());
    } catch (const store::DiskError& error) {
        return own_fault(request, Status::unavailable, error.what(),
                         "the gateway's disk is full, failing or too busy; look whether a change was stored, "
                         "and try again");
    } catch (const InputError& error) {
        return error_response(Status::bad_request, error.what());
    } catch (const std::exception& error) {
        return own_fault(request, Status::failed, error.what(), has_failed);
    }
}

}  // namespace railward::depot
