#include "locomotive/sensors/nmea_reader.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "tools/simulator/nmea/sentences.hpp"

namespace railward::sensors {
namespace {

using simulator::nmea_framed;

std::string rmc(const std::string& time, const std::string& date = "170524", const std::string& mode = "A") {
    return nmea_framed("GNRMC," + time + ",A,5701.5000,N,02403.0000,E,10.0,," + date + ",,," + mode);
}

std::string gga(const std::string& time, const std::string& quality = "1") {
    return nmea_framed("GPGGA," + time + ",5701.5000,N,02403.0000,E," + quality + ",08,1.0,5.0,M,,M,,");
}

std::string vtg(const std::string& knots) {
    return nmea_framed("GPVTG,,T,,M," + knots + ",N,,K,A");
}

std::vector<GnssEpoch> read_all(const std::string& bytes, NmeaReader reader = NmeaReader{}) {
    std::vector<GnssEpoch> epochs = reader.feed(bytes, {});
    if (const auto last = reader.finish()) {
        epochs.push_back(*last);
    }
    return epochs;
}

std::vector<std::string> times_of(const std::vector<GnssEpoch>& epochs) {
    std::vector<std::string> times(epochs.size());
    std::ranges::transform(epochs, times.begin(),
                           [](const GnssEpoch& epoch) { return to_iso8601(epoch.time); });
    return times;
}

TEST(NmeaReader, ReadsATextbookSentence) {
    const auto epochs =
        read_all("$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A", NmeaReader{Date{}});
    ASSERT_EQ(times_of(epochs), std::vector<std::string>{"1994-03-23T12:35:19.000Z"});
    EXPECT_NEAR(epochs[0].fix->at.lat, 48.1173, 1e-9);
    EXPECT_NEAR(epochs[0].fix->at.lon, 11.516666667, 1e-9);
    EXPECT_NEAR(to_kmh(*epochs[0].fix->speed), 41.4848, 1e-9);
}

TEST(NmeaReader, TakesAnyTalkerButNoMakersOwnSentence) {
    for (const std::string talker : {"GP", "GN", "GL", "GA", "GB", "BD", "QZ", "IN", "PG"}) {
        const auto epochs = read_all(nmea_framed(talker + "RMC,100000,A,5701.5,S,02403.0,W"));
        EXPECT_EQ(epochs.size(), talker == "PG" ? 0U : 1U) << talker;
    }
}

TEST(NmeaReader, JoinsAnEpochsSentencesInAnyOrder) {
    std::array sentences{gga("100000.00", "4"), rmc("100000"), nmea_framed("GPZDA,100000.0,17,05,2024,,"),
                         nmea_framed("GPGST,100000.00,1,,,,1,1,1"), nmea_framed("GPGSA,A,3,01,,,1,1,1")};
    std::ranges::sort(sentences);
    do {
        const auto epochs =
            read_all(sentences[0] + sentences[1] + sentences[2] + sentences[3] + sentences[4]);
        ASSERT_EQ(times_of(epochs), std::vector<std::string>{"2024-05-17T10:00:00.000Z"});
        EXPECT_EQ(epochs[0].fix->kind, FixKind::rtk);
        EXPECT_EQ(epochs[0].fix->speed, knot * 10);
    } while (std::ranges::next_permutation(sentences).found);
}

// Verifies SR-D11.
TEST(NmeaReader, GivesAFixOutAtOnceAndDatesItByItsFirstByte) {
    NmeaReader reader;
    const std::string bytes = rmc("100000") + gga("100000");
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        const auto epochs = reader.feed(bytes.substr(i, 1), Instant{500 + static_cast<std::int64_t>(i)});
        ASSERT_EQ(epochs.size(), i == bytes.size() - 3 ? 1U : 0U);
        if (!epochs.empty()) {
            EXPECT_EQ(epochs[0].fix->received, Instant{500});
        }
    }
    EXPECT_FALSE(reader.finish());
}

TEST(NmeaReader, LearnsWhichSentencesMakeAnEpoch) {
    NmeaReader reader;
    reader.feed(gga("100000") + vtg("1") + gga("100001") + vtg("2") + gga("100002") + vtg("3"), {});
    EXPECT_TRUE(reader.feed(gga("100003"), {}).empty());
    EXPECT_EQ(reader.feed(vtg("4"), {}).at(0).fix->speed, knot * 4);
}

TEST(NmeaReader, GivesASpeedThatLeadsABurstToThatBurst) {
    NmeaReader reader;
    reader.feed(vtg("1") + gga("100000"), {});
    EXPECT_FALSE(reader.feed(vtg("2") + gga("100001"), Instant{} + 1_s).at(0).fix->speed);
    EXPECT_EQ(reader.finish()->fix->speed, knot * 2);
}

// Verifies SR-D8.
TEST(NmeaReader, StillWaitsForASentenceThatWasLostOnce) {
    const auto epochs = read_all(rmc("100000") + gga("100000") + rmc("100001") + gga("100001") +
                                 rmc("100002") + rmc("100003") + gga("100003", "6"));
    ASSERT_EQ(epochs.size(), 4U);
    EXPECT_EQ(epochs[3].fix->kind, FixKind::dead_reckoning);
}

// Verifies SR-D8.
TEST(NmeaReader, BelievesTheReceiversWorstWord) {
    EXPECT_EQ(read_all(gga("100000", "4") + rmc("100000", "170524", "E")).at(0).fix->kind,
              FixKind::dead_reckoning);
    for (const std::string quality : {"0", "7", "8"}) {
        EXPECT_FALSE(read_all(rmc("100000") + gga("100000", quality)).at(0).fix) << quality;
    }
    EXPECT_FALSE(read_all(gga("100000") + nmea_framed("GPRMC,100000,V,5701.5,N,02403.0,E")).at(0).fix);
    EXPECT_FALSE(read_all(nmea_framed("GNGNS,100000,5701.5,N,02403.0,E,NN")).at(0).fix);
    EXPECT_FALSE(read_all(nmea_framed("GPGGA,100000,0000.0,N,00000.0,E,1")).at(0).fix);
}

// Verifies SR-D7.
TEST(NmeaReader, CountsAndSkipsDamagedSentences) {
    std::string flipped = rmc("100000");
    flipped[20] ^= 1;
    NmeaReader reader;
    reader.feed(flipped + "$GPRMC,100001,A,5701.5,N,02403.0,E\r\n" + "$GPGGA,1000" + vtg("1"), {});
    for (const char* body : {"GPRMC,100002,A,5701.5,N,4,02.3", "GPRMC,100003,A,5761.5,N,02403.0,E",
                             "GPGGA,250000,5701.5,N,02403.0,E,1", "GPGLL,9101.5,N,02403.0,E,100005,A",
                             "GPRMC,1000,A,5701.5,N,02403.0,E", "GPRMC,100006,A,nan,N,0,E"}) {
        EXPECT_TRUE(reader.feed(nmea_framed(body), {}).empty());
    }
    EXPECT_FALSE(reader.finish());
    EXPECT_EQ(reader.counts().bad_checksum, 3U);
    EXPECT_EQ(reader.counts().malformed, 6U);
}

// Verifies SR-D9.
TEST(NmeaReader, FindsTheNextSentenceAfterAnyNoise) {
    std::mt19937 random{1};
    std::string noise(200'000, ' ');
    std::ranges::generate(noise, [&] { return static_cast<char>(random()); });
    const auto epochs =
        read_all(noise + rmc("100000") + "$" + std::string(100'000, '1') + rmc("100001") + noise);
    EXPECT_EQ(times_of(epochs),
              (std::vector<std::string>{"2024-05-17T10:00:00.000Z", "2024-05-17T10:00:01.000Z"}));
}

TEST(NmeaReader, AdvancesTheDateOnceAtMidnight) {
    const std::vector<std::string> expected{"2023-12-31T23:59:59.000Z", "2024-01-01T00:00:00.000Z",
                                            "2024-01-01T00:00:01.000Z"};
    EXPECT_EQ(
        times_of(read_all(rmc("235959", "311223") + gga("000000") + rmc("000000", "010124") + gga("000001"))),
        expected);
    EXPECT_EQ(times_of(read_all(rmc("235959", "311223") + gga("000000") + gga("000001"))), expected);
    EXPECT_EQ(times_of(read_all(rmc("235959", "311223") + gga("120000"))).at(1), "12:00:00.000Z");
}

TEST(NmeaReader, PutsRightADateThatIs1024WeeksEarly) {
    EXPECT_EQ(times_of(read_all(rmc("100000", "220899"))).at(0), "2019-04-07T10:00:00.000Z");
    EXPECT_EQ(times_of(read_all(rmc("100000", "011004"), NmeaReader{*to_date({2020, 1, 1})})).at(0),
              "2024-05-17T10:00:00.000Z");
    EXPECT_EQ(times_of(read_all(rmc("100000", "170524") + rmc("100001", "011004"))).at(1),
              "2024-05-17T10:00:01.000Z");
}

TEST(SimulatedReceiver, SendsWhatTheReaderUnderstands) {
    const Date day = *to_date({2024, 12, 31});
    for (const FixKind kind :
         {FixKind::dead_reckoning, FixKind::single, FixKind::differential, FixKind::rtk}) {
        const GnssFix sent{{}, 86400.2_s, {-33.9999999999, -70.5}, kind, 60_kmh};
        const auto epochs = read_all(simulator::nmea_sentences(sent, day));
        ASSERT_EQ(times_of(epochs), std::vector<std::string>{"2025-01-01T00:00:00.200Z"});
        EXPECT_EQ(epochs[0].fix->at, (GeoPoint{-34, -70.5}));
        EXPECT_EQ(epochs[0].fix->kind, kind);
        EXPECT_NEAR(to_kmh(*epochs[0].fix->speed), 60, 0.002);
    }
    EXPECT_FALSE(read_all(simulator::nmea_sentences_without_fix(10_s, day)).at(0).fix);
}

}  // namespace
}  // namespace railward::sensors
