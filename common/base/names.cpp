#include "common/base/names.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace railward {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
        }
    }
    return row.back();
}

}  // namespace

std::string one_of(std::span<const std::string_view> choices) {
    std::string text;
    for (std::size_t i = 0; i < choices.size(); ++i) {
        if (i > 0) {
            text += i + 1 == choices.size() ? " or " : ", ";
        }
        text += choices[i];
    }
    return text;
}

std::optional<std::string_view> nearest_name(std::string_view typed,
                                             std::span<const std::string_view> choices) {
    std::optional<std::string_view> nearest;
    std::size_t least = typed.size() / 2 + 1;
    for (const std::string_view choice : choices) {
        if (const std::size_t distance = edit_distance(typed, choice); distance < least) {
            least = distance;
            nearest = choice;
        }
    }
    return nearest;
}

}  // namespace railward
