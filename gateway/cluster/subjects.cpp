#include "gateway/cluster/subjects.hpp"

#include <fmt/core.h>

namespace railward::cluster::subject {
namespace {

bool is_plain(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           (letter >= '0' && letter <= '9') || letter == '-' || letter == '_';
}

std::string named(std::string_view branch, std::string_view name) {
    return fmt::format("railward.1.{}.{}", branch, token(name));
}

std::string number_of(telegram::Area area) {
    return std::to_string(static_cast<std::uint32_t>(area));
}

}  // namespace

std::string token(std::string_view name) {
    std::string plain = name.empty() ? "%" : "";
    for (const char letter : name) {
        if (is_plain(letter)) {
            plain += letter;
        } else {
            plain += fmt::format("%{:02X}", static_cast<unsigned char>(letter));
        }
    }
    return plain;
}

std::string from(std::string_view unit) {
    return named("from", unit);
}

std::string to(std::string_view unit) {
    return named("to", unit);
}

std::string in(telegram::Area area) {
    return named("area", number_of(area));
}

std::string keepers_of(telegram::Area area) {
    return named("keepers", number_of(area));
}

std::string gateway(std::string_view name) {
    return named("gateway", name);
}

std::string all_gateways() {
    return "railward.1.all";
}

}  // namespace railward::cluster::subject
