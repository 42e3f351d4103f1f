#include "common/text/code_page.hpp"

#include <fmt/core.h>
#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <set>
#include <vector>

#include "common/text/languages.hpp"
#include "common/text/letters.hpp"

namespace railward {
namespace {

constexpr std::size_t most_words = 200;
constexpr std::size_t longest_word = 60;

constexpr int cost_of_a_strange_letter = 8;
constexpr int cost_of_a_foreign_spelling = 3;
constexpr int cost_of_a_sign_on_a_word = 2;
constexpr int dos_handicap = 3;
/// A reading that leads the next by less is in doubt.
constexpr int clear_lead = 2;

constexpr std::string_view signs = "\u00A0°‰§µ²³×±·€«»‚„“”‘’–—…№";

bool is_high(char byte) {
    return static_cast<unsigned char>(byte) >= 0x80;
}

bool is_ascii_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

using Words = std::vector<std::string_view>;

/// The first different words that are not ASCII.
Words accented_words(std::string_view bytes) {
    const auto is_in_word = [](char byte) { return is_high(byte) || is_ascii_letter(byte); };
    Words words;
    std::set<std::string_view> seen;
    for (const auto* end = bytes.begin(); end != bytes.end() && words.size() < most_words;) {
        const auto* const begin = std::find_if(end, bytes.end(), is_in_word);
        end = std::find_if_not(begin, bytes.end(), is_in_word);
        const std::string_view word = std::string_view{begin, end}.substr(0, longest_word);
        if (std::ranges::any_of(word, is_high) && seen.insert(word).second) {
            words.push_back(word);
        }
    }
    return words;
}

int count_listed(std::string_view list, std::string_view word) {
    int count = 0;
    while (!list.empty()) {
        const std::string_view part = list.substr(0, list.find(' '));
        list.remove_prefix(std::min(part.size() + 1, list.size()));
        count += word.find(part) == std::string_view::npos ? 0 : 1;
    }
    return count;
}

/// The words as one language and code page would have them.
struct Reading {
    std::string code_page;
    int score = 0;
    int strange_letters = 0;
    int letters = 0;  ///< beyond ASCII
    int foreign_words = 0;
    std::vector<std::string> words{};
};

std::size_t end_of_letter(std::string_view text, std::size_t at) {
    std::size_t end = at + 1;
    while (end < text.size() && continues_letter(text[end])) {
        ++end;
    }
    return end;
}

/// Folding also turns a cedilla into a comma.
bool is_capital_of(std::string_view written, std::string_view small) {
    return written != small && written != "ş" && written != "ţ";
}

void judge(const std::string& word, const Language& language, Reading& reading) {
    const std::string small = folded(word);
    std::string letters = "^";
    int strange = 0;
    bool follows_small = false;
    for (std::size_t at = 0, end = 0; at < small.size(); at = end) {
        end = end_of_letter(small, at);
        const std::string_view letter = std::string_view{small}.substr(at, end - at);
        const std::string_view written = std::string_view{word}.substr(at, end - at);
        const bool is_capital = is_capital_of(written, letter);
        if (letter.size() > 1 && signs.find(letter) != std::string_view::npos) {
            // But for spaces, dashes and apostrophes, a sign stands at the edge of a word.
            const bool parts_words = std::string_view{"\u00A0–—’"}.find(letter) != std::string_view::npos;
            strange += !parts_words && at > 0 && end < small.size() ? 1 : 0;
            reading.score -= !parts_words && small.size() > letter.size() + 2 ? cost_of_a_sign_on_a_word : 0;
            letters += "$^";
            follows_small = false;
            continue;
        }
        if (letter.size() > 1) {
            ++reading.letters;
            const bool is_known = language.letters.find(letter) != std::string_view::npos;
            strange += !is_known || (is_capital && follows_small) ? 1 : 0;
        }
        follows_small = !is_capital;
        letters += letter;
    }
    letters += '$';
    reading.strange_letters += strange;
    const int foreign = count_listed(language.foreign, letters);
    reading.foreign_words += foreign > 0 ? 1 : 0;
    reading.score += count_listed(language.typical, letters) - cost_of_a_strange_letter * strange -
                     cost_of_a_foreign_spelling * foreign;
    reading.words.push_back(word);
}

/// The best first.
std::vector<Reading> readings_of(const Words& words) {
    std::vector<Reading> readings;
    const auto add = [&](const Language& language, std::string_view code_page, int handicap) {
        Reading reading{std::string{code_page}, -handicap};
        for (const std::string_view bytes : words) {
            const std::optional<std::string> word = to_utf8(bytes, reading.code_page);
            if (!word) {
                return;
            }
            judge(*word, language, reading);
        }
        readings.push_back(std::move(reading));
    };
    for (const Language& language : languages) {
        add(language, language.code_page, language.handicap);
        if (!language.dos_code_page.empty()) {
            add(language, language.dos_code_page, language.handicap + dos_handicap);
        }
    }
    std::ranges::stable_sort(readings, std::greater{}, &Reading::score);
    return readings;
}

std::string guess_by_statistics(const Words& words) {
    const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector{uchardet_new(), uchardet_delete};
    for (const std::string_view word : words) {
        uchardet_handle_data(detector.get(), word.data(), word.size());
        uchardet_handle_data(detector.get(), " ", 1);
    }
    uchardet_data_end(detector.get());
    return uchardet_get_charset(detector.get());
}

/// A word in Latin script has few accented letters, unless it has plain ones too.
bool is_of_another_script(std::string_view word) {
    return word.size() >= 4 && std::ranges::none_of(word, is_ascii_letter);
}

CodePageGuess doubtful(const std::string& code_page, const Words& words) {
    return {code_page, fmt::format("it was read as {}, with words such as \"{}\"", code_page,
                                   to_utf8(words.front(), code_page).value_or(""))};
}

/// Romanian is written with commas below, which Windows-1250 lacks: it stands in with cedillas.
void put_commas_below(std::string& text) {
    for (const auto& [cedilla, comma] : {std::pair{"ş", "ș"}, {"Ş", "Ș"}, {"ţ", "ț"}, {"Ţ", "Ț"}}) {
        for (std::size_t at = text.find(cedilla); at != std::string::npos; at = text.find(cedilla, at)) {
            text.replace(at, 2, comma);
        }
    }
}

}  // namespace

std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding) {
    iconv_t opened = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(opened) == -1) {
        return std::nullopt;
    }
    const std::unique_ptr<void, decltype(&iconv_close)> converter{opened, iconv_close};
    std::string text;
    std::array<char, 4096> block{};
    char* in = const_cast<char*>(bytes.data());  // iconv does not write through it
    std::size_t in_left = bytes.size();
    while (in_left > 0) {
        char* out = block.data();
        std::size_t out_left = block.size();
        if (iconv(opened, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) && errno != E2BIG) {
            return std::nullopt;
        }
        text.append(block.data(), out);
    }
    if (encoding.ends_with("1250") || encoding.ends_with("852")) {
        put_commas_below(text);
    }
    return text;
}

