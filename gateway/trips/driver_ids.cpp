#include "gateway/trips/driver_ids.hpp"

#include <algorithm>
#include <cctype>
#include <functional>
#include <string_view>
#include <utility>

namespace railward::trips {
namespace {

bool are_one_word(unsigned char a, unsigned char b) {
    return (std::isdigit(a) != 0 && std::isdigit(b) != 0) || (std::isalpha(a) != 0 && std::isalpha(b) != 0);
}

bool stands_at(std::string_view text, std::size_t at, std::string_view id) {
    const auto alike = [](unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); };
    const std::size_t end = at + id.size();
    return std::ranges::equal(text.substr(at, id.size()), id, alike) &&
           (at == 0 || !are_one_word(text[at - 1], id.front())) &&
           (end == text.size() || !are_one_word(id.back(), text[end]));
}

}  // namespace

DriverIds::DriverIds(std::vector<std::string> ids) : ids_(std::move(ids)) {
    std::erase(ids_, "");
    // The longest first, or what is left of "A-12" after "A" would show.
    std::ranges::sort(ids_, std::greater{}, &std::string::size);
}

void DriverIds::strike_out(std::string& text) const {
    constexpr std::string_view instead = "[driver]";
    for (const std::string& id : ids_) {
        for (std::size_t at = 0; at + id.size() <= text.size(); ++at) {
            if (stands_at(text, at, id)) {
                text.replace(at, id.size(), instead);
                at += instead.size() - 1;
            }
        }
    }
}

}  // namespace railward::trips
