#include <gmock/gmock.h>

#include "tests/support/circuit/signals.hpp"
#include "tests/support/refusal.hpp"
#include "tools/circuit/analysis.hpp"
#include "tools/circuit/spectrum.hpp"
#include "trackside/circuit/sample_format.hpp"

namespace railward::circuit {
namespace {

using test::Formula;
using test::samples_of;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::array carriers{1700.0, 2000.0, 2300.0, 2600.0};

Recording record(const Formula& formula) {
    Recording recording{"test.wav",
                        {Hertz{formula.carrier_hz}, formula.sample_rate, test::formula_full_scale_mv}};
    recording.add(samples_of(formula));
    return recording;
}

Analysis analysis_of(const Formula& formula, Spell reference = {0_s, 3_s}) {
    return analyse(record(formula), reference, {});
}

MATCHER_P3(Lasts, from, to, tolerance, "") {
    *result_listener << "lasts from " << arg.low.si() << " to " << arg.high.si();
    return std::abs(arg.low.si() - from) <= tolerance && std::abs(arg.high.si() - to) <= tolerance;
}

TEST(Meter, MeasuresTheCarrierAndItsHarmonicAtEveryUsualRate) {
    for (const int rate : {16000, 22050, 32000, 44100, 96000}) {
        for (const double carrier : carriers) {
            const Recording recording =
                record({.parts = {{0.4, 300, 10}}, .carrier_hz = carrier, .sample_rate = rate});
            EXPECT_NEAR(recording.measurements().back().level_mv, 300, 1.5) << rate << " " << carrier;
            EXPECT_NEAR(std::sqrt(recording.measurements().back().harmonic), 10, 0.2)
                << rate << " " << carrier;
        }
    }
}

TEST(Meter, StopsTheNextCarrierBy60Decibels) {
    for (const double other : {2011.0, 2589.0, 1700.0, 50.0}) {
        const Recording recording = record({.parts = {{0.4}}, .other_hz = other, .other_mv = 1000});
        EXPECT_LT(recording.measurements().back().level_mv, 1) << other;
    }
}

// Verifies SR-Q3.
TEST(Meter, GivesTheSameHoweverTheSamplesAreDivided) {
    const std::vector<float> samples =
        samples_of({.parts = {{2.2, 400, 5, 3, 1}, {0.2, 1900}, {0.6, 50, 0, 3}}, .sample_rate = 44100});
    const Tuning tuning{Hertz{2300}, 44100, 2000};
    const Meter::Output whole = Meter{tuning}.add(samples);
    ASSERT_EQ(whole.keyings.size(), 1U);
    ASSERT_TRUE(std::ranges::any_of(whole.measurements, &Measurement::clipped));
    for (const std::size_t size : {1, 7, 441, 2113, 50'000}) {
        Meter meter{tuning};
        Meter::Output parts;
        for (std::size_t at = 0; at < samples.size(); at += size) {
            const auto& [measurements, keyings] =
                meter.add(std::span{samples}.subspan(at, std::min(size, samples.size() - at)));
            parts.measurements.insert(parts.measurements.end(), measurements.begin(), measurements.end());
            parts.keyings.insert(parts.keyings.end(), keyings.begin(), keyings.end());
        }
        EXPECT_TRUE(parts.measurements == whole.measurements && parts.keyings == whole.keyings) << size;
    }
}

TEST(Meter, TakesWhatIsNoNumberAsClipped) {
    Meter meter{{Hertz{2300}, 32000, 2000}};
    const Measurement last = meter.add(std::vector<float>(16000, NAN)).measurements.back();
    EXPECT_TRUE(last.clipped);
    EXPECT_LT(last.level_mv, 1);
}

TEST(Keying, EveryCodeIsToldWithOrWithoutPhaseJumps) {
    for (int code = 0; code <= 17; ++code) {
        for (const bool jumps : {false, true}) {
            const double carrier = carriers.at(code % 4);
            const double shift = 10 + code % 2;
            const Keying keying =
                record({{{2.1, 400, 0, 5}}, carrier, shift, 10.3 + 1.1 * code, jumps}).keyings().at(0);
            EXPECT_EQ(code_of(keying), code) << jumps << " " << keying.rate.si();
            EXPECT_NEAR(keying.carrier.si(), carrier, jumps ? 3 : 0.1) << code;
            EXPECT_TRUE(jumps || std::abs(keying.shift.si() - shift) < 0.5)
                << code << " " << keying.shift.si();
        }
    }
}

TEST(Keying, TellsTheUsualKeyingAPlainCarrierAndNoise) {
    const Keying usual = record({{{2.1, 400}}, 1700}).keyings().at(0);
    EXPECT_TRUE(flips_every_64_periods(usual));
    EXPECT_EQ(code_of(usual), std::nullopt);
    const Keying plain = record({.parts = {{2.1}}, .other_hz = 2301.4, .other_mv = 400}).keyings().at(0);
    EXPECT_EQ(describe(plain), "Carrier 2301.4 Hz, not keyed");
    EXPECT_THAT(record({{{4.1, 0, 0, 50}}}).keyings(), IsEmpty());
}

// Verifies SR-Q1.
TEST(Level, KeepsItsStateBetween160And220Millivolts) {
    for (const bool jumps : {false, true}) {
        const double margin = jumps ? 15 : 3;  // jumps put some of the power outside the band
        const Analysis found =
            analysis_of({.parts = {{3, 400}, {2, 160 + margin}, {2, 157}, {2, 217}, {2, 220 + margin}},
                         .phase_jumps = jumps});
        EXPECT_THAT(found.level_occupied, ElementsAre(Lasts(5, 9, 0.1))) << jumps;
        EXPECT_THAT(found.harmonic_occupied, IsEmpty());
    }
}

// Verifies SR-Q1.
TEST(Level, StartsOccupiedAndReadsADeadEmitterAsOccupied) {
    EXPECT_THAT(analysis_of({{{1, 200}, {4, 400}}}, {2_s, 5_s}).occupied, ElementsAre(Lasts(0, 1, 0.1)));
    const Analysis dead = analysis_of({{{4}}});
    EXPECT_THAT(dead.occupied, ElementsAre(Lasts(0, 4, 0)));
    EXPECT_THAT(dead.warnings, ElementsAre(HasSubstr("never clear")));
}

TEST(PoorShunt, IsOver60MillivoltsWithATrainAndNotItsComingOrGoing) {
    const Analysis found =
        analysis_of({{{3, 500}, {0.2, 120}, {2, 57}, {2, 63}, {2, 20}, {0.2, 120}, {2, 500}}});
    EXPECT_THAT(found.occupied, ElementsAre(Lasts(3, 9.4, 0.2)));
    EXPECT_THAT(found.poor_shunt, ElementsAre(Lasts(5.2, 7.2, 0.1)));
}

// Verifies SR-Q2.
TEST(Harmonic, KeepsATrainWhoseResidualLeapsTo380Millivolts) {
    for (const double carrier : carriers) {
        for (const bool jumps : {false, true}) {
            const Analysis found = analysis_of({{{3, 500, 0, 3, 1},
                                                 {1, 50, 0, 3, 1},
                                                 {2, 380, 8, 3, 1},
                                                 {1, 50, 0, 3, 1},
                                                 {2, 500, 0, 3, 1}},
                                                carrier,
                                                jumps ? 10.0 : 11.0,
                                                0,
                                                jumps,
                                                carrier < 2200 ? carrier + 600 : carrier - 600,
                                                200});
            EXPECT_THAT(found.level_occupied, ElementsAre(Lasts(3, 4, 0.1), Lasts(6, 7, 0.1)));
            EXPECT_THAT(found.harmonic_occupied, ElementsAre(Lasts(4, 6, 0.2))) << carrier << " " << jumps;
            EXPECT_THAT(found.occupied, ElementsAre(Lasts(3, 7, 0.2)));
            EXPECT_THAT(found.poor_shunt, ElementsAre(Lasts(4, 6, 0.2)));
        }
    }
}

TEST(Harmonic, FindsATrainThatTheLevelNeverSeesWithTheReferenceAfterIt) {
    const Analysis found = analysis_of({{{1, 500, 0, 3}, {3, 380, 1, 3}, {4, 500, 0, 3}}}, {4_s, 8_s});
    EXPECT_THAT(found.level_occupied, IsEmpty());
    EXPECT_THAT(found.occupied, ElementsAre(Lasts(1, 4, 0.2)));
}

TEST(Harmonic, FindsAHarmonicOnlySixDecibelsOverTheNoise) {
    // White noise of 20 mV puts 20² × 155 Hz / 16 kHz = 3.9 mV² into the band, and 3.4 mV adds three times
    // that.
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        const Analysis found =
            analysis_of({.parts = {{3, 500, 0, 20}, {4, 380, 3.4, 20}, {2, 500, 0, 20}}, .seed = seed});
        EXPECT_THAT(found.harmonic_occupied, ElementsAre(Lasts(3, 7, 0.3))) << seed;
    }
}

// Verifies SR-Q4.
TEST(Harmonic, IsNotFooledByInterferenceOrByAVeryCleanReference) {
    const std::vector<std::pair<std::string, std::vector<Formula::Part>>> cases{
        {"a short burst in its band", {{3, 500, 0, 2}, {0.3, 500, 50, 2}, {2, 500, 0, 2}}},
        {"more noise", {{3, 500, 0, 2}, {3, 500, 0, 40}}},
        {"noise after none", {{3, 500}, {3, 500, 0, 5}}},
        {"traction after none", {{3, 500, 0, 2}, {3, 500, 0, 2, 4}}},
        {"more traction", {{3, 500, 0, 0, 2}, {2, 500, 0, 0, 2.5}, {2, 500, 0, 0, 6}}},
        {"an emitter's own distortion as the level rises", {{3, 400, 4}, {3, 700, 7}}},
    };
    for (const auto& [name, parts] : cases) {
        for (std::uint64_t seed = 1; seed <= 4; ++seed) {
            EXPECT_THAT(
                analysis_of({.parts = parts, .carrier_hz = carriers.at(seed - 1), .seed = seed}).occupied,
                IsEmpty())
                << name << " " << seed;
        }
    }
}

TEST(Harmonic, DoesNotFindATrainOnLeaves) {
    const Analysis found = analysis_of({{{3, 500, 0, 3}, {1, 50, 0, 3}, {2, 380, 0, 3}, {1, 50, 0, 3}}});
    EXPECT_THAT(found.occupied, ElementsAre(Lasts(3, 4, 0.2), Lasts(6, 7, 0.2)));
}

// Verifies SR-Q2.
TEST(Detector, NeverClearsWhatTheLevelFindsOccupied) {
    const Reference reference{500, 1, 0.2, 1, 0};
    Detector with;
    Detector without;
    std::size_t added = 0;
    for (int i = 0; i < 50'000; ++i) {
        const Measurement now{.level_mv = static_cast<float>(200 + 190 * std::sin(i / 53.0)),
                              .harmonic = static_cast<float>(2 + 2 * std::sin(i / 31.0)),
                              .beside = static_cast<float>(1 + std::sin(i / 7.0) / 4),
                              .clipped = i % 211 < 20};
        const bool by_level = without.step(now, {}, {}).level_occupied;
        const Verdict& verdict = with.step(now, reference, {});
        ASSERT_EQ(verdict.level_occupied, by_level);
        ASSERT_TRUE(verdict.occupied.holds || (!by_level && !verdict.harmonic.holds));
        added += verdict.harmonic.holds && !by_level ? 1 : 0;
    }
    EXPECT_GT(added, 1000U);
}

// Verifies SR-Q4.
TEST(Analysis, ClippingIsReportedAndNeitherFindsNorLosesATrain) {
    const Analysis empty = analysis_of({{{3, 500, 0, 2}, {2, 1800, 0, 2}, {2, 500, 0, 2}}});
    EXPECT_THAT(empty.occupied, IsEmpty());
    EXPECT_THAT(empty.clipped, ElementsAre(Lasts(3, 5, 0.2)));
    EXPECT_THAT(empty.warnings, ElementsAre(HasSubstr("clipped for")));
    const Analysis train = analysis_of({{{3, 500, 0, 2}, {1, 380, 9, 2}, {2, 380, 9, 2000}, {1, 380, 9, 2}}});
    EXPECT_THAT(train.occupied, ElementsAre(Lasts(3, 7, 0.2)));
}

TEST(Analysis, SaysWhatIsWrongWithARecordingOrItsReference) {
    EXPECT_REFUSED(analysis_of({{{0.1, 500}}}), "test.wav: is too short: it lasts 0.10 s");
    EXPECT_REFUSED(analysis_of({{{2, 500}}}), "is too short for --reference-s 0:3");
    EXPECT_REFUSED(analysis_of({{{2, 500}}}, {0_s, 0.5_s}), "--reference-s 0:0.5 is too short");
    EXPECT_REFUSED(analysis_of({.parts = {{4, 500}}, .sample_rate = 11025}), "record at 14100 Hz or more");
    EXPECT_REFUSED(analysis_of({{{4, 1800}}}), "is clipped in the reference stretch");
    EXPECT_REFUSED(analysis_of({{{3, 50}, {1, 500}}}), "occupied in the reference stretch");
    EXPECT_THAT(analysis_of({{{3, 500}, {1, 50}}}, {0_s, 3.5_s}).warnings,
                Contains(HasSubstr("was left out")));
    EXPECT_THAT(analysis_of({{{3, 380, 20}}}).warnings, Contains(HasSubstr("third harmonic of 20 mV")));
    EXPECT_THAT(analysis_of({{{3, 500}, {1, 50}}}).warnings, IsEmpty());
}

TEST(Spectrum, ShowsAToneAtItsFrequencyAndPower) {
    const Recording recording = record({.parts = {{0.6}}, .other_hz = 2000, .other_mv = 200});
    const std::vector<double> power = mean_spectrum({recording.snippets().data(), &recording.snippets()[1]});
    EXPECT_EQ(std::ranges::max_element(power) - power.begin(), 2000 * 8192 / 32000);
    EXPECT_NEAR(std::ranges::max(power), 0.1 * 0.1, 1e-6);
}

TEST(RawDecoder, ReadsOneChannelOfEachEncodingFromBytesCutAnywhere) {
    const std::vector<std::pair<Encoding, Bytes>> minus_a_half{{Encoding::s16le, {0, 0xC0}},
                                                               {Encoding::s24le, {0, 0, 0xC0}},
                                                               {Encoding::s32le, {0, 0, 0, 0xC0}},
                                                               {Encoding::f32le, {0, 0, 0, 0xBF}}};
    for (const auto& [encoding, sample] : minus_a_half) {
        Bytes frame(sample.size(), 0x11);
        frame.insert(frame.end(), sample.begin(), sample.end());
        RawDecoder decoder{{encoding, 2, 2}};
        std::vector<float> samples;
        for (std::size_t i = 0; i < 3 * frame.size() - 1; ++i) {
            decoder.decode(ByteView{frame}.subspan(i % frame.size(), 1), samples);
        }
        EXPECT_THAT(samples, ElementsAre(-0.5F, -0.5F)) << name_of(encoding);
    }
}

}  // namespace
}  // namespace railward::circuit
