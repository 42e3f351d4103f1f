#include "common/web/admission.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <cctype>

namespace railward::web {
namespace {

bool same_name(std::string_view a, std::string_view b) {
    return std::ranges::equal(
        a, b, [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

std::string_view without_port(std::string_view host) {
    const auto last = host.find_last_not_of("0123456789");
    return last != std::string_view::npos && host[last] == ':' ? host.substr(0, last) : host;
}

bool is_ip_address(std::string_view name) {
    in6_addr parsed{};
    if (name.starts_with('[') && name.ends_with(']')) {
        return inet_pton(AF_INET6, std::string{name.substr(1, name.size() - 2)}.c_str(), &parsed) == 1;
    }
    return inet_pton(AF_INET, std::string{name}.c_str(), &parsed) == 1;
}

}  // namespace

bool is_own_host(std::string_view host, std::span<const std::string> host_names) {
    const std::string_view name = without_port(host);
    return same_name(name, "localhost") || is_ip_address(name) ||
           std::ranges::any_of(host_names, [&](const std::string& own) { return same_name(name, own); });
}

bool is_own_origin(std::string_view origin, std::string_view host) {
    constexpr std::string_view scheme = "http://";
    return origin.starts_with(scheme) && same_name(origin.substr(scheme.size()), host);
}

}  // namespace railward::web
