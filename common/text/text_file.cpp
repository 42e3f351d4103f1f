#include "common/text/text_file.hpp"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <memory>
#include <optional>

#include "common/base/error.hpp"
#include "common/base/files.hpp"

namespace railward {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

std::optional<std::string> converted(std::string& bytes, const std::string& encoding) {
    iconv_t opened = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(opened) == -1) {
        return std::nullopt;
    }
    const std::unique_ptr<void, decltype(&iconv_close)> converter{opened, iconv_close};
    std::string text;
    std::array<char, 16384> block{};
    char* in = bytes.data();
    std::size_t in_left = bytes.size();
    while (in_left > 0) {
        char* out = block.data();
        std::size_t out_left = block.size();
        if (iconv(opened, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) && errno != E2BIG) {
            return std::nullopt;
        }
        text.append(block.data(), out);
    }
    return text;
}

std::optional<std::string_view> wide_encoding(std::string_view bytes) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 4> marks{
        {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
         {"\0\0\xFE\xFF"sv, "UTF-32BE"},
         {"\xFF\xFE", "UTF-16LE"},
         {"\xFE\xFF", "UTF-16BE"}}};
    for (const auto& [mark, encoding] : marks) {
        if (bytes.starts_with(mark)) {
            return encoding;
        }
    }
    // Without a mark, UTF-16 shows by the zero half of each digit, space and Latin letter.
    const std::string_view sample = bytes.substr(0, 4096);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < sample.size(); ++i) {
        zeros[i % 2] += sample[i] == '\0' ? 1 : 0;
    }
    const auto [fewer, more] = std::ranges::minmax(zeros);
    if (more > sample.size() / 4 && fewer <= more / 20) {
        return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return std::nullopt;
}

bool is_ascii(std::string_view bytes) {
    return std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; });
}

std::string likely_code_page(std::string_view bytes) {
    const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector{uchardet_new(), uchardet_delete};
    const auto* const first = std::ranges::find_if(bytes, [](unsigned char byte) { return byte >= 0x80; });
    const std::string_view sample =
        bytes.substr(std::max<std::ptrdiff_t>(first - bytes.begin() - 256, 0), 65536);
    uchardet_handle_data(detector.get(), sample.data(), sample.size());
    uchardet_data_end(detector.get());
    return uchardet_get_charset(detector.get());
}

std::optional<std::string> as_utf8(std::string bytes) {
    if (const auto encoding = wide_encoding(bytes)) {
        return converted(bytes, std::string{*encoding});
    }
    if (is_ascii(bytes)) {
        return bytes;
    }
    if (auto text = converted(bytes, "UTF-8")) {
        return text;
    }
    if (bytes.starts_with(utf8_mark)) {
        return std::nullopt;
    }
    const std::string code_page = likely_code_page(bytes);
    auto text = code_page.empty() ? std::nullopt : converted(bytes, code_page);
    return text ? text : converted(bytes, "WINDOWS-1252");
}

void unify_line_endings(std::string& text) {
    std::size_t kept = 0;
    bool after_return = false;
    for (const char letter : text) {
        if (letter != '\n' || !after_return) {
            text[kept++] = letter == '\r' ? '\n' : letter;
        }
        after_return = letter == '\r';
    }
    text.resize(kept);
}

}  // namespace

std::string decode_text(std::string bytes, std::string_view origin) {
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
        refuse("{}: is a workbook or a ZIP archive, not text; save the sheet as CSV, or unpack it", origin);
    }
    if (bytes.starts_with("\x1F\x8B")) {
        refuse("{}: is compressed; unpack it with gunzip", origin);
    }
    std::optional<std::string> text = as_utf8(std::move(bytes));
    if (text) {
        // DOS editors end a file with Ctrl-Z, and a logger that loses power leaves zeros.
        text->erase(text->find_last_not_of("\x1A\0"sv) + 1);
    }
    if (!text || text->find('\0') != std::string::npos) {
        refuse("{}: is not text in a known encoding; save it as UTF-8", origin);
    }
    while (text->starts_with(utf8_mark)) {
        text->erase(0, utf8_mark.size());
    }
    unify_line_endings(*text);
    return std::move(*text);
}

std::string read_text_file(const std::filesystem::path& path, std::size_t limit) {
    return decode_text(read_file(path, limit), path.string());
}

bool is_wide_text(std::string_view bytes) {
    return wide_encoding(bytes).has_value();
}

std::string_view trimmed(std::string_view text) {
    constexpr std::array spaces{" "sv, "\t"sv, "\n"sv, "\r"sv, "\u00A0"sv, "\u202F"sv, "\u200B"sv, utf8_mark};
    for (std::size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::string_view space : spaces) {
            text.remove_prefix(text.starts_with(space) ? space.size() : 0);
            text.remove_suffix(text.ends_with(space) ? space.size() : 0);
        }
    }
    return text;
}

std::string lower_case(std::string_view text) {
    std::string lowered{text};
    for (char& letter : lowered) {
        if (letter >= 'A' && letter <= 'Z') {
            letter = static_cast<char>(letter - 'A' + 'a');
        }
    }
    return lowered;
}

}  // namespace railward
