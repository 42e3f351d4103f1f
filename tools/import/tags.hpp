#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/line/line_data.hpp"

namespace railward::importer {

/// OpenStreetMap's tags. The properties of a GeoJSON feature are read as the same.
class Tags {
public:
    void add(std::string_view key, std::string_view value) { pairs_.emplace_back(key, value); }

    /// Empty if absent.
    std::string_view operator[](std::string_view key) const;

    bool is(std::string_view railway) const { return (*this)["railway"] == railway; }
    bool is_main_signal() const;

private:
    std::vector<std::pair<std::string, std::string>> pairs_;
};

/// Whether trains run on a way with this `railway` tag.
bool is_running_line(std::string_view railway);

/// "80", "50 mph", or the lowest of "60;80". None for zero and for words.
std::optional<Speed> parse_speed(std::string_view text);

}  // namespace railward::importer
