#pragma once

#include <cstddef>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "gateway/depot/api/user.hpp"

namespace railward::depot {

/// What the description needs to know of a route.
struct Operation {
    std::string method;
    std::string path;
    Role least_role = Role::admin;
    std::size_t largest_body = 0;
};

/// The API's OpenAPI document, put together from each feature's part.
class Description {
public:
    Description();

    /// Throws `std::logic_error` if the part defines what another has.
    void add(std::string_view part);

    std::vector<std::string> query_parameters(const std::string& method, const std::string& path) const;
    std::string document(std::span<const Operation> served) const;
    std::vector<std::string> disagreements(std::span<const Operation> served) const;

private:
    std::shared_ptr<const nlohmann::json> document_;
};

}  // namespace railward::depot
