#include "gateway/depot/lines.hpp"

#include <algorithm>
#include <tuple>

#include "gateway/depot/api/geometry.hpp"

namespace railward::depot {
namespace {

Response list_lines(Call& call) {
    std::vector<std::tuple<std::string, std::uint32_t, std::string>> sorted;
    for (const auto& [fingerprint, line] : call.lines()) {
        sorted.emplace_back(line.data().name, line.data().revision, line_id(fingerprint));
    }
    std::ranges::sort(sorted);
    json::Value lines = json::Value::list();
    for (const auto& [name, revision, id] : sorted) {
        lines.add(json::Value::object().set("id", id).set("name", name).set("revision", revision));
    }
    return json::Value::object().set("lines", std::move(lines));
}

}  // namespace

const gateway::KnownLines::value_type& known_line(const Call& call, std::string_view id) {
    const gateway::KnownLines& lines = call.lines();
    const auto found =
        std::ranges::find_if(lines, [&](const auto& known) { return line_id(known.first) == id; });
    if (found == lines.end()) {
        throw Refusal{
            Status::not_found,
            fmt::format("the gateway has no line {:.40}; add its file to the gateway's `lines`", id)};
    }
    return *found;
}

void add_line_routes(Routes& routes) {
    routes.get("/api/lines", Role::viewer, list_lines);
    routes.get("/api/lines/{line}", Role::viewer,
               [](Call& call) { return geometry_of(known_line(call, call.path("line")).second); });
}

}  // namespace railward::depot
