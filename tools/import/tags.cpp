#include "tools/import/tags.hpp"

#include <algorithm>
#include <charconv>

#include "common/json/value.hpp"
#include "common/text/text_file.hpp"

namespace railward::importer {
namespace {

std::optional<Speed> parse_one_speed(std::string_view text) {
    constexpr double kilometres_per_mile = 1.609344;
    double kmh = 0;
    const char* const end = std::from_chars(text.begin(), text.end(), kmh).ptr;
    const std::string unit = lower_case(trimmed({end, text.end()}));
    if (unit == "mph") {
        kmh *= kilometres_per_mile;
    } else if (!unit.empty() && unit != "km/h" && unit != "kmh" && unit != "kph") {
        return std::nullopt;
    }
    return kmh >= 1 && kmh <= 500 ? std::optional{from_kmh(json::rounded(kmh, 3))} : std::nullopt;
}

}  // namespace

std::string_view Tags::operator[](std::string_view key) const {
    const auto found = std::ranges::find_if(pairs_, [key](const auto& pair) { return pair.first == key; });
    return found == pairs_.end() ? std::string_view{} : found->second;
}

bool Tags::is_main_signal() const {
    const auto has = [this](std::string_view key) { return !(*this)[key].empty() && (*this)[key] != "no"; };
    return is("signal") && (has("railway:signal:main") || has("railway:signal:combined"));
}

bool is_running_line(std::string_view railway) {
    return railway == "rail" || railway == "light_rail" || railway == "narrow_gauge";
}

std::optional<Speed> parse_speed(std::string_view text) {
    std::optional<Speed> lowest;
    while (!text.empty()) {
        const std::string_view part = text.substr(0, text.find(';'));
        text.remove_prefix(std::min(part.size() + 1, text.size()));
        const std::optional<Speed> speed = parse_one_speed(trimmed(part));
        if (!speed) {
            return std::nullopt;
        }
        lowest = std::min(lowest.value_or(*speed), *speed);
    }
    return lowest;
}

}  // namespace railward::importer
