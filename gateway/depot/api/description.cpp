#include "gateway/depot/api/description.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/text/text_file.hpp"
#include "gateway/depot/api/message.hpp"

namespace railward::depot {
namespace {

using Json = nlohmann::json;

constexpr std::string_view frame = R"({
  "openapi": "3.1.0",
  "info": {
    "title": "Railward depot",
    "description": "Times are milliseconds since 1970, in UTC. Each operation's x-role is the least role that may use it."
  },
  "security": [{"session": []}, {"token": []}],
  "paths": {},
  "components": {
    "securitySchemes": {
      "session": {"type": "apiKey", "in": "cookie", "name": "__Host-railward"},
      "token": {"type": "http", "scheme": "bearer"}
    },
    "responses": {
      "Error": {
        "description": "400 bad input, 401 not logged in, 403 not allowed, 404 absent, 413 too large, 503 try again",
        "content": {"application/json": {"schema": {
          "type": "object", "required": ["error"], "properties": {"error": {"type": "string"}}}}}
      }
    }
  }
})";

const Json& member(const Json& object, const std::string& key) {
    static const Json absent;
    const auto found = object.find(key);
    return found == object.end() ? absent : *found;
}

const Json& operation_in(const Json& document, const std::string& method, const std::string& path) {
    return member(member(document.at("paths"), path), lower_case(method));
}

/// What a `$ref` stands for, or null if it leads nowhere.
const Json& resolved(const Json& document, const Json& item) {
    const std::vector<std::string> steps = path_segments(item.at("$ref").get<std::string>());
    const Json* place = &document;
    for (std::size_t i = 1; i < steps.size(); ++i) {
        place = &member(*place, steps[i]);
    }
    return *place;
}

std::vector<std::string> parameters_in(const Json& document, const std::string& method,
                                       const std::string& path, const std::string& place) {
    std::vector<std::string> found;
    for (const Json* owner : {&member(document.at("paths"), path), &operation_in(document, method, path)}) {
        for (const Json& listed : member(*owner, "parameters")) {
            const Json& parameter = listed.contains("$ref") ? resolved(document, listed) : listed;
            if (member(parameter, "in") == place) {
                found.push_back(parameter.at("name").get<std::string>());
            }
        }
    }
    return found;
}

/// Adds the members of each member of `part`, as the operations of each path.
void merge_groups(Json& into, const Json& part) {
    for (const auto& group : part.items()) {
        for (const auto& entry : group.value().items()) {
            Json& place = into[group.key()][entry.key()];
            if (!place.is_null() && place != entry.value()) {
                throw std::logic_error{fmt::format("{} of {} is described twice", entry.key(), group.key())};
            }
            place = entry.value();
        }
    }
}

void find_loose_references(const Json& document, const Json& item, std::vector<std::string>& faults) {
    if (item.contains("$ref") && resolved(document, item).is_null()) {
        faults.push_back(item.at("$ref").get<std::string>() + " is referred to but not described");
    } else if (item.is_structured()) {
        for (const Json& child : item) {
            find_loose_references(document, child, faults);
        }
    }
}

void check_operation(const Json& document, const Operation& served, std::vector<std::string>& faults) {
    const Json& described = operation_in(document, served.method, served.path);
    if (!described.contains("summary") || !described.contains("responses")) {
        faults.push_back(
            fmt::format("{} {} is served but has no summary and responses", served.method, served.path));
        return;
    }
    std::vector<std::string> in_path;
    for (const std::string& segment : path_segments(served.path)) {
        if (segment.starts_with('{')) {
            in_path.push_back(segment.substr(1, segment.size() - 2));
        }
    }
    if (!std::ranges::is_permutation(in_path, parameters_in(document, served.method, served.path, "path"))) {
        faults.push_back(
            fmt::format("{} {} is described with other path parameters", served.method, served.path));
    }
}

}  // namespace

Description::Description() : document_(std::make_shared<const Json>(Json::parse(frame))) {}

void Description::add(std::string_view part) {
    const Json parsed = Json::parse(part);
    Json merged = *document_;
    for (const char* section : {"paths", "components"}) {
        merge_groups(merged[section], member(parsed, section));
    }
    document_ = std::make_shared<const Json>(std::move(merged));
}

std::vector<std::string> Description::query_parameters(const std::string& method,
                                                       const std::string& path) const {
    return parameters_in(*document_, method, path, "query");
}

std::string Description::document(std::span<const Operation> served) const {
    Json whole = *document_;
    whole["info"]["version"] = RAILWARD_VERSION;
    for (const Operation& operation : served) {
        Json& described = whole["paths"][operation.path][lower_case(operation.method)];
        described["x-role"] = std::string{name_of(operation.least_role)};
        described["responses"]["default"]["$ref"] = "#/components/responses/Error";
        if (described.contains("requestBody")) {
            described["x-largest-body-bytes"] = operation.largest_body;
        }
        if (operation.least_role == Role::anyone) {
            described["security"] = Json::array();
        }
    }
    return whole.dump(2);
}

std::vector<std::string> Description::disagreements(std::span<const Operation> served) const {
    std::vector<std::string> faults;
    for (const Operation& operation : served) {
        check_operation(*document_, operation, faults);
    }
    for (const auto& path : document_->at("paths").items()) {
        for (const char* method : {"GET", "POST", "PUT", "PATCH", "DELETE"}) {
            const auto routes = std::ranges::count_if(served, [&](const Operation& operation) {
                return operation.method == method && operation.path == path.key();
            });
            if (routes != 1 && path.value().contains(lower_case(method))) {
                faults.push_back(
                    fmt::format("{} {} is described but has {} routes", method, path.key(), routes));
            }
        }
    }
    find_loose_references(*document_, *document_, faults);
    return faults;
}

}  // namespace railward::depot
