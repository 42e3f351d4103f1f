#include "trackside/relays/reading.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace railward::relays {
namespace {

/// Cheaper than `trimmed`, which knows Unicode's spaces: a large rack sends a million numbers a second.
std::string_view without_blanks(std::string_view text) {
    const auto is_blank = [](char letter) { return letter == ' ' || letter == '\t' || letter == '\r'; };
    while (!text.empty() && is_blank(text.front())) {
        text.remove_prefix(1);
    }
    while (!text.empty() && is_blank(text.back())) {
        text.remove_suffix(1);
    }
    return text;
}

bool read_flux(std::string_view text, double& flux) {
    text = without_blanks(text);
    const auto [end, error] = std::from_chars(text.begin(), text.end(), flux);
    return error == std::errc{} && end == text.end() && std::abs(flux) <= largest_reading;
}

}  // namespace

bool is_node_id(std::string_view text) {
    return !text.empty() && text.size() <= longest_node_id && std::ranges::all_of(text, [](char letter) {
        return (letter >= '0' && letter <= '9') || (letter >= 'a' && letter <= 'z') ||
               (letter >= 'A' && letter <= 'Z') || letter == '-' || letter == '_' || letter == '.';
    });
}

std::optional<Message> parse_message(std::string_view line) {
    const std::size_t colon = line.find(':');
    Message message{without_blanks(line.substr(0, colon)), {}};
    if (colon == std::string_view::npos || !is_node_id(message.node)) {
        return std::nullopt;
    }
    line.remove_prefix(colon + 1);
    Reading& reading = message.reading;
    reading.first_axis = line.find(',') == std::string_view::npos ? z_axis : 0;
    for (std::size_t axis = reading.first_axis; axis < z_axis; ++axis) {
        const std::size_t comma = line.find(',');
        if (comma == std::string_view::npos || !read_flux(line.substr(0, comma), reading.flux[axis])) {
            return std::nullopt;
        }
        line.remove_prefix(comma + 1);
    }
    return read_flux(line, reading.flux[z_axis]) ? std::optional{message} : std::nullopt;
}

}  // namespace railward::relays
