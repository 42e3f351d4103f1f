#include "common/json/typing.hpp"

#include <algorithm>
#include <array>

#include "common/text/text_file.hpp"

namespace railward::json {
namespace {

using namespace std::string_view_literals;

/// Each is replaced by as many bytes.
constexpr std::array<std::pair<std::string_view, std::string_view>, 8> mends{{{"\u00A0", "  "},
                                                                              {"\u202F", "   "},
                                                                              {"\u200B", "   "},
                                                                              {"\u2212", "  -"},
                                                                              {"\u2013", "  -"},
                                                                              {"true", "true"},
                                                                              {"false", "false"},
                                                                              {"null", "null"}}};

/// Of the string with which `text` begins.
std::size_t string_length(std::string_view text) {
    std::size_t at = 1;
    while (at < text.size() && text[at] != '"') {
        at += text[at] == '\\' ? 2 : 1;
    }
    return at + 1;
}

/// Of the comment with which `text` begins, or zero.
std::size_t comment_length(std::string_view text) {
    if (text.starts_with("//")) {
        return std::min(text.find('\n'), text.size());
    }
    return text.starts_with("/*") ? std::min(text.find("*/", 2), text.size()) + 2 : 0;
}

void mend(std::string& text, std::size_t at) {
    for (const auto& [slip, mended] : mends) {
        if (lower_case(std::string_view{text}.substr(at, slip.size())) == slip) {
            text.replace(at, slip.size(), mended);
        }
    }
}

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

}  // namespace

std::string without_slips(std::string text) {
    std::size_t last = 0;  // the last sign that is neither space nor comment
    bool follows_an_item = false;
    for (std::size_t at = 0; at < text.size();) {
        if (const std::size_t comment = comment_length(std::string_view{text}.substr(at))) {
            at += comment;
            continue;
        }
        if ("TFN\xC2\xE2"sv.find(text[at]) != std::string_view::npos) {
            mend(text, at);
        }
        const char sign = text[at];
        if ((sign == '}' || sign == ']') && text[last] == ',' && follows_an_item) {
            text[last] = ' ';
        }
        if (" \t\n"sv.find(sign) == std::string_view::npos) {
            follows_an_item = text[last] != '[' && text[last] != '{';
            last = at;
        }
        at += sign == '"' ? string_length(std::string_view{text}.substr(at)) : 1;
    }
    return text;
}

std::string_view likely_slip(std::string_view text, std::size_t position) {
    const std::string_view read = text.substr(0, position);
    const std::string_view from_last = text.substr(read.empty() ? 0 : read.size() - 1);
    if (from_last.starts_with("“") || from_last.starts_with("”") || from_last.starts_with("„") ||
        from_last.starts_with('\'')) {
        return "; write plain double quotes, and edit the file in a text editor";
    }
    if (read.size() >= 2 && read[read.size() - 2] == '\\') {
        return "; write / between folders, and \\\\ for any other backslash";
    }
    const std::size_t comma = read.find_last_not_of("0123456789");
    if (comma != std::string_view::npos && comma > 0 && comma + 1 < read.size() && read[comma] == ',' &&
        is_digit(read[comma - 1])) {
        return "; write numbers with a decimal point, and without marks between thousands";
    }
    return "";
}

}  // namespace railward::json
