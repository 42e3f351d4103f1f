#pragma once

#include <concepts>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace railward::monitoring {

/// Figures in the text format of Prometheus, version 0.0.4. Each name gets the prefix `railward_`.
class Metrics {
public:
    using ByLabel = std::map<std::string, std::int64_t>;

    void gauge(std::string_view name, std::string_view help, std::integral auto value) {
        add("gauge", name, help, "", {{"", static_cast<std::int64_t>(value)}});
    }
    void gauge(std::string_view name, std::string_view help, std::string_view label, const ByLabel& values);
    /// The name ends in `_total`.
    void counter(std::string_view name, std::string_view help, std::uint64_t value);
    void counter(std::string_view name, std::string_view help, std::string_view label, const ByLabel& values);

    const std::string& text() const { return text_; }

private:
    void add(std::string_view type, std::string_view name, std::string_view help, std::string_view label,
             const ByLabel& values);

    std::string text_;
};

}  // namespace railward::monitoring
