#include "common/text/text_file.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <optional>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/text/code_page.hpp"
#include "common/text/decoded_text.hpp"
#include "common/text/warning.hpp"

namespace railward {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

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

/// What an XML file says of itself, as in <?xml version="1.0" encoding="windows-1257"?>.
std::string declared_encoding(std::string_view bytes) {
    const std::string_view head = bytes.substr(0, 200);
    std::string_view rest = head.substr(0, head.starts_with("<?xml") ? head.find("?>") : 0);
    rest.remove_prefix(std::min(rest.find("encoding"), rest.size()));
    const std::size_t quote = rest.find_first_of("\"'");
    rest = quote == std::string_view::npos ? "" : rest.substr(quote + 1);
    return std::string{rest.substr(0, rest.find_first_of("\"'/"))};
}

std::optional<DecodedText> from_code_page(std::string_view bytes, std::string_view origin) {
    if (const std::string declared = declared_encoding(bytes); !declared.empty()) {
        if (auto text = to_utf8(bytes, declared)) {
            return DecodedText{std::move(*text)};
        }
    }
    if (const char* const chosen = std::getenv("RAILWARD_CODE_PAGE"); chosen != nullptr && *chosen != '\0') {
        auto text = to_utf8(bytes, chosen);
        if (!text) {
            refuse(
                "{}: is not text in {:.40}, which RAILWARD_CODE_PAGE names; name another, such as "
                "WINDOWS-1257",
                origin, chosen);
        }
        return DecodedText{std::move(*text)};
    }
    const CodePageGuess guess = guess_code_page(bytes);
    auto text = to_utf8(bytes, guess.name);
    if (!text) {
        return std::nullopt;
    }
    return DecodedText{
        std::move(*text),
        guess.doubt.empty()
            ? ""
            : fmt::format("{}: is not UTF-8, and its code page is in doubt: {}; save it as UTF-8", origin,
                          guess.doubt)};
}

std::optional<DecodedText> as_utf8(std::string bytes, std::string_view origin) {
    if (const auto encoding = wide_encoding(bytes)) {
        auto text = to_utf8(bytes, std::string{*encoding});
        return text ? std::optional{DecodedText{std::move(*text)}} : std::nullopt;
    }
    if (is_ascii(bytes) || to_utf8(bytes, "UTF-8")) {
        return DecodedText{std::move(bytes)};
    }
    return bytes.starts_with(utf8_mark) ? std::nullopt : from_code_page(bytes, origin);
}

void refuse_other_formats(std::string_view bytes, std::string_view origin) {
    const auto begins = [&](std::initializer_list<std::string_view> marks) {
        return std::ranges::any_of(marks, [&](std::string_view mark) { return bytes.starts_with(mark); });
    };
    const bool is_xml_workbook =
        bytes.substr(0, 1024).find("urn:schemas-microsoft-com:office:spreadsheet") != std::string_view::npos;
    if (begins({"PK\x03\x04", "\xD0\xCF\x11\xE0"}) || is_xml_workbook) {
        refuse(
            "{}: is a workbook or a ZIP archive, not text; save the sheet as CSV (in Excel: File, Save As, "
            "CSV UTF-8), or unpack it",
            origin);
    }
    if (begins({"\x1F\x8B"})) {
        refuse("{}: is compressed; unpack it with gunzip", origin);
    }
    if (begins({"BZh91AY", "\xFD\x37zXZ", "7z\xBC\xAF", "\x28\xB5\x2F\xFD", "Rar!\x1A"})) {
        refuse("{}: is compressed; unpack it first", origin);
    }
    if (begins({"%PDF-", "{\\rtf"})) {
        refuse("{}: is a PDF or RTF document; save its content as plain text or CSV", origin);
    }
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

DecodedText decode_with_doubt(std::string bytes, std::string_view origin) {
    refuse_other_formats(bytes, origin);
    std::optional<DecodedText> decoded = as_utf8(std::move(bytes), origin);
    if (decoded) {
        // DOS editors end a file with Ctrl-Z, and a logger that loses power leaves zeros.
        decoded->text.erase(decoded->text.find_last_not_of("\x1A\0"sv) + 1);
    }
    if (!decoded || decoded->text.find('\0') != std::string::npos) {
        refuse("{}: is not text in a known encoding; save it as UTF-8", origin);
    }
    std::size_t start = 0;
    while (std::string_view{decoded->text}.substr(start).starts_with(utf8_mark)) {
        start += utf8_mark.size();
    }
    decoded->text.erase(0, start);
    unify_line_endings(decoded->text);
    return std::move(*decoded);
}

std::string decode_text(std::string bytes, std::string_view origin) {
    DecodedText decoded = decode_with_doubt(std::move(bytes), origin);
    if (!decoded.doubt.empty()) {
        warn_of_doubt(decoded.doubt + ", or name it in RAILWARD_CODE_PAGE");
    }
    return std::move(decoded.text);
}

std::string read_text_file(const std::filesystem::path& path, std::size_t limit) {
    return decode_text(read_file(path, limit), path.string());
}

bool is_wide_text(std::string_view bytes) {
    return wide_encoding(bytes).has_value();
}

std::string_view trimmed(std::string_view text) {
    const auto is_visible_ascii = [](char letter) { return letter > ' ' && letter <= '~'; };
    if (text.empty() || (is_visible_ascii(text.front()) && is_visible_ascii(text.back()))) {
        return text;
    }
    constexpr std::array spaces{" "sv,      "\t"sv,     "\n"sv,     "\r"sv,   "\u00A0"sv,
                                "\u2009"sv, "\u202F"sv, "\u200B"sv, utf8_mark};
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
