#include "tools/map/single_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace railward::map {
namespace {

std::string_view content_of(std::span<const EmbeddedFile> page, std::string_view name) {
    const auto file = std::ranges::find(page, name, &EmbeddedFile::name);
    if (file == page.end()) {
        throw std::logic_error{fmt::format("the page has no {}", name)};
    }
    return file->content;
}

/// JSON has "<" only inside strings, where an escape means the same but cannot end the script element.
std::string without_tags(std::string_view json) {
    std::string escaped;
    escaped.reserve(json.size());
    for (const char letter : json) {
        if (letter == '<') {
            escaped += "\\u003c";
        } else {
            escaped += letter;
        }
    }
    return escaped;
}

}  // namespace

std::string single_file(std::span<const EmbeddedFile> page, const json::Value& data) {
    const std::string_view html = content_of(page, "index.html");
    const std::size_t end_of_head = html.find("</head>");
    const std::size_t end_of_body = html.find("</body>");
    return fmt::format(
        "{}<style>{}</style>\n{}<script id=\"data\" "
        "type=\"application/json\">{}</script>\n<script>{}</script>\n{}",
        html.substr(0, end_of_head), content_of(page, "style.css"),
        html.substr(end_of_head, end_of_body - end_of_head), without_tags(data.compact()),
        content_of(page, "main.js"), html.substr(end_of_body));
}

}  // namespace railward::map
