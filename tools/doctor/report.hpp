#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <exception>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "common/base/names.hpp"

namespace railward::doctor {

enum class Verdict : std::uint8_t { ok, skipped, warning, fault };
constexpr auto names_of(Verdict /*tag*/) {
    return names("ok", "skipped", "warning", "fault");
}

struct Finding {
    std::string_view check;  ///< such as "link"
    Verdict verdict = Verdict::fault;
    std::string text;  ///< what was seen, and what to mend
};

/// Is told each finding as it is made, since a device or a route may take seconds to fail.
using Listener = std::function<void(const Finding&)>;

/// The findings under one heading.
class Check {
public:
    Check(const Listener& listener, std::string_view name) : listener_(&listener), name_(name) {}

    template <class... Args>
    void say(Verdict verdict, fmt::format_string<Args...> text, Args&&... args) const {
        (*listener_)({name_, verdict, fmt::format(text, std::forward<Args>(args)...)});
    }

    /// Whatever `work` refuses is a fault, in the words with which the unit itself would refuse it.
    template <class Work>
    bool attempt(Work work) const {
        try {
            work();
            return true;
        } catch (const std::exception& error) {
            say(Verdict::fault, "{}", error.what());
            return false;
        }
    }

private:
    const Listener* listener_;
    std::string_view name_;
};

}  // namespace railward::doctor
