#include "locomotive/train/train_file.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/base/error.hpp"
#include "tests/support/places.hpp"

namespace railward {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr std::string_view ptr = R"({"name": "Test", "length_m": 550, "max_speed_kmh": 100, "epv_delay_s": 7,
    "brakes": {"model": "ptr", "kind": "freight", "locomotive_t": 116.5, "wagons_t": 3000, "axles": 156,
               "axle_load_t": 20, "braking_ratio": 0.33, "shoes": "cast_iron"}})";
constexpr std::string_view lambda = R"({"length_m": 700, "max_speed_kmh": 100, "epv_delay_s": 7,
    "brakes": {"model": "etcs_lambda", "lambda_pct": 100, "position": "freight_G"}})";
constexpr std::string_view gamma = R"({"length_m": 110, "max_speed_kmh": 250, "epv_delay_s": 0,
    "brakes": {"model": "etcs_gamma", "emergency_mps2": 1.1, "service_mps2": 0.8, "emergency_build_up_s": 2.5,
               "service_build_up_s": 3.5, "kdry": 0.9, "kwet": 0.85}})";

std::string with(std::string_view file, std::string_view old, std::string_view changed) {
    return std::string{file}.replace(file.find(old), old.size(), changed);
}

TrainData read(std::string_view text) {
    return read_train(json::Field::parse(text, "train.json"));
}

TrainData written_and_read(std::string_view text) {
    return read(to_json(read(text)).compact());
}

void expect_refused(const std::string& text, const std::string& message) {
    EXPECT_THAT([&] { read(text); }, ThrowsMessage<InputError>(HasSubstr("train.json: " + message)));
}

TEST(TrainFile, ReadsTheM62) {
    const TrainData train = read_train_file(test::source_file("examples/trains/m62-3000t.json"));
    EXPECT_EQ(train.name, "M62 with 3000 t");
    EXPECT_EQ(train.length, 550_m);
    EXPECT_EQ(train.max_speed, 100_kmh);
    EXPECT_EQ(train.epv_delay, 7_s);
    EXPECT_FALSE(train.service_brake_command);
    EXPECT_FALSE(train.traction_cut_off);
    const auto& brakes = std::get<PtrBrakes>(train.brakes);
    EXPECT_EQ(brakes.locomotive.value, 116.5);
    EXPECT_EQ(brakes.wagons.value, 3000);
    EXPECT_EQ(brakes.axles, 156);
    EXPECT_EQ(brakes.axle_load.value, 20);
    EXPECT_EQ(brakes.braking_ratio, 0.33);
    EXPECT_EQ(brakes.preparation, std::nullopt);
}

TEST(TrainFile, ReadsEveryExampleAndWhatItWritesOfIt) {
    int count = 0;
    for (const auto& file : std::filesystem::directory_iterator{test::source_file("examples/trains")}) {
        const std::string written = to_json(read_train_file(file)).compact();
        EXPECT_EQ(to_json(read(written)).compact(), written) << file;
        ++count;
    }
    EXPECT_GE(count, 5);
}

TEST(TrainFile, KeepsEveryPtrSetting) {
    const std::string text = with(ptr, R"("cast_iron"})", R"("composite", "preparation_s": 9,
        "preparation_gradient_s": 14, "service_share": 0.7}, "version": 1, "service_brake_command": true,
        "traction_cut_off": true, "traction_cut_off_s": 1.5)");
    const TrainData train = written_and_read(with(text, "freight", "passenger_ep"));
    EXPECT_TRUE(train.service_brake_command);
    EXPECT_TRUE(train.traction_cut_off);
    EXPECT_EQ(train.traction_cut_off_time, 1.5_s);
    const auto& brakes = std::get<PtrBrakes>(train.brakes);
    EXPECT_EQ(brakes.kind, PtrKind::passenger_ep);
    EXPECT_EQ(brakes.shoes, Shoes::composite);
    EXPECT_EQ(brakes.preparation, 9_s);
    EXPECT_EQ(brakes.preparation_gradient, 14_s);
    EXPECT_EQ(brakes.service_share, 0.7);
}

TEST(TrainFile, GivesALambdaTrainTheDefaultFactors) {
    const auto brakes = std::get<LambdaBrakes>(
        written_and_read(with(lambda, R"("freight_G")", R"("freight_P", "rotating_mass_pct": 6)")).brakes);
    EXPECT_EQ(brakes.lambda_pct, 100);
    EXPECT_EQ(brakes.position, BrakePosition::freight_p);
    EXPECT_EQ(brakes.kv, 0.7);
    EXPECT_EQ(brakes.kr, 0.9);
    EXPECT_EQ(brakes.kt, 1.1);
    EXPECT_EQ(brakes.rotating_mass_pct, 6);
}

