#include "common/text/letters.hpp"

#include "common/text/text_file.hpp"

namespace railward {
namespace {

char32_t fold(char32_t letter) {
    const auto within = [letter](char32_t first, char32_t last) { return letter >= first && letter <= last; };
    if (within(U'Ş', U'ş') || within(U'Ţ', U'ţ')) {
        return letter <= U'ş' ? U'ș' : U'ț';
    }
    if ((within(U'À', U'Þ') && letter != U'×') || within(U'А', U'Я')) {
        return letter + 0x20;
    }
    if (within(U'Ѐ', U'Џ')) {
        return letter + 0x50;
    }
    // In these ranges each capital is followed by its small letter.
    if (within(U'Ā', U'į') || within(U'Ĳ', U'ķ') || within(U'Ŋ', U'ŷ') || within(U'Ș', U'ț')) {
        return letter | 1U;
    }
    return within(U'Ĺ', U'ň') || within(U'Ź', U'ž') ? letter + letter % 2 : letter;
}

}  // namespace

std::string folded(std::string_view text) {
    std::string result = lower_case(text);
    // Every letter that changes takes two bytes, before and after.
    for (std::size_t i = 0; i + 1 < result.size(); ++i) {
        const auto lead = static_cast<unsigned char>(result[i]);
        if ((lead & 0xE0U) == 0xC0U) {
            const char32_t letter =
                fold((lead & 0x1FU) << 6U | (static_cast<unsigned char>(result[i + 1]) & 0x3FU));
            result[i] = static_cast<char>(0xC0U | letter >> 6U);
            result[++i] = static_cast<char>(0x80U | (letter & 0x3FU));
        }
    }
    return result;
}

}  // namespace railward
