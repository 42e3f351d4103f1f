#include "gateway/monitoring/metrics.hpp"

#include <fmt/core.h>

namespace railward::monitoring {
namespace {

std::string escaped(std::string_view text) {
    std::string safe;
    for (const char letter : text) {
        if (letter == '\\' || letter == '"' || letter == '\n') {
            safe += '\\';
        }
        safe += letter == '\n' ? 'n' : letter;
    }
    return safe;
}

}  // namespace

void Metrics::gauge(std::string_view name, std::string_view help, std::string_view label,
                    const ByLabel& values) {
    add("gauge", name, help, label, values);
}

void Metrics::counter(std::string_view name, std::string_view help, std::uint64_t value) {
    add("counter", name, help, "", {{"", static_cast<std::int64_t>(value)}});
}

void Metrics::counter(std::string_view name, std::string_view help, std::string_view label,
                      const ByLabel& values) {
    add("counter", name, help, label, values);
}

void Metrics::add(std::string_view type, std::string_view name, std::string_view help, std::string_view label,
                  const ByLabel& values) {
    text_ += fmt::format("# HELP railward_{0} {1}\n# TYPE railward_{0} {2}\n", name, help, type);
    for (const auto& [which, value] : values) {
        const std::string labels = label.empty() ? "" : fmt::format("{{{}=\"{}\"}}", label, escaped(which));
        text_ += fmt::format("railward_{}{} {}\n", name, labels, value);
    }
}

}  // namespace railward::monitoring
