#pragma once

#include <string>

#include "common/base/error.hpp"

namespace railward::test {

/// The message with which `action` refuses its input, or "accepted".
template <class Action>
std::string refusal(Action action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

}  // namespace railward::test

#define EXPECT_REFUSED(statement, part) \
    EXPECT_THAT(railward::test::refusal([&] { statement; }), testing::HasSubstr(part))
