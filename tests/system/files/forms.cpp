#include "tests/system/files/forms.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <regex>
#include <sstream>
#include <stdexcept>

namespace railward::test {
namespace {

using Text = const std::string&;
using Edit = std::function<std::string(Text)>;

std::string same(Text text) {
    return text;
}

std::string capitals(Text text) {
    std::string result = text;
    std::ranges::transform(text, result.begin(), [](unsigned char c) { return std::toupper(c); });
    return result;
}

std::vector<std::string> split(Text text, char delimiter) {
    std::vector<std::string> parts;
    std::istringstream stream{text};
    for (std::string part; std::getline(stream, part, delimiter);) {
        parts.push_back(part);
    }
    return parts;
}

/// How a spreadsheet is set up.
struct Sheet {
    std::string delimiter = ",";
    std::string above{};
    std::string row_end = "\n";
    Edit heading = same;
    Edit keyword = same;
    Edit number = same;
    Edit flag = same;
    Edit date = same;
    Edit any = same;

    std::string cell(Text text, char type) const {
        const std::array edits{&heading, &keyword, &number, &flag, &date};
        const std::size_t index = std::string_view{"HKNFD"}.find(type);
        const std::string shown =
            any(index < edits.size() && !text.empty() ? (*edits.at(index))(text) : text);
        return shown.find(delimiter) == std::string::npos ? shown : '"' + shown + '"';
    }

