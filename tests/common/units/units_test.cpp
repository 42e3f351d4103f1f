#include <gtest/gtest.h>

#include "common/units/instant.hpp"
#include "common/units/interval.hpp"

namespace railward {
namespace {

template <class A, class B>
concept CanAdd = requires(A a, B b) { a + b; };

static_assert(CanAdd<Metres, Metres> && !CanAdd<Metres, Seconds> && !CanAdd<Metres, double>);
static_assert(!std::is_convertible_v<double, Speed> && !std::is_convertible_v<Speed, double>);

TEST(Quantity, GivesTheStoppingDistanceInMetres) {
    const Metres distance = 72_kmh * 72_kmh / (2 * 0.5_mps2);
    EXPECT_DOUBLE_EQ(distance.si(), 400);
    EXPECT_DOUBLE_EQ(to_kmh(square_root(2 * 0.5_mps2 * distance)), 72);
    EXPECT_DOUBLE_EQ(distance / 100_m, 4);
}

TEST(Quantity, ComparesAsItsNumberDoes) {
    const Metres unknown{std::nan("")};
    EXPECT_TRUE(-1_m < 1_m && 1_m <= 1_m && Metres::infinite() > 1e300_m);
    EXPECT_FALSE(unknown < 1_m || unknown >= 1_m || is_finite(unknown) || is_finite(Metres::infinite()));
    EXPECT_EQ(magnitude(-3_m), 3_m);
}

TEST(Interval, IncludesBothEnds) {
    constexpr Stretch stretch{10_m, 30_m};
    EXPECT_EQ(stretch.width(), 20_m);
    EXPECT_TRUE(stretch.contains(10_m) && stretch.contains(30_m) && stretch.overlaps({30_m, 40_m}));
    EXPECT_FALSE(stretch.contains(30.001_m) || stretch.overlaps({0_m, 9.999_m}));
}

TEST(Instant, DoesNotDriftOverADayOfCycles) {
    Instant now;
    for (int cycle = 0; cycle < 864'000; ++cycle) {
        now = now + 0.1_s;
    }
    EXPECT_EQ(now - Instant{}, 86400_s);
    EXPECT_EQ((Instant{} - 0.0000016_s).microseconds, -2);
}

}  // namespace
}  // namespace railward
