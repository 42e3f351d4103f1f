#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/json/value.hpp"

namespace railward::depot {

using Texts = std::map<std::string, std::string, std::less<>>;

struct Request {
    std::string method;
    std::string target;  ///< the path and the query, as sent
    Texts headers{};     ///< by their names in lower case
    std::string body{};
    std::string peer{};  ///< its IP address

    std::string_view path() const { return std::string_view{target}.substr(0, target.find('?')); }
    /// Empty if absent.
    std::string_view header(std::string_view name) const;
};

enum class Status : std::uint16_t {
    ok = 200,
    created = 201,
    not_modified = 304,
    bad_request = 400,
    unauthorized = 401,
    forbidden = 403,
    not_found = 404,
    method_not_allowed = 405,
    conflict = 409,
    too_large = 413,
    too_many_requests = 429,
    headers_too_large = 431,
    failed = 500,
    unavailable = 503,
};

struct Response {
    Response() = default;
    /// Implicit, so that a handler can return its JSON.
    Response(const json::Value& value, Status outcome = Status::ok)
        : status(outcome), body(value.compact()) {}
    Response(std::string type, std::string content)
        : content_type(std::move(type)), body(std::move(content)) {}

    Status status = Status::ok;
    std::string content_type = "application/json";
    std::string body;
    std::vector<std::pair<std::string, std::string>> headers;
};

/// A file that the browser saves. Any name is safe.
Response download(std::string_view file_name, std::string content_type, std::string content);

/// `{"error": why}`
Response error_response(Status status, std::string_view why);

/// Ends a request with a sentence for its user. An `InputError` does the same, as a bad request.
class Refusal : public std::runtime_error {
public:
    Refusal(Status status, const std::string& why) : std::runtime_error(why), status_(status) {}
    Status status() const { return status_; }

private:
    Status status_;
};

/// Each refuses a broken escape with an `InputError`.
std::vector<std::string> path_segments(std::string_view path);
Texts query_parameters(std::string_view target);

}  // namespace railward::depot