    std::string operator()(const Sample& sample) const {
        if (sample.columns.empty()) {
            return sample.text;
        }
        std::string text = above;
        bool is_header = true;
        for (Text line : split(sample.text, '\n')) {
            std::vector<std::string> cells = split(line, ',');
            cells.resize(sample.columns.size());
            for (std::size_t i = 0; i < cells.size(); ++i) {
                text += (i > 0 ? delimiter : "") + cell(cells[i], is_header ? 'H' : sample.columns[i]);
            }
            text += row_end;
            is_header = false;
        }
        return text;
    }
};

Edit numbers(Text decimal_mark, Text group_mark, Text minus = "-") {
    return [=](Text plain) {
        std::string whole = plain.substr(0, plain.find('.'));
        const std::string decimals = replaced(plain.substr(whole.size()), ".", decimal_mark);
        const int first = whole.starts_with('-') ? 1 : 0;
        for (auto at = std::ssize(whole) - 3; at > first; at -= 3) {
            whole.insert(at, group_mark);
        }
        return replaced(whole, "-", minus) + decimals;
    };
}

Edit flags(Text yes, Text no) {
    return [=](Text clean) { return clean == "1" || clean == "yes" || clean == "true" ? yes : no; };
}

/// Every sample's times are like 2025-12-24T14:05:33.250Z, in that hour. {0} is the minute, {1} the second.
Edit dates(Text pattern) {
    return [=](Text iso) {
        return fmt::format(fmt::runtime(pattern), iso.substr(14, 2), iso.substr(17, 2), iso.substr(20, 3));
    };
}

std::string serial_date(Text iso) {
    constexpr double christmas_eve_2025 = 46015;
    const double seconds = 14 * 3600 + 60 * std::stod(iso.substr(14, 2)) + std::stod(iso.substr(17, 6));
    return replaced(fmt::format("{:.10f}", christmas_eve_2025 + seconds / 86400), ".", ",");
}

using Save = std::function<std::string(const Sample&)>;

std::string as_it_is(const Sample& sample) {
    return sample.text;
}

Save on_windows(const char* encoding, Text mark = "", const Save& first = as_it_is) {
    return [=](const Sample& sample) {
        std::string text = replaced(first(sample), "\n", "\r\n");
        if (std::string_view{encoding} == "WINDOWS-1250") {
            text = replaced(replaced(text, "ș", "ş"), "ț", "ţ");
        }
        return encoded(mark + text, encoding);
    };
}

Save replacing(Text part, Text by) {
    return [=](const Sample& sample) { return replaced(sample.text, part, by); };
}

Save in_json(Text part, Text by) {
    return [=](const Sample& sample) {
        return sample.is_json() ? replaced(sample.text, part, by) : sample.text;
    };
}

std::string with_last_commas(const Sample& sample) {
    static const std::regex last_item{R"(([^\s,{])(\s+\}))"};
    return sample.is_json() ? std::regex_replace(sample.text, last_item, "$1,$2") : sample.text;
}

void add_encodings(std::vector<Form>& all) {
    const std::string mark = "\uFEFF";
    const std::string mixed = "Rīga Brașov Töölö";
    all.insert(all.end(), {{"CRLF", on_windows("UTF-8"), mixed},
                           {"CR", replacing("\n", "\r")},
                           {"UTF-8 with a mark", on_windows("UTF-8", mark), mixed},
                           {"UTF-16", on_windows("UTF-16LE", mark), mixed},
                           {"UTF-16 big-endian", on_windows("UTF-16BE", mark), mixed},
                           {"UTF-16 without a mark", on_windows("UTF-16LE"), mixed},
                           {"spaces at line ends", replacing("\n", "  \n")}});
    for (const auto& [encoding, place] :
         std::vector<std::pair<const char*, std::string>>{{"WINDOWS-1257", "Rīga"},
                                                          {"WINDOWS-1257", "Liepāja"},
                                                          {"WINDOWS-1250", "Brașov"},
                                                          {"WINDOWS-1250", "Constanța"},
                                                          {"ISO-8859-16", "Pitești Sân"},
                                                          {"WINDOWS-1252", "Jyväskylä"},
                                                          {"CP850", "Köln Süd"}}) {
        all.push_back({fmt::format("{} in {}", place, encoding), on_windows(encoding), place});
    }
}

void add_spreadsheets(std::vector<Form>& all) {
    const Sheet german{.delimiter = ";",
                       .number = numbers(",", "."),
                       .flag = flags("WAHR", "FALSCH"),
                       .date = dates("24.12.2025 14:{0}:{1},{2}")};
    const Sheet latvian{.delimiter = ";",
                        .number = numbers(",", "\u00A0"),
                        .flag = flags("PATIESS", "APLAMS"),
                        .date = dates("24.12.2025. 14:{0}:{1},{2}")};
    const Sheet romanian{.delimiter = ";",
                         .number = numbers(",", "."),
                         .flag = flags("ADEVĂRAT", "FALS"),
                         .date = dates("24 decembrie 2025, 14:{0}:{1},{2}")};
    Sheet finnish{.delimiter = ";",
                  .number = numbers(",", "\u00A0"),
                  .flag = flags("TOSI", "EPÄTOSI"),
                  .date = dates("24.12.2025 14.{0}.{1},{2}")};
    Sheet german_text = german;
    german_text.delimiter = "\t";
    german_text.number = numbers(",", "");  // between tabs, 1.200 alone is a doubt
    all.insert(all.end(), {{"Excel in Germany", on_windows("WINDOWS-1252", "", german), "Gießen"},
                           {"Excel in Latvia", on_windows("WINDOWS-1257", "", latvian), "Ķegums"},
                           {"Excel in Romania", on_windows("WINDOWS-1250", "", romanian), "Iași"},
                           {"Excel in Finland", on_windows("WINDOWS-1252", "", finnish), "Töölö"},
                           {"Excel's Unicode text", on_windows("UTF-16LE", "\uFEFF", german_text), "Köln"}});
    finnish.number = numbers(",", "\u202F", "\u2212");
    const auto in_one_cell = [](const Sample& sample) {
        const std::string lines = '"' + replaced(sample.text, "\n", "\"\n\"");
        return sample.columns.empty() ? sample.text : lines.substr(0, lines.size() - 1);
    };
    all.insert(
        all.end(),
        {{"typographic numbers", finnish},
         {"Excel in England", Sheet{.number = numbers(".", ","), .flag = flags("TRUE", "FALSE")}},
         {"decimal commas in quotes", Sheet{.number = numbers(",", "")}},
         {"sep=;", Sheet{.delimiter = ";", .above = "sep=;\n"}},
         {"tabs", Sheet{.delimiter = "\t"}},
         {"capitals", Sheet{.heading = capitals, .keyword = capitals, .flag = capitals}},
         {"headings as words", Sheet{.heading = [](Text name) { return replaced(name, "_", " "); }}},
         {"stray spaces", Sheet{.any = [](Text cell) { return " " + cell + "\u00A0 "; }}},
         {"all in quotes", Sheet{.any = [](Text cell) { return '"' + cell + '"'; }}},
         {"empty rows and columns", Sheet{.delimiter = ";", .above = ";;\n", .row_end = ";;;\n\n;;\n"}},
         {"titles", Sheet{.above = "Line 7, as surveyed\nExported by,\"Office 2; room 5\"\n\n"}},
         {"each line in one cell", in_one_cell}});
}

void add_dates(std::vector<Form>& all) {
    for (const char* pattern :
         {"2025.12.24 14:{0}:{1}.{2}", "2025.12.24. 14:{0}:{1},{2}", "24/12/2025 14:{0}:{1}.{2}",
          "12/24/2025 2:{0}:{1}.{2} pm", "24-Dec-25 14:{0}:{1}.{2}", "24. Dezember 2025 15:{0}:{1},{2} UTC+1",
          "2025. gada 24. decembris plkst. 14:{0}:{1},{2}", "24. joulukuuta 2025 klo 14.{0}.{1}.{2}",
          "December 24, 2025 16:{0}:{1}.{2}+02:00"}) {
        all.push_back({pattern, Sheet{.delimiter = ";", .date = dates(pattern)}});
    }
    all.push_back({"a spreadsheet's days", Sheet{.delimiter = ";", .date = serial_date}});
}

}  // namespace

const std::vector<Form>& forms() {
    static const std::vector<Form> all = [] {
        std::vector<Form> made{{"no-break spaces", in_json("\": ", "\":\u00A0")},
                               {"a comma after the last item", with_last_commas},
                               {"a comment", in_json("\"version\"", "// checked\n\"version\"")}};
        add_encodings(made);
        add_spreadsheets(made);
        add_dates(made);
        return made;
    }();
    return all;
}

std::string replaced(std::string text, std::string_view part, std::string_view by) {
    for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + by.size())) {
        text.replace(at, part.size(), by);
    }
    return text;
}

std::string encoded(std::string text, const char* encoding) {
    std::string bytes(4 * text.size(), '\0');
    char* in = text.data();
    char* out = bytes.data();
    std::size_t in_left = text.size();
    std::size_t out_left = bytes.size();
    iconv_t converter = iconv_open(encoding, "UTF-8");
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (in_left > 0) {
        throw std::invalid_argument{fmt::format("{} lacks a letter of: {}", encoding, text)};
    }
    return bytes.substr(0, bytes.size() - out_left);
}

}  // namespace railward::test