// Verifies SR-B8.
TEST(TrainFile, KeepsEveryGammaSettingApart) {
    const auto brakes = std::get<GammaBrakes>(
        written_and_read(with(gamma, "0.85", R"(0.85, "available_adhesion": 0.5, "rotating_mass_pct": 8)"))
            .brakes);
    EXPECT_EQ(brakes.emergency, 1.1_mps2);
    EXPECT_EQ(brakes.service, 0.8_mps2);
    EXPECT_EQ(brakes.emergency_build_up, 2.5_s);
    EXPECT_EQ(brakes.service_build_up, 3.5_s);
    EXPECT_EQ(brakes.kdry, 0.9);
    EXPECT_EQ(brakes.kwet, 0.85);
    EXPECT_EQ(brakes.available_adhesion, 0.5);
    EXPECT_EQ(brakes.rotating_mass_pct, 8);
}

TEST(TrainFile, NeedsNoAxleLoadForALightEngine) {
    const std::string light = with(ptr, "3000", "0");
    EXPECT_EQ(std::get<PtrBrakes>(read(with(light, R"("axle_load_t": 20,)", "")).brakes).wagons.value, 0);
    EXPECT_EQ(std::get<PtrBrakes>(read(with(light, ": 20,", ": 0,")).brakes).axle_load.value, 0);
}

// Verifies SR-B1.
TEST(TrainFile, RefusesImpossibleDataByTheFieldsName) {
    expect_refused(with(ptr, "550", "0"), "length_m is 0");
    expect_refused(with(ptr, ": 7", ": -1"), "epv_delay_s is -1");
    expect_refused(with(ptr, "116.5", "0"), "brakes.locomotive_t is 0");
    expect_refused(with(ptr, "3000", "-5"), "brakes.wagons_t is -5");
    expect_refused(with(ptr, "156", "6"), "brakes.axles is 6, which puts 519.4 t on each");
    expect_refused(with(ptr, "156", "156.5"), "brakes.axles is 156.5");
    expect_refused(with(ptr, ": 20,", ": 0,"), "brakes.axle_load_t is 0");
    expect_refused(with(ptr, "0.33", "33"), "brakes.braking_ratio is 33");
    expect_refused(with(ptr, "cast_iron", "wood"), "brakes.shoes is \"wood\"");
    expect_refused(with(ptr, "Test", "a\\nb"), "name must be one line");
    expect_refused(with(ptr, "Test", std::string(201, 'x')), "name must be one line");
    expect_refused(with(gamma, "1.1", "0"), "brakes.emergency_mps2 is 0");
    expect_refused(with(gamma, "0.85", "1.2"), "brakes.kwet is 1.2");
}

// Verifies SR-B1.
TEST(TrainFile, RefusesDataOutsideItsModel) {
    expect_refused(with(lambda, "pct\": 100", "pct\": 29"), "brakes.lambda_pct is 29");
    expect_refused(with(lambda, "pct\": 100", "pct\": 251"), "brakes.lambda_pct is 251");
    expect_refused(with(lambda, "kmh\": 100", "kmh\": 201"), "max_speed_kmh is 201");
    expect_refused(with(ptr, "kmh\": 100", "kmh\": 201"), "max_speed_kmh is 201");
    expect_refused(with(lambda, "700", "1501"), "length_m is 1501");
    expect_refused(with(with(lambda, "700", "901"), "freight_G", "passenger_P"), "length_m is 901");
    EXPECT_EQ(read(with(lambda, "700", "1500")).length, 1500_m);
}

// Verifies SR-B1.
TEST(TrainFile, GuessesNothing) {
    expect_refused(with(ptr, R"("epv_delay_s": 7,)", ""), "epv_delay_s is missing");
    expect_refused(with(gamma, R"("kdry": 0.9,)", ""), "brakes.kdry is missing");
    expect_refused(with(ptr, "braking_ratio", "breaking_ratio"), "brakes.breaking_ratio is not a known key");
    expect_refused(with(ptr, "\"ptr\"", "\"uic\""), "brakes.model is \"uic\"");
    expect_refused(with(ptr, "{", R"({"version": 2, "new": 1,)"), "version is 2");
}

}  // namespace
}  // namespace railward
