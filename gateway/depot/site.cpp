#include "gateway/depot/site.hpp"

#include <algorithm>
#include <array>

#include "common/text/text_file.hpp"
#include "gateway/depot/alarms.hpp"
#include "gateway/depot/lines.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> depot_page();
std::span<const EmbeddedFile> depot_openapi();
}  // namespace railward::embedded

namespace railward::depot {
namespace {

constexpr std::string_view live_path = "/api/live";

const EmbeddedFile* page_file(const Request& request) {
    const std::string_view path = request.path() == "/" ? "/index.html" : request.path();
    for (const EmbeddedFile& file : embedded::depot_page()) {
        if (request.method == "GET" && path.starts_with('/') && path.substr(1) == file.name) {
            return &file;
        }
    }
    return nullptr;
}

std::string content_type(std::string_view name) {
    constexpr std::array<std::pair<std::string_view, const char*>, 3> types{
        {{".js", "text/javascript"}, {".css", "text/css"}, {".svg", "image/svg+xml"}}};
    const auto* known =
        std::ranges::find_if(types, [&](const auto& type) { return name.ends_with(type.first); });
    return fmt::format("{}; charset=utf-8", known == types.end() ? "text/html" : known->second);
}

/// A browser names the page behind each request that can change something, and behind each WebSocket. A
/// script that names none is no browser, and has no user's cookie to misuse.
void refuse_other_sites(const Request& request) {
    const std::string_view origin = request.header("origin");
    const std::string_view site = request.header("sec-fetch-site");
    if ((!origin.empty() && lower_case(origin) != "https://" + lower_case(request.header("host"))) ||
        (request.method != "GET" && !site.empty() && site != "same-origin")) {
        throw Refusal{Status::forbidden, "only the depot's own pages may ask for this"};
    }
}

}  // namespace

Site::Site(const Settings& settings, gateway::Archive& archive, Routes features)
    : context_{&archive, settings.hide_drivers_from_viewers},
      door_(Users{settings.users}, settings.sessions, context_),
      monitor_(archive, settings.live),
      routes_(std::move(features)) {
    door_.add_routes(routes_);
    routes_.describe(embedded::depot_openapi());
    add_line_routes(routes_);
    add_alarm_routes(routes_);
    routes_.get(std::string{live_path}, Role::viewer, [this](Call& call) {
        const std::optional<std::string> line = call.text("line");
        return monitor_.picture(line ? std::optional{known_line(call, *line).first} : std::nullopt);
    });
    routes_.get("/api/openapi.json", Role::anyone,
                [this](Call& /*call*/) { return Response{"application/json", routes_.description()}; });
}

Site::Admission Site::admit(const Request& head, bool wants_feed) {
    try {
        refuse_other_sites(head);
        if (wants_feed && head.path() != live_path) {
            throw Refusal{Status::not_found, fmt::format("the WebSocket is at {}", live_path)};
        }
        return {.largest_body = page_file(head) ? 0 : routes_.admit(head, door_.identify(head)).largest_body};
    } catch (const std::exception&) {
        return {.refusal = response_to_exception(head)};
    }
}

// The user is asked for afresh, since an upload or a feed may outlast an account.
Response Site::answer(const Request& request) {
    try {
        if (const EmbeddedFile* file = page_file(request)) {
            return {content_type(file->name), std::string{file->content}};
        }
        return routes_.answer(context_, request, door_.identify(request));
    } catch (const std::exception&) {
        return response_to_exception(request);
    }
}

}  // namespace railward::depot
