#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace railward {

/// Bad input or usage. The message is for the user: it names the file, the line or field, and the remedy.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
    throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

}  // namespace railward
