#include "tools/simulator/nmea/sentences.hpp"

#include <fmt/core.h>

#include "locomotive/sensors/nmea_sentence.hpp"

namespace railward::simulator {
namespace {

struct ClockFields {
    std::string time;
    std::string date;
};

/// A simulated time of day may have run past midnight.
ClockFields clock_fields(Seconds time_of_day, Date date) {
    const Timestamp now =
        from_unix_ms(std::llround((one_day * date.days_since_1970 + time_of_day).si() * 1000));
    const std::int64_t ms = std::llround(now.time_of_day.si() * 1000);
    const YearMonthDay civil = to_civil(*now.date);
    return {fmt::format("{:02}{:02}{:02}.{:03}", ms / 3'600'000, ms / 60'000 % 60, ms / 1000 % 60, ms % 1000),
            fmt::format("{:02}{:02}{:02}", civil.day, civil.month, civil.year % 100)};
}

/// Counted in whole millionths of a minute, so that rounding cannot print 60 minutes.
std::string angle_fields(double degrees, int width, std::string_view sides) {
    constexpr std::int64_t minute = 1'000'000;
    const std::int64_t total = std::llround(std::abs(degrees) * 60 * minute);
    return fmt::format("{:0{}}{:02}.{:06},{}", total / (60 * minute), width, total / minute % 60,
                       total % minute, sides[degrees < 0 ? 1 : 0]);
}

}  // namespace

std::string nmea_sentences(const sensors::GnssFix& fix, Date date) {
    constexpr std::string_view mode_of_kind = "EADR";
    constexpr std::string_view quality_of_kind = "6124";
    const ClockFields clock = clock_fields(fix.time_of_day, date);
    const std::string position = angle_fields(fix.at.lat, 2, "NS") + "," + angle_fields(fix.at.lon, 3, "EW");
    const std::string knots = fix.speed ? fmt::format("{:.3f}", magnitude(*fix.speed) / sensors::knot) : "";
    return nmea_framed(fmt::format("GNRMC,{},A,{},{},,{},,,{}", clock.time, position, knots, clock.date,
                                   mode_of_kind[slot(fix.kind)])) +
           nmea_framed(fmt::format("GNGGA,{},{},{},12,0.9,,M,,M,,", clock.time, position,
                                   quality_of_kind[slot(fix.kind)]));
}

std::string nmea_sentences_without_fix(Seconds time_of_day, Date date) {
    const ClockFields clock = clock_fields(time_of_day, date);
    return nmea_framed(fmt::format("GNRMC,{},V,,,,,,,{},,,N", clock.time, clock.date)) +
           nmea_framed(fmt::format("GNGGA,{},,,,,0,00,,,M,,M,,", clock.time));
}

std::string nmea_framed(std::string_view body) {
    return fmt::format("${}*{:02X}\r\n", body, sensors::nmea_checksum(body));
}

}  // namespace railward::simulator
