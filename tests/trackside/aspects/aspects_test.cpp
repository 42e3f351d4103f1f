#include <gmock/gmock.h>

#include "trackside/aspects/aspect_decoder.hpp"
#include "trackside/aspects/debouncer.hpp"
#include "trackside/aspects/point_detector.hpp"

namespace railward::trackside {
namespace {

using testing::ElementsAre;

constexpr Pattern red = 1;
constexpr Pattern yellow = 2;
constexpr Pattern green = 4;
constexpr Pattern white = 8;
constexpr Pattern lower_yellow = 16;

Instant at_ms(int milliseconds) {
    return {std::int64_t{milliseconds} * 1000};
}

/// A signal after the pattern of the 1520 mm railways, where the same lamp may burn or flash.
class Lamps : public testing::Test {
protected:
    /// Holds the lamps for so long, and notes each change of the aspect.
    void hold(Pattern lit, int milliseconds) {
        for (const int end = now_ms + milliseconds; now_ms < end; now_ms += 10) {
            const SignalState state = decoder.step(at_ms(now_ms), lit);
            std::string text{name_of(state.aspect)};
            text += state.speed ? " " + std::to_string(std::lround(to_kmh(*state.speed))) : "";
            if (seen.empty() || seen.back() != text) {
                seen.push_back(text);
            }
        }
    }

    void flash(Pattern steady, Pattern flashing, int times, int lit_ms = 1000, int out_ms = 500) {
        for (; times > 0; --times) {
            hold(steady | flashing, lit_ms);
            hold(steady, out_ms);
        }
    }

    void begin_with(Pattern lit) {
        hold(lit, 2000);
        seen.erase(seen.begin(), seen.end() - 1);
    }

