#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/base/descriptor.hpp"

namespace railward::demo {

/// A free loopback port that is given to nobody else, so that a server can leave it and come back to it.
class ReservedPort {
public:
    ReservedPort();

    std::uint16_t number() const { return number_; }
    bool is_served() const;

private:
    Descriptor holder_;
    std::uint16_t number_ = 0;
};

struct HttpAnswer {
    int status = 0;  ///< 0 if nothing answered
    std::string body{};
};

HttpAnswer http_get(std::uint16_t loopback_port, std::string_view path);

}  // namespace railward::demo
