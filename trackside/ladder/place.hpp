#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "common/base/error.hpp"

namespace railward::ladder {

/// A line of a source.
struct Place {
    std::string_view origin;
    std::size_t line = 1;

    std::string text() const { return fmt::format("{}: line {}", origin, line); }

    template <class... Args>
    [[noreturn]] void refuse(fmt::format_string<Args...> problem, Args&&... args) const {
        railward::refuse("{}: {}", text(), fmt::format(problem, std::forward<Args>(args)...));
    }
};

}  // namespace railward::ladder
