#include <gmock/gmock.h>

#include "common/json/field.hpp"
#include "locomotive/cab/cab_server.hpp"
#include "tests/locomotive/cab/stand/scene.hpp"
#include "tests/support/page_client.hpp"

namespace railward::cab {
namespace {

using json::Field;
using supervision::Request;
using test::read_scene;
using test::Scene;
using test::station_line;
using testing::HasSubstr;

constexpr std::string_view acknowledge = R"({"version": 1, "request": "acknowledge"})";
constexpr std::string_view standing = R"({"speed": 0, "requests": ["acknowledge", "confirm_train_data"]})";

std::string entering(double lambda_pct) {
    return fmt::format(R"({{"request": "confirm_train_data", "train": {{
        "name": "Local", "length_m": 120, "max_speed_kmh": 120, "epv_delay_s": 0,
        "service_brake_command": true, "traction_cut_off": true, "traction_cut_off_s": 9,
        "brakes": {{"model": "etcs_lambda", "lambda_pct": {}, "position": "passenger_P"}}}}}})",
                       lambda_pct);
}

Field encoded(const Scene& scene) {
    return Field::parse(encode(scene.view(), station_line(), Instant{12'345'678}), "the view");
}

Refusal refusal_of(std::string_view message) {
    try {
        read_driver_input(message);
    } catch (const InputError& error) {
        return refusal_for(error);
    }
    return {std::nullopt, "accepted"};
}

TEST(CabView, GivesSpeedsInKmhAndDistancesInMetres) {
    Scene scene = read_scene(R"({"alert": "warning", "countdown": 7.26, "weak_brakes": 0.784,
        "signal": {"id": "N", "m": 412.5, "aspect": "caution", "kmh": 40},
        "target": {"cause": "signal_speed", "signal": "N", "m": 400, "kmh": 40},
        "points": [{"m": 500, "position": "right", "facing": false}]})");
    scene.estimate.motion.speed = 10_mps;
    scene.status.permitted = 15_mps;
    const Field view = encoded(scene);
    EXPECT_EQ(view["version"].number(), 1);
    EXPECT_EQ(view["sent_ms"].number(), 12'345);
    EXPECT_EQ(view["speed_kmh"].number(), 36);
    EXPECT_EQ(view["permitted_kmh"].number(), 54);
    EXPECT_EQ(view["countdown_s"].number(), 7.3);
    EXPECT_EQ(view["weak_brakes_pct"].number(), 78);
    EXPECT_EQ(view["signal"]["distance_m"].number(), 412.5);
    EXPECT_EQ(view["signal"]["speed_kmh"].number(), 40);
    EXPECT_EQ(view["target"]["name"].text(), "N");
    EXPECT_EQ(view["points"].items().at(0)["position"].text(), "right");
    EXPECT_EQ(view["train"]["brakes"]["axles"].number(), 156);
}

TEST(CabView, OfAUnitThatKnowsNothingClaimsNothing) {
    Scene scene;
    scene.status.permitted = Speed::infinite();
    const Field view = encoded(scene);
    for (const char* key : {"speed_kmh", "permitted_kmh", "signal", "target", "reason", "countdown_s"}) {
        EXPECT_FALSE(view.find(key)) << key;
    }
    EXPECT_EQ(view["brake"].text(), "emergency");
    EXPECT_EQ(view["position"].text(), "unknown");
}

// Verifies SR-C3.
TEST(CabView, HoldsNoAspectOrPositionThatIsNotFreshlyReported) {
    for (const auto reporting : {supervision::Reporting::expired, supervision::Reporting::unsupervised}) {
        Scene scene = read_scene(R"({"signal": {"id": "17", "m": 9, "aspect": "clear", "kmh": 80},
                                     "points": [{"m": 20, "position": "left"}]})");
        scene.status.next_signal->reporting = reporting;
        scene.status.next_points[0].reporting = reporting;
        const Field view = encoded(scene);
        EXPECT_EQ(view["signal"]["name"].text(), "17");
        EXPECT_FALSE(view["signal"].find("aspect"));
        EXPECT_FALSE(view["signal"].find("speed_kmh"));
        EXPECT_FALSE(view["points"].items().at(0).find("position"));
    }
}

TEST(CabView, TakesTheBrakeStateFromTheCoils) {
    const auto brake = [](std::string_view scene) { return encoded(read_scene(scene))["brake"].text(); };
    EXPECT_EQ(brake(R"({"alert": "emergency_brake", "shadow": true})"), "released");
    EXPECT_EQ(brake(R"({"cut_traction": true})"), "traction_cut");
    EXPECT_EQ(brake(R"({"cut_traction": true, "service_brake": true})"), "service");
    EXPECT_EQ(brake(R"({"service_brake": true, "hold_epv": false})"), "emergency");
}

