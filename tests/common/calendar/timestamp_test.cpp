#include "common/calendar/timestamp.hpp"

#include <gtest/gtest.h>

namespace railward {
namespace {

std::string normalised(std::string_view text) {
    const std::optional<Timestamp> time = parse_timestamp(text);
    return time ? to_iso8601(*time) : "refused";
}

TEST(Timestamp, IsTheSameInEverySpelling) {
    for (const char* text : {"2024-02-29T23:30:05.25Z", "2024-02-29 23:30:05,250", "2024/2/29 11:30:05.25 PM",
                             "20240229T233005.25Z", "29.02.2024 23:30:05.25 UTC",
                             "2024-03-01T01:30:05.25+02:00", "2024-02-29T20:00:05.250000000-0330"}) {
        EXPECT_EQ(normalised(text), "2024-02-29T23:30:05.250Z") << text;
    }
    EXPECT_EQ(normalised("9:05"), "09:05:00.000Z");
}

TEST(Timestamp, RefusesTheImpossibleAndTheAmbiguous) {
    for (const char* text : {"", "2023-02-29T00:00:00", "01/02/2024 10:00:00", "2024-01-01", "24:00:00",
                             "10:60", "10:00:00 CET", "2024-01-01T10:00:00Zx", "13:00 PM", "1645781574"}) {
        EXPECT_EQ(normalised(text), "refused") << text;
    }
    EXPECT_FALSE(parse_date("2024-01-01T"));
}

TEST(Timestamp, ShowsALeapSecondOnlyWhenThereIsOne) {
    EXPECT_EQ(normalised("2016-12-31T23:59:60.5Z"), "2016-12-31T23:59:60.500Z");
    EXPECT_EQ(normalised("23:59:59.9999"), "23:59:59.999Z");
}

TEST(Timestamp, CountsFrom1970) {
    EXPECT_EQ(to_iso8601(from_unix_ms(1'000'000'000'123)), "2001-09-09T01:46:40.123Z");
    EXPECT_EQ(to_iso8601(from_unix_ms(-1)), "1969-12-31T23:59:59.999Z");
}

TEST(Timestamp, SubtractsOverMidnight) {
    EXPECT_EQ(*parse_timestamp("00:00:01") - *parse_timestamp("23:59:59"), 2_s);
    EXPECT_EQ(*parse_timestamp("2024-03-01T00:00") - *parse_timestamp("2024-02-28T00:00"), 172800_s);
}

}  // namespace
}  // namespace railward
