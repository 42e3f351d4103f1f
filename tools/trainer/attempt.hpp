#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/base/names.hpp"
#include "common/units/quantity.hpp"

namespace railward::trainer {

enum class Level : std::uint8_t { junior, senior, commissioning };
constexpr auto names_of(Level /*tag*/) {
    return names("junior", "senior", "commissioning");
}

enum class Outcome : std::uint8_t { solved, given_up, withdrawn, interrupted, passed, failed, incomplete };
constexpr auto names_of(Outcome /*tag*/) {
    return names("solved", "given_up", "withdrawn", "interrupted", "passed", "failed", "incomplete");
}

enum class Verdict : std::uint8_t { not_proved, proved, failed, found, not_found };
constexpr auto names_of(Verdict /*tag*/) {
    return names("not_proved", "proved", "failed", "found", "not_found");
}

/// A check, or a fault that was set.
struct Item {
    std::string title;
    Verdict verdict{};
    std::string note{};
};

struct Step {
    Seconds at;
    std::string text;
};

/// One trainee's go at one exercise.
struct Attempt {
    std::string trainee;
    Level level{};
    std::int64_t began_ms = 0;
    Seconds time{};
    int step_count = 0;
    int wrong_names = 0;
    std::vector<Step> steps{};  ///< the first 2,000
    std::vector<Item> items{};
    Outcome outcome{};
};

}  // namespace railward::trainer