CodePageGuess guess_code_page(std::string_view bytes) {
    const Words words = accented_words(bytes);
    const std::vector<Reading> readings = readings_of(words);
    if (words.empty() || readings.empty()) {
        return {"WINDOWS-1252"};
    }
    const Reading& best = readings.front();
    if (10 * best.strange_letters > best.letters || std::ranges::any_of(words, is_of_another_script)) {
        const std::string other = guess_by_statistics(words);
        if (other != best.code_page || best.strange_letters > 0) {
            // On a few Latin words, statistics do worse than spelling.
            const bool is_better = best.strange_letters > 0 && !other.empty() &&
                                   std::ranges::any_of(words, is_of_another_script) && to_utf8(bytes, other);
            return doubtful(is_better ? other : best.code_page, words);
        }
    }
    for (const Reading& rival : readings) {
        const auto [ours, theirs] = std::ranges::mismatch(best.words, rival.words);
        if (rival.score > best.score - clear_lead && ours != best.words.end()) {
            return {best.code_page, fmt::format(R"(it was read as {}, with "{}", but in {} that is "{}")",
                                                best.code_page, *ours, rival.code_page, *theirs)};
        }
    }
    return 2L * best.foreign_words > std::ssize(words) ? doubtful(best.code_page, words)
                                                       : CodePageGuess{best.code_page};
}

}  // namespace railward
