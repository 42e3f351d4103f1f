#include <gmock/gmock.h>

#include "common/text/text_file.hpp"
#include "tests/support/refusal.hpp"

namespace railward {
namespace {

using namespace std::string_literals;

std::string decode(const std::string& bytes) {
    return decode_text(bytes, "signals.csv");
}

TEST(Text, IsTheSameInEveryUnicodeForm) {
    for (const std::string& bytes :
         {"ā,1\n"s, "\xEF\xBB\xBFā,1\r\n"s, "ā,1\r\x1A"s, "\xFF\xFE\x01\x01,\0\x31\0\r\0\n\0"s,
          "\xFE\xFF\x01\x01\0,\0\x31\0\n"s, "\x01\x01,\0\x31\0\n\0"s, "\x01\x01\0,\0\x31\0\n"s,
          "\xFF\xFE\0\0\x01\x01\0\0,\0\0\0\x31\0\0\0\n\0\0\0"s}) {
        EXPECT_EQ(decode(bytes), "ā,1\n");
    }
}

TEST(Text, KeepsEmptyLinesSoThatLineNumbersHold) {
    EXPECT_EQ(decode("a\r\n\r\nb\r\rc\n\n"), "a\n\nb\n\nc\n\n");
    EXPECT_EQ(decode(""), "");
}

TEST(Text, RecognisesLegacyCodePages) {
    EXPECT_EQ(decode("Einfahrsignal f\xFCr K\xF6ln S\xFC\x64"), "Einfahrsignal für Köln Süd");
    EXPECT_EQ(
        decode("\xE2\xF5\xEE\xE4\xED\xEE\xE9 \xF1\xE2\xE5\xF2\xEE\xF4\xEE\xF0 \xF1\xF2\xE0\xED\xF6\xE8\xE8"),
        "входной светофор станции");
}

TEST(Text, RefusesWhatIsNotText) {
    EXPECT_REFUSED(decode("PK\x03\x04 sheet"), "signals.csv: is a workbook");
    EXPECT_REFUSED(decode("\x1F\x8B\x08"), "gunzip");
    EXPECT_REFUSED(decode("\x7F\x45LF\x02\0\0\0\0\x03"s), "is not text");
    EXPECT_REFUSED(decode("\xFF\xFE\x41\0\x42"s), "is not text");
}

TEST(Text, IsTrimmedOfInvisibleSpaces) {
    EXPECT_EQ(trimmed("\u00A0 \tN 1\u200B "), "N 1");
    EXPECT_EQ(trimmed("  "), "");
    EXPECT_EQ(lower_case("Rīga N"), "rīga n");
}

}  // namespace
}  // namespace railward
