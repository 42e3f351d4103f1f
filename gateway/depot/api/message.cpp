#include "gateway/depot/api/message.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "common/base/error.hpp"
#include "common/text/letters.hpp"

namespace railward::depot {
namespace {

/// Takes what comes before the next separator off the front of `rest`.
std::string_view take_until(std::string_view& rest, char separator) {
    const std::string_view taken = rest.substr(0, rest.find(separator));
    rest.remove_prefix(std::min(rest.size(), taken.size() + 1));
    return taken;
}

std::string unescaped(std::string_view text, char plus) {
    std::string plain;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] != '%') {
            plain += text[i] == '+' ? plus : text[i];
            continue;
        }
        const std::string_view digits = text.substr(i + 1, 2);
        unsigned char byte = 0;
        if (std::from_chars(digits.begin(), digits.end(), byte, 16).ptr - digits.begin() != 2) {
            refuse("the address has a % without two hexadecimal digits; write a per cent sign as %25");
        }
        plain += static_cast<char>(byte);
        i += 2;
    }
    return plain;
}

/// File systems take 255 bytes, and a header has its limit too. The extension stays.
std::string shortened(std::string_view file_name) {
    constexpr std::size_t longest = 200;
    constexpr std::size_t longest_extension = 16;
    if (file_name.size() <= longest) {
        return std::string{file_name};
    }
    const std::size_t dot = file_name.find('.', file_name.size() - longest_extension);
    const std::string_view extension = file_name.substr(std::min(dot, file_name.size()));
    std::size_t kept = longest - extension.size();
    while (kept > 0 && continues_letter(file_name[kept])) {
        --kept;
    }
    return fmt::format("{}{}", file_name.substr(0, kept), extension);
}

}  // namespace

std::string_view Request::header(std::string_view name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? std::string_view{} : found->second;
}

Response download(std::string_view file_name, std::string content_type, std::string content) {
    std::string plain;
    std::string escaped;
    for (const char letter : shortened(file_name)) {
        const auto byte = static_cast<unsigned char>(letter);
        const bool is_safe = std::isalnum(byte) != 0 || letter == '.' || letter == '-' || letter == '_';
        plain += is_safe ? letter : '_';
        escaped += is_safe ? std::string{letter} : fmt::format("%{:02X}", byte);
    }
    Response response{std::move(content_type), std::move(content)};
    response.headers.emplace_back(
        "Content-Disposition",
        fmt::format("attachment; filename=\"{}\"; filename*=UTF-8''{}", plain, escaped));
    return response;
}

Response error_response(Status status, std::string_view why) {
    return {json::Value::object().set("error", why), status};
}

std::vector<std::string> path_segments(std::string_view path) {
    std::vector<std::string> segments;
    while (!path.empty()) {
        segments.push_back(unescaped(take_until(path, '/'), '+'));
    }
    return segments;
}

Texts query_parameters(std::string_view target) {
    Texts parameters;
    take_until(target, '?');
    while (!target.empty()) {
        std::string_view pair = take_until(target, '&');
        const std::string name = unescaped(take_until(pair, '='), ' ');
        if (!name.empty() && !parameters.emplace(name, unescaped(pair, ' ')).second) {
            refuse("the parameter {} is given twice; keep one", name);
        }
    }
    return parameters;
}

}  // namespace railward::depot
