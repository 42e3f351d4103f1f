#include "common/calendar/spellings.hpp"

#include <array>

#include "common/calendar/scanner.hpp"
#include "common/text/letters.hpp"

namespace railward {
namespace {

using calendar::Scanner;

/// How their names begin in English, German, Latvian, Romanian and Finnish.
constexpr std::array<std::array<std::string_view, 5>, 12> month_names{{{"jan", "jän", "ian", "tammi"},
                                                                       {"feb", "helmi"},
                                                                       {"mar", "mär", "mrz", "maalis"},
                                                                       {"apr", "huhti"},
                                                                       {"may", "mai", "touko"},
                                                                       {"jun", "jūn", "iun", "kesä"},
                                                                       {"jul", "jūl", "iul", "heinä"},
                                                                       {"aug", "elo"},
                                                                       {"sep", "syys"},
                                                                       {"oct", "okt", "loka"},
                                                                       {"nov", "noi", "marras"},
                                                                       {"dec", "dez", "joulu"}}};

/// From December back, because Finnish November begins as March does. -1 for no month.
int scan_month_name(Scanner& text) {
    const std::string_view word = text.word();
    for (int month = 12; month >= 1; --month) {
        for (const std::string_view name : month_names.at(month - 1)) {
            if (!name.empty() && word.starts_with(name)) {
                return month;
            }
        }
    }
    return -1;
}

void skip_punctuation(Scanner& text) {
    text.skip_one_of({".,", ".", ",", "-", "/"});
    text.skip_spaces();
}

/// 24 Dec 2026, 24-Dec-26, December 24, 2026, or 2026. gada 24. decembris.
std::optional<Date> scan_date_in_words(Scanner& text) {
    int year = -1;
    if (text.digits_ahead() == 4) {
        year = text.number(4, 4);
        skip_punctuation(text);
        text.skip_one_of({"gada", "g."});
        text.skip_spaces();
    }
    int day = text.number(1, 2);
    skip_punctuation(text);
    const int month = scan_month_name(text);
    if (year > 0 && day > 0) {
        text.skip(".");
        return to_date({year, month, day});
    }
    skip_punctuation(text);
    day = day < 0 ? text.number(1, 2) : day;
    if (year < 0) {
        skip_punctuation(text);
        const bool is_short = text.digits_ahead() == 2;
        year = text.number(is_short ? 2 : 4, 4);
        year += is_short ? 1900 + 100 * static_cast<int>(year < 70) : 0;
    }
    return to_date({year, month, day});
}

/// Day first is taken for granted only with dots: with slashes, 01/02/2024 is two different days.
std::optional<Date> scan_date_in_figures(Scanner& text) {
    if (const std::optional<calendar::OpenDate> open = calendar::open_date(text.rest())) {
        text = Scanner{open->rest};
        const auto [lower, higher] = std::minmax(open->first, open->second);
        return higher > 12 || lower == higher ? to_date({open->year, lower, higher}) : std::nullopt;
    }
    const std::size_t digits = text.digits_ahead();
    if (digits == 8) {
        return to_date({text.number(4, 4), text.number(2, 2), text.number(2, 2)});
    }
    const int first = text.number(1, 4);
    for (const std::string_view separator : {". ", ".", "-", "/"}) {
        if ((digits == 4 || separator.front() == '.') && text.skip(separator)) {
            const int month = text.number(1, 2);
            if (!text.skip(separator)) {
                return std::nullopt;
            }
            const int last = digits == 4 ? text.number(1, 2) : text.number(4, 4);
            text.skip(".");
            return digits == 4 ? to_date({first, month, last}) : to_date({last, month, first});
        }
    }
    return std::nullopt;
}

/// Takes nothing unless it finds one.
std::optional<Date> scan_date(Scanner& text) {
    for (const auto scan : {scan_date_in_figures, scan_date_in_words}) {
        Scanner ahead = text;
        if (const std::optional<Date> date = scan(ahead)) {
            text = ahead;
            return date;
        }
    }
    return std::nullopt;
}

bool skip_to_time(Scanner& text) {
    if (text.skip("t")) {
        return true;
    }
    text.skip(",");
    const bool is_parted = text.skip_spaces();
    text.skip_one_of({"klo", "plkst.", "um", "ora", "at"});
    text.skip_spaces();
    return is_parted;
}

/// Without a date before it, 14.05 is a number and no time.
std::optional<Seconds> scan_time(Scanner& text, bool follows_a_date) {
    const bool compact = text.digits_ahead() == 6;
    int hour = text.number(1, 2);
    const std::string_view separator = text.rest().starts_with('.') ? "." : ":";
    const int minute = compact || text.skip(separator) ? text.number(2, 2) : -1;
    const bool has_seconds = compact || text.skip(separator);
    const int second = has_seconds ? text.number(2, 2) : 0;
    const double fraction = has_seconds && text.skip_one_of({".", ","}) ? text.fraction() : 0;
    text.skip_spaces();
    text.skip("uhr");
    if (const bool afternoon = text.skip_one_of({"pm", "p.m."});
        afternoon || text.skip_one_of({"am", "a.m."})) {
        hour = hour >= 1 && hour <= 12 ? hour % 12 + (afternoon ? 12 : 0) : -1;
    }
    const bool is_a_number = separator == "." && !has_seconds && !follows_a_date;
    if (is_a_number || std::min({hour, minute, second}) < 0 || hour > 23 || minute > 59 || second > 60) {
        return std::nullopt;
    }
    return Seconds{hour * 3600 + minute * 60 + second + fraction};
}

/// How far the zone is ahead of UTC.
std::optional<Seconds> scan_zone(Scanner& text) {
    text.skip_spaces();
    const bool is_named = text.skip_one_of({"utc", "gmt"});
    if (text.at_end() || (!is_named && text.skip("z"))) {
        return 0_s;
    }
    const bool west = text.skip_one_of({"-", "\u2212"});
    const int hours = west || text.skip("+") ? text.number(is_named ? 1 : 2, 2) : -1;
    text.skip(":");
    const int minutes = text.at_end() ? 0 : text.number(2, 2);
    if (hours < 0 || hours > 14 || minutes < 0 || minutes > 59) {
        return std::nullopt;
    }
    return Seconds{(hours * 3600.0 + minutes * 60.0) * (west ? -1 : 1)};
}

Timestamp shifted(Timestamp time, Seconds by) {
    const Seconds sum = time.time_of_day + by;
    const auto days = static_cast<std::int32_t>(std::floor(sum / one_day));
    return {time.date ? std::optional{*time.date + days} : std::nullopt, sum - one_day * days};
}

bool begins_with_a_short_year(Scanner text) {
    const bool has_two = text.number(1, 2) > 0 && text.skip_one_of({".", "/", "-"}) && text.number(1, 2) > 0;
    return has_two && text.skip_one_of({".", "/", "-"}) && text.digits_ahead() == 2;
}

/// 05:33,4 is what Excel makes of a time with fractions of a second.
bool lacks_the_hour(Scanner text) {
    return text.number(1, 2) >= 0 && text.skip(":") && text.number(2, 2) >= 0 && text.skip_one_of({".", ","});
}

}  // namespace

std::optional<Timestamp> parse_timestamp(std::string_view text) {
    const std::string small = folded(text);
    Scanner scanner{small};
    const std::optional<Date> date = scan_date(scanner);
    if (date && !skip_to_time(scanner)) {
        return std::nullopt;
    }
    const std::optional<Seconds> time = scan_time(scanner, date.has_value());
    const std::optional<Seconds> zone = scan_zone(scanner);
    if (!time || !zone || !scanner.at_end()) {
        return std::nullopt;
    }
    return *zone == 0_s ? Timestamp{date, *time} : shifted({date, *time}, -*zone);
}

std::optional<Date> parse_date(std::string_view text) {
    const std::string small = folded(text);
    Scanner scanner{small};
    const std::optional<Date> date = scan_date(scanner);
    return scanner.at_end() ? date : std::nullopt;
}

std::optional<calendar::OpenDate> calendar::open_date(std::string_view text) {
    Scanner scanner{text};
    const int first = scanner.number(1, 2);
    const std::string_view separator = scanner.rest().starts_with('-') ? "-" : "/";
    const int second = scanner.skip(separator) ? scanner.number(1, 2) : -1;
    const int year = scanner.skip(separator) ? scanner.number(4, 4) : -1;
    if (std::min({first, second, year}) < 0) {
        return std::nullopt;
    }
    return OpenDate{first, second, year, scanner.rest()};
}

std::string_view calendar::ambiguity_of(std::string_view text) {
    if (const auto open = open_date(text); open && std::max(open->first, open->second) <= 12) {
        return " (nothing shows whether the day or the month comes first)";
    }
    if (begins_with_a_short_year(Scanner{text})) {
        return " (a year of two digits may be the first figure or the last)";
    }
    if (lacks_the_hour(Scanner{text})) {
        return " (a spreadsheet has kept only minutes and seconds; give the column a full format before "
               "saving)";
    }
    const std::size_t space = text.rfind(' ');
    if (space != std::string_view::npos && text.ends_with('T') && parse_timestamp(text.substr(0, space))) {
        return " (a zone's name does not tell its offset; write one such as +02:00)";
    }
    return "";
}

}  // namespace railward