    AspectDecoder decoder{
        std::make_shared<AspectTable>(AspectTable{"entry",
                                                  {"red", "yellow", "green", "white", "lower yellow"},
                                                  {{red, 0, {Aspect::stop}},
                                                   {red, white, {Aspect::call_on}},
                                                   {yellow, 0, {Aspect::caution}},
                                                   {0, yellow, {Aspect::clear, 120_kmh}},
                                                   {yellow | lower_yellow, 0, {Aspect::caution, 40_kmh}},
                                                   {lower_yellow, yellow, {Aspect::clear, 40_kmh}},
                                                   {green, 0, {Aspect::clear}},
                                                   {0, green, {Aspect::clear, 80_kmh}}}})};
    int now_ms = 0;
    std::vector<std::string> seen;
};

// Verifies SR-T3.
TEST_F(Lamps, MustOutlastAFlashBeforeTheyClearTheSignal) {
    hold(green, 1200);
    EXPECT_THAT(seen, ElementsAre("stop"));
    hold(green, 20);
    EXPECT_THAT(seen, ElementsAre("stop", "clear"));
}

// Verifies SR-T3.
TEST_F(Lamps, ThatFlashAreNeverTakenForSteadyOrForDark) {
    begin_with(red);
    flash(0, green, 20);
    EXPECT_THAT(seen, ElementsAre("stop", "clear 80"));
}

// Verifies SR-T1.
TEST_F(Lamps, RestrictInTheVerySampleThatShowsIt) {
    for (const auto& [lit, expected] :
         {std::pair<Pattern, std::string>{red, "stop"}, {0, "dark"}, {yellow | lower_yellow, "caution 40"}}) {
        begin_with(green);
        hold(lit, 10);
        EXPECT_THAT(seen, ElementsAre("clear", expected));
    }
}

// Verifies SR-T1.
TEST_F(Lamps, ShowStopAtOnceInEitherPhaseOfAFlash) {
    for (const Pattern phase : {green, Pattern{0}}) {
        flash(0, green, 3);
        hold(phase, 100);
        EXPECT_EQ(seen.back(), "clear 80");
        hold(red, 10);
        EXPECT_EQ(seen.back(), "stop");
        hold(red, 2000);
    }
}

// Verifies SR-T2.
TEST_F(Lamps, ThatAreNotInTheTableMeanStop) {
    for (Pattern lit = 1; lit < 32; ++lit) {
        hold(lit, 3000);
        const bool is_listed = lit == yellow || lit == green || lit == (yellow | lower_yellow);
        EXPECT_EQ(seen.back() != "stop", is_listed) << lit;
    }
}

// Verifies SR-T2.
TEST_F(Lamps, ThatContradictOnlyWhileOneFlashesNeverClear) {
    flash(green, red, 10);
    EXPECT_THAT(seen, ElementsAre("stop"));
}

// Verifies SR-T3.
TEST_F(Lamps, ThatChatterOrBlinkOnceAreNotFlashing) {
    begin_with(red);
    flash(red, white, 50, 50, 50);
    flash(red, white, 10, 800, 100);
    flash(red, white, 5, 1000, 3000);
    EXPECT_THAT(seen, ElementsAre("stop"));
    flash(red, white, 10);
    EXPECT_THAT(seen, ElementsAre("stop", "call_on"));
}

// Verifies SR-T3.
TEST_F(Lamps, ThatStopFlashingLoseTheirAspectWithinTheLongestPhase) {
    flash(0, green, 3);
    hold(0, 710);
    EXPECT_EQ(seen.back(), "clear 80");
    hold(0, 10);
    EXPECT_EQ(seen.back(), "dark");

    flash(0, yellow, 3);
    EXPECT_EQ(seen.back(), "clear 120");
    hold(yellow, 1220);
    EXPECT_EQ(seen.back(), "caution");
}

// Verifies SR-T6.
TEST_F(Lamps, ChangeBetweenProceedAspectsWithoutAStop) {
    begin_with(yellow);
    hold(green, 2000);
    flash(lower_yellow, yellow, 3);
    flash(0, yellow, 3);
    hold(green, 2000);
    EXPECT_THAT(seen, ElementsAre("caution", "caution 80", "clear", "caution 40", "clear 40", "caution 40",
                                  "clear 120", "clear 80", "clear"));
}

// Verifies SR-T1.
TEST(Debouncer, TakesAChangeAfter20msHoweverTheContactChatters) {
    Debouncer debouncer;
    EXPECT_EQ(debouncer.step(at_ms(0), green), green);
    for (int ms = 100; ms < 120; ++ms) {
        EXPECT_EQ(debouncer.step(at_ms(ms), ms % 2 == 0 ? 0 : green), green);
        EXPECT_TRUE(debouncer.settles_at() == at_ms(120));
    }
    EXPECT_EQ(debouncer.step(at_ms(120), 0), 0);
}

// Verifies SR-T1.
TEST(Debouncer, IsNotFooledByAContactThatClosesJustWhenItLooks) {
    Debouncer debouncer;
    debouncer.step(at_ms(0), green);
    debouncer.step(at_ms(100), 0);
    EXPECT_EQ(debouncer.step(at_ms(120), green), green);
    EXPECT_EQ(debouncer.step(at_ms(121), 0), 0);
}

// Verifies SR-T6.
TEST(Debouncer, IgnoresAGlitchShorterThanTheBounce) {
    Debouncer debouncer;
    for (int ms = 0; ms < 1000; ++ms) {
        ASSERT_EQ(debouncer.step(at_ms(ms), ms % 100 > 80 ? 0 : green), green);
    }
}

// Verifies SR-T6.
TEST(Debouncer, GivesAChangeItsWholeBounceTimeJustAfterAFlash) {
    Debouncer debouncer;
    debouncer.step(at_ms(0), red, white);
    debouncer.step(at_ms(100), red | white, white);
    debouncer.step(at_ms(115), white, white);
    EXPECT_EQ(debouncer.step(at_ms(120), red | green, white), red);
    EXPECT_EQ(debouncer.step(at_ms(135), green, white), green);
}

// Verifies SR-T4.
TEST(PointDetector, GivesAnEndPositionOnlyForOneContactAlone) {
    using enum PointPosition;
    const std::array expected{no_end_position, left,    right,   no_end_position,
                              trailed,         trailed, trailed, trailed};
    for (Pattern closed = 0; closed < expected.size(); ++closed) {
        PointDetector detector;
        detector.step(at_ms(0), closed);
        EXPECT_EQ(detector.step(at_ms(200), closed), expected.at(closed));
    }
}

// Verifies SR-T4.
TEST(PointDetector, LosesAnEndPositionAtOnceAndGainsOneSlowly) {
    PointDetector detector;
    detector.step(at_ms(0), PointDetector::left);
    EXPECT_EQ(detector.step(at_ms(1000), PointDetector::left), PointPosition::left);
    EXPECT_EQ(detector.step(at_ms(1001), PointDetector::right), PointPosition::no_end_position);
    EXPECT_EQ(detector.step(at_ms(1200), PointDetector::right), PointPosition::no_end_position);
    EXPECT_EQ(detector.step(at_ms(1201), PointDetector::right), PointPosition::right);
    EXPECT_EQ(detector.step(at_ms(1202), PointDetector::trailed), PointPosition::trailed);
}

}  // namespace
}  // namespace railward::trackside
