#include "gateway/depot/access/door.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "common/log/log.hpp"
#include "common/text/text_file.hpp"
#include "gateway/depot/access/audit_trail.hpp"
#include "gateway/depot/access/secrets.hpp"
#include "gateway/depot/api/audit.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> access_openapi();
}

namespace railward::depot {
namespace {

constexpr std::string_view cookie_name = "__Host-railward=";
constexpr std::string_view cookie_terms = "Path=/; Secure; HttpOnly; SameSite=Strict";
constexpr std::size_t largest_log_in = 8192;

std::string_view session_token(const Request& request) {
    std::string_view rest = request.header("cookie");
    while (!rest.empty()) {
        const std::string_view cookie = rest.substr(0, rest.find(';'));
        if (trimmed(cookie).starts_with(cookie_name)) {
            return trimmed(cookie).substr(cookie_name.size());
        }
        rest.remove_prefix(std::min(rest.size(), cookie.size() + 1));
    }
    return {};
}

std::optional<std::string_view> bearer_token(const Request& request) {
    constexpr std::string_view scheme = "bearer ";
    const std::string_view given = request.header("authorization");
    if (lower_case(given.substr(0, scheme.size())) != scheme) {
        return std::nullopt;
    }
    return trimmed(given.substr(scheme.size()));
}

Response come_back_after(Seconds wait, std::string_view why) {
    const long seconds = std::lround(std::ceil(wait.si()));
    Response response =
        error_response(Status::too_many_requests, fmt::format("{}; try again in {} s", why, seconds));
    response.headers.emplace_back("Retry-After", std::to_string(seconds));
    return response;
}

}  // namespace

Door::Door(Users users, SessionLimits limits, const Context& context)
    : users_(std::move(users)), context_(&context), sessions_(limits) {
    users_.prepare();
    if (users_.list().empty()) {
        log::warning("{}: has no user yet, so nobody can log in; add one with `railward user add`",
                     users_.file().string());
    }
}

void Door::add_routes(Routes& routes) {
    routes.describe(embedded::access_openapi());
    routes.post("/api/session", Role::anyone, [this](Call& call) { return log_in(call); }, largest_log_in);
    routes.get("/api/session", Role::viewer, [this](Call& call) { return describe(call.user()); });
    routes.add({"DELETE", "/api/session", Role::anyone, [this](Call& call) { return log_out(call); },
                largest_log_in});
    routes.get("/api/audit", Role::admin, [this](Call& call) { return audit_trail(call, users_); });
}

User Door::identify(const Request& request) {
    if (const std::optional<std::string_view> token = bearer_token(request)) {
        return users_.find_token(*token).value_or(Account{}).user;
    }
    const std::string_view token = session_token(request);
    std::unique_lock lock{mutex_};
    const std::optional<Sessions::Holder> holder = sessions_.find(token, steady_now());
    if (request.header("railward-unattended").empty()) {
        sessions_.touch(token, steady_now());
    }
    lock.unlock();
    const std::optional<Account> account = holder ? users_.find(holder->name) : std::nullopt;
    return account && account->secret == holder->secret ? account->user : User{};
}

Response Door::log_in(Call& call) {
    const json::Field form = call.json();
    form.allow_keys({"name", "password"});
    const std::string name = form["name"].text();
    const std::string password = form["password"].text();
    const Request& request = call.request();

    if (!places_in_queue_.try_acquire()) {
        return come_back_after(1_s, "many people are logging in");
    }
    const auto leave = [](std::counting_semaphore<>* places) { places->release(); };
    const std::unique_ptr<std::counting_semaphore<>, decltype(leave)> place{&places_in_queue_};
    std::unique_lock lock{mutex_};
    if (const std::optional<Seconds> wait = throttle_.attempt(name, request.peer, steady_now())) {
        return come_back_after(*wait, "too many log-ins have failed");
    }
    lock.unlock();

    const std::optional<Account> account = try_password(name, password, request);
    if (!account) {
        return error_response(Status::unauthorized, "the name or the password is wrong");
    }
    lock.lock();
    throttle_.forgive(name, request.peer);
    sessions_.close(session_token(request));
    const std::string token = sessions_.open({account->user.name, account->secret}, steady_now());
    lock.unlock();

    Response response{describe(account->user)};
    response.headers.emplace_back("Set-Cookie", fmt::format("{}{}; {}", cookie_name, token, cookie_terms));
    return response;
}

std::optional<Account> Door::try_password(const std::string& name, const std::string& password,
                                          const Request& request) {
    std::optional<Account> account = users_.find(name);
    std::unique_lock lock{hashing_};
    const bool is_right = is_password_of(account ? account->secret : "", password);
    lock.unlock();
    if (!is_right) {
        // An unknown name may be a password that was typed into the wrong field.
        note("", request, {"session.refuse", account ? account->user.name : "an unknown name"});
        return std::nullopt;
    }
    note(account->user.name, request, {"session.open", account->user.name});
    return account;
}

Response Door::log_out(Call& call) {
    const std::string_view token = session_token(call.request());
    std::unique_lock lock{mutex_};
    const std::optional<Sessions::Holder> holder = sessions_.find(token, steady_now());
    sessions_.close(token);
    lock.unlock();
    if (holder) {
        note(holder->name, call.request(), {"session.close", holder->name});
    }
    Response response{json::Value::object()};
    response.headers.emplace_back("Set-Cookie", fmt::format("{}; Max-Age=0; {}", cookie_name, cookie_terms));
    return response;
}

json::Value Door::describe(const User& user) const {
    const Request none;
    return json::Value::object()
        .set("name", user.name)
        .set("role", name_of(user.role))
        .set("hides_drivers", Call{*context_, none, user, {}}.hides_drivers());
}

// People must be able to log in and watch the line while the archive's disk is full.
void Door::note(std::string_view user, const Request& request, const Change& change) const {
    try {
        context_->archive->commit(
            [&](store::Database& database) { audit(database, user, request.peer, change); });
    } catch (const store::DiskError&) {
        log::error("the audit could not take: {} of {} from {}", change.action, change.subject, request.peer);
    }
}

}  // namespace railward::depot
