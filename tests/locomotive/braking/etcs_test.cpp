#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <map>
#include <sstream>

#include "common/json/field.hpp"
#include "locomotive/braking/ceiling.hpp"
#include "locomotive/braking/limits.hpp"
#include "tests/locomotive/braking/trains.hpp"
#include "tests/support/places.hpp"

namespace railward::braking::test {
namespace {

using railward::test::real_data;

EtcsLimits limits(const TrainData& train, const GradientProfile& track, Goal goal, Motion motion) {
    return etcs_limits(etcs_model(train), train, track.under_train(train.length), goal, motion);
}

std::array<double, 6> in_order(const EtcsLimits& found) {
    return {found.ebd.si(),     found.ebi.si(),       found.sbi.si(),
            found.warning.si(), found.permitted.si(), found.indication.si()};
}

TrainData reference_train(const json::Field& given) {
    TrainData train{.length = Metres{given["train_length_m"].number()},
                    .max_speed = from_kmh(given["v_train_max_kmh"].number()),
                    .service_brake_command = given["service_brake_command"].flag(),
                    .traction_cut_off = given["traction_cut_off_interface"].flag(),
                    .traction_cut_off_time = Seconds{given["t_traction_cut_off_s"].number()}};
    const auto rotating = given.find("m_rotating_nom_pct");
    const auto rotating_pct = rotating ? std::optional{rotating->number()} : std::nullopt;
    if (given["model"].text() == "lambda") {
        train.brakes =
            LambdaBrakes{given["lambda_pct"].number(), given["brake_position"].choice<BrakePosition>(),
                         given["kv_int"].number(),     given["kr_int"].number(),
                         given["kt_int"].number(),     rotating_pct};
    } else {
        train.brakes = GammaBrakes{Acceleration{given["a_brake_emergency"].number()},
                                   Acceleration{given["a_brake_service"].number()},
                                   Seconds{given["t_brake_emergency_s"].number()},
                                   Seconds{given["t_brake_service_s"].number()},
                                   given["kdry"].number(),
                                   given["kwet"].number(),
                                   given["m_nvavadh"].number(),
                                   rotating_pct};
    }
    return train;
}

EtcsLimits reference_limits(const json::Field& given, Speed speed) {
    GradientProfile track;
    for (const json::Field& change : given["gradient_permil"].items()) {
        track.add(Metres{change.items()[0].number()}, {change.items()[1].number()});
    }
    const Goal goal{Metres{given["target"]["location_m"].number()},
                    from_kmh(given["target"]["speed_kmh"].number())};
    return limits(reference_train(given), track, goal, {speed});
}

// Verifies SR-B3.
TEST(Etcs, MatchesTheDistancesOfTheEraTool) {
    SKIP_WITHOUT_REAL_DATA();
    const json::Field cases = json::Field::read(real_data("braking/etcs_cases.json"))["cases"];
    const std::map<std::string, std::size_t> places{{"EBD", 0}, {"EBI", 1}, {"SBI2", 2},
                                                    {"W", 3},   {"P", 4},   {"I", 5}};
    std::ifstream file{real_data("braking/etcs_distances.csv")};
    std::string row;
    std::getline(file, row);
    int count = 0;
    double worst = 0;
    for (; std::getline(file, row); ++count) {
        std::ranges::replace(row, ',', ' ');
        std::string name;
        std::string limit;
        double kmh = 0;
        double expected = 0;
        std::istringstream{row} >> name >> limit >> kmh >> expected;
        const double found = in_order(reference_limits(cases[name], from_kmh(kmh))).at(places.at(limit));
        EXPECT_NEAR(found, expected, 0.25) << row;
        worst = std::max(worst, std::abs(found - expected));
    }
    EXPECT_EQ(count, 2222);
    RecordProperty("worst_difference_m", std::to_string(worst));
}

// Where that data is silent, the expected distances come from a separate program that takes the formulas of
// SUBSET-026 and integrates the curve in steps of 2 cm.
void expect_limits(const EtcsLimits& found, const std::array<double, 6>& expected) {
    for (std::size_t i = 0; i < expected.size(); ++i) {
        EXPECT_NEAR(in_order(found).at(i), expected.at(i), 0.03) << "limit " << i;
    }
}

TrainData gamma(Metres length = 200_m, Seconds traction_cut_off_time = 0_s) {
    return {"",
            length,
            160_kmh,
            7_s,
            GammaBrakes{1_mps2, 0.8_mps2, 2.5_s, 2.5_s, 0.9, 0.9},
            false,
            false,
            traction_cut_off_time};
}

TrainData lambda(double percent, BrakePosition position, Metres length, bool service_brake_command = true) {
    return {"", length, 200_kmh, 7_s, LambdaBrakes{percent, position}, service_brake_command};
}

constexpr Goal stop{5000_m};

// Verifies SR-B3, SR-B4.
TEST(Etcs, FollowsSteepAndChangingGradients) {
    expect_limits(limits(gamma(), uniform(-30_permil), stop, {120_kmh}),
                  {1065.36, 1382.03, 1382.03, 1448.70, 1515.36, 1682.03});
    expect_limits(limits(gamma(), uniform(25_permil), stop, {120_kmh}),
                  {542.93, 859.59, 859.59, 926.26, 992.93, 1159.59});
    expect_limits(limits(gamma(), hills(), stop, {160_kmh}),
                  {1278.76, 1700.98, 1700.98, 1789.87, 1878.76, 2100.98});
}

// Verifies SR-B3.
TEST(Etcs, AimsAboveASpeedLimitByItsMargin) {
    expect_limits(limits(gamma(), {}, {5000_m, 130_kmh}, {160_kmh}),
                  {299.07, 721.29, 721.29, 810.18, 899.07, 1121.29});
    expect_limits(limits(gamma(5_m), hills(), {5000_m, 80_kmh}, {82_kmh}),
                  {-58.33, 158.06, 158.06, 203.62, 249.17, 363.06});
    expect_limits(limits(gamma(200_m, 3_s), {}, {5000_m, 80_kmh}, {70_kmh, 0_kmh, 0.2_mps2}),
                  {-131.28, 192.21, 192.21, 231.10, 269.99, 367.21});
}

// Verifies SR-B3.
TEST(Etcs, AllowsForSpeedErrorAndAccelerationButNotForDeceleration) {
    expect_limits(limits(gamma(200_m, 3_s), {}, stop, {100_kmh, 3_kmh, 0.6_mps2}),
                  {476.30, 967.33, 967.33, 1022.89, 1078.44, 1217.33});
    expect_limits(limits(gamma(200_m, 3_s), {}, stop, {100_kmh, 0_kmh, -0.5_mps2}),
                  {476.30, 740.19, 740.19, 795.74, 851.30, 990.19});
}

// Verifies SR-B3.
TEST(Etcs, CountsTractionUntilItIsCutOff) {
    expect_limits(limits(gamma(200_m, 12_s), {}, stop, {100_kmh, 0_kmh, 0.3_mps2}),
                  {476.30, 962.69, 962.69, 1018.25, 1073.80, 1212.69});
    TrainData wired = gamma(200_m, 6_s);
    wired.traction_cut_off = true;
    wired.service_brake_command = true;
    expect_limits(limits(wired, {}, stop, {100_kmh, 0_kmh, 0.3_mps2}),
                  {476.30, 856.48, 925.92, 981.48, 1037.03, 1175.92});
    // Above 0.4 m/s² it matters that traction lasts 6 - 2 - 2.5 s: 0.8 * 1.5 + 0.4 * 8 m/s are gained.
    const double v = 100 / 3.6;
    EXPECT_NEAR(limits(wired, {}, stop, {100_kmh, 0_kmh, 0.8_mps2}).ebi.si(),
                (v + 4.4) * (v + 4.4) / 1.62 + (v + 0.6) * 1.5 + (v + 2.8) * 8, 1e-6);
}

// Verifies SR-B3.
TEST(Etcs, ConvertsLongAndShortLambdaTrains) {
    using enum BrakePosition;
    expect_limits(limits(lambda(65, freight_g, 1200_m), hills(), {5000_m, 40_kmh}, {110_kmh}),
                  {1770.56, 2885.87, 4312.86, 4373.97, 4435.08, 5576.68});
    expect_limits(limits(lambda(40, freight_p, 1500_m, false), uniform(-5_permil), stop, {125_kmh}),
                  {3607.80, 5010.05, 5010.05, 5079.50, 5148.94, 6698.94});
    expect_limits(limits(lambda(150, passenger_p, 150_m), {}, {5000_m, 120_kmh}, {200_kmh}),
                  {1552.09, 2309.11, 2674.11, 2785.22, 2896.33, 3188.33});
    expect_limits(limits(lambda(80, freight_g, 200_m), {}, stop, {80_kmh}),
                  {579.77, 1033.55, 1346.44, 1390.88, 1435.33, 1685.64});
    expect_limits(limits(lambda(80, freight_p, 200_m), {}, stop, {80_kmh}),
                  {579.77, 858.04, 1047.82, 1092.26, 1136.71, 1288.53});
}

// Verifies SR-B8.
TEST(Etcs, KeepsTheBuildUpTimesApartAndAddsTheEpvDelayToTheEmergencyOne) {
    const TrainData train{"", 100_m, 160_kmh, 7_s, plain_brakes, true};
    const EtcsLimits found = limits(train, {}, stop, {20_mps});
    EXPECT_DOUBLE_EQ((found.ebi - found.ebd).si(), 20 * (2 + 7));
    EXPECT_DOUBLE_EQ((found.sbi - found.ebi).si(), 20 * 3);
    EXPECT_EQ(make_model(train)->build_up(20_mps, {}, 10_mps), 2_s);
    EXPECT_EQ(make_model(train)->service_build_up(), 3_s);
}

// Verifies SR-B5.
TEST(Etcs, ReportsATrainThatCannotStop) {
    for (const double distance : in_order(limits(gamma(), uniform(-90_permil), stop, {40_kmh}))) {
        EXPECT_EQ(Metres{distance}, Metres::infinite());
    }
}

TEST(Etcs, WeightsWetRailsByTheAvailableAdhesion) {
    const EtcsModel model{GammaBrakes{2_mps2, 1.5_mps2, 1_s, 1_s, 0.9, 0.6, 0.25}};
    EXPECT_DOUBLE_EQ(model.safety_factor(), 0.63);
    EXPECT_DOUBLE_EQ(model.bands().front().brakes.si(), 1.26);
    EXPECT_DOUBLE_EQ(model.service_share(), 0.75);
}

TEST(Etcs, TakesADeclaredRotatingMassUphillAndDownhill) {
    const EtcsModel model{{100, BrakePosition::freight_p, 1, 1, 1, 9.0}, 400_m, 100_kmh};
    EXPECT_DOUBLE_EQ(model.slope(10_permil).si(), 0.09);
    EXPECT_DOUBLE_EQ(model.slope(-10_permil).si(), -0.09);
}

TEST(Etcs, CapsTheServiceBrakeAt135Percent) {
    const auto share = [](double percent, Speed top) {
        return EtcsModel{{percent, BrakePosition::passenger_p}, 200_m, top}.service_share();
    };
    EXPECT_EQ(share(120, 200_kmh), 1);
    EXPECT_NEAR(share(200, 120_kmh), 1.0885 / 1.576, 1e-9);
    EXPECT_NEAR(share(200, 200_kmh), 0.796845 / 1.576, 1e-9);
}

TEST(Ceiling, MarginsGrowInsideTheirRangesOnly) {
    struct Row {
        double limit, warning, service, emergency;
    };
    for (const Row& row : {Row{0, 4, 5.5, 7.5}, Row{110, 4, 5.5, 7.5}, Row{125, 4.5, 6.175, 8.625},
                           Row{160, 5, 7.75, 11.25}, Row{300, 5, 10, 15}}) {
        EXPECT_NEAR(to_kmh(warning_margin(from_kmh(row.limit))), row.warning, 1e-9);
        EXPECT_NEAR(to_kmh(service_margin(from_kmh(row.limit))), row.service, 1e-9);
        EXPECT_NEAR(to_kmh(emergency_margin(from_kmh(row.limit))), row.emergency, 1e-9);
    }
    EXPECT_NEAR(to_kmh(under_reading(10_kmh)), 2, 1e-9);
    EXPECT_NEAR(to_kmh(under_reading(265_kmh)), 7, 1e-9);
}

}  // namespace
}  // namespace railward::braking::test