TEST(CabInput, IsARequestWithTrainDataOrWithout) {
    EXPECT_EQ(read_driver_input(R"({"request": "pass_stop"})").request, Request::pass_stop);
    EXPECT_FALSE(read_driver_input(R"({"request": "confirm_train_data"})").train);
    EXPECT_EQ(read_driver_input(entering(110)).train.value().length, 120_m);
}

TEST(CabInput, IsRefusedWhenFaulty) {
    EXPECT_THAT(refusal_of("").problem, HasSubstr("not valid JSON"));
    EXPECT_THAT(refusal_of("[]").problem, HasSubstr("must be an object"));
    EXPECT_THAT(refusal_of("{}").problem, HasSubstr("request is missing"));
    EXPECT_THAT(refusal_of(R"({"request": "release"})").problem, HasSubstr("must be acknowledge"));
    EXPECT_THAT(refusal_of(R"({"version": 2, "request": "acknowledge"})").problem, HasSubstr("version is 2"));
    EXPECT_THAT(refusal_of(R"({"request": "acknowledge", "trian": {}})").problem,
                HasSubstr("did you mean train"));
    EXPECT_THAT(refusal_of(R"({"request": "acknowledge", "train": {}})").problem,
                HasSubstr("goes only with"));
    EXPECT_FALSE(refusal_of("{}").field);
}

// Verifies SR-C5.
TEST(CabInput, WithImpossibleTrainDataIsRefusedByField) {
    const Refusal refusal = refusal_of(entering(999));
    EXPECT_EQ(refusal.field, "train.brakes.lambda_pct");
    EXPECT_EQ(refusal.problem, "is 999, but must be from 30 to 250");
}

class Cab : public testing::Test {
protected:
    Cab() { page.open_socket(); }

    void show(std::string_view scene) { server.show(read_scene(scene).view()); }

    /// What the unit has against the message, or "taken".
    std::string ask(std::string_view message) {
        page.send(message);
        while (true) {
            const Field reply = Field::parse(page.receive().value(), "the reply");
            if (reply["type"].text() == "answer") {
                return reply.find("refusal") ? reply["refusal"]["problem"].text() : "taken";
            }
        }
    }

    CabServer server{{.patience = 60_s}, station_line()};
    test::PageClient page{server.port()};
};

TEST_F(Cab, SendsEachViewToThePage) {
    ask(acknowledge);
    show(R"({"speed": 42})");
    EXPECT_EQ(Field::parse(page.receive().value(), "the view")["speed_kmh"].number(), 42);
}

TEST_F(Cab, HandsOverInputsInOrderAndOnce) {
    show(standing);
    EXPECT_EQ(ask(R"({"request": "confirm_train_data"})"), "taken");
    EXPECT_THAT(ask("nonsense"), HasSubstr("not valid JSON"));
    EXPECT_EQ(ask(acknowledge), "taken");
    EXPECT_EQ(server.take().value().request, Request::confirm_train_data);
    EXPECT_EQ(server.take().value().request, Request::acknowledge);
    EXPECT_FALSE(server.take());
}

// Verifies SR-C4.
TEST_F(Cab, RefusesARequestThatIsNotOpen) {
    EXPECT_EQ(ask(acknowledge), "That is not possible now.");
    show(standing);
    EXPECT_EQ(ask(R"({"request": "pass_stop"})"), "That is not possible now.");
    EXPECT_FALSE(server.take());
}

// Verifies SR-C4.
TEST_F(Cab, ForgetsARequestThatClosesBeforeItIsTaken) {
    show(standing);
    EXPECT_EQ(ask(acknowledge), "taken");
    show("{}");
    show(standing);
    EXPECT_FALSE(server.take());
}

// Verifies SR-C5.
TEST_F(Cab, TakesNoTrainDataOnTheMoveEvenIfSupervisionWould) {
    show(R"({"speed": 1, "requests": ["confirm_train_data"]})");
    EXPECT_EQ(ask(entering(110)), "That is not possible now.");
    EXPECT_FALSE(server.take());
}

// Verifies SR-C5.
TEST_F(Cab, KeepsTheLocomotivesEquipmentWhateverIsEntered) {
    show(standing);
    EXPECT_EQ(ask(entering(110)), "taken");
    const TrainData train = server.take().value().train.value();
    EXPECT_EQ(train.length, 120_m);
    EXPECT_EQ(train.epv_delay, 7_s);
    EXPECT_EQ(train.traction_cut_off_time, 0_s);
    EXPECT_FALSE(train.service_brake_command);
    EXPECT_FALSE(train.traction_cut_off);
}

// Verifies SR-C2.
TEST_F(Cab, QueuesOnlyAFewInputs) {
    show(standing);
    for (int i = 0; i < 8; ++i) {
        EXPECT_EQ(ask(acknowledge), "taken");
    }
    EXPECT_THAT(ask(acknowledge), HasSubstr("busy"));
    EXPECT_TRUE(server.take());
    EXPECT_EQ(ask(acknowledge), "taken");
}

}  // namespace
}  // namespace railward::cab
