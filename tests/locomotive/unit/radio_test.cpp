#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "common/telegram/sender.hpp"
#include "locomotive/sensors/nmea_reader.hpp"
#include "locomotive/sensors/step_filter.hpp"
#include "locomotive/unit/locomotive_unit.hpp"
#include "tests/support/rig/rig.hpp"
#include "tools/simulator/sensors/sensors.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward::locomotive {
namespace {

namespace rig = test::rig;
using supervision::Alert;

constexpr Seconds cycle = 0.1_s;
constexpr Seconds lte_limit = 3_s;
constexpr Seconds gsm_r_limit = 8_s;

/// The unit's logic at 35 km/h towards signal N, and the signal box at the other end of a radio.
class Journey {
public:
    explicit Journey(Seconds age_limit, std::optional<position::WheelSensor> wheel = position::WheelSensor{})
        : settings_{"other", rig::round_train(), {.wheel = wheel}, rig::RigPlan{}.settings, age_limit} {}

    void step() {
        now = now + cycle;
        antenna += speed * cycle;
        if (box.due(now) && !is_silent) {
            down_.emplace_back(now + delay, box.send(now, shown));
        }
        for (; !up_.empty() && up_.front().first <= now; up_.pop_front()) {
            if (auto answer = box.answer(now, up_.front().second)) {
                down_.emplace_back(now + delay, std::move(*answer));
            }
        }
        for (; !down_.empty() && down_.front().first <= now; down_.pop_front()) {
            unit.receive(now, down_.front().second);
        }
        auto readings = sensors_.read({now, line.where({rig::approach, antenna}), antenna, speed});
        if (readings.fix) {
            readings.fix->time_of_day =
                Seconds{std::fmod((readings.fix->time_of_day + gnss_step).si() + 86'400, 86'400)};
        }
        const supervision::CabContacts cab{.reverser = supervision::Reverser::forward,
                                           .epv_held = status.coils.hold_epv || !has_stepped_};
        status = unit.step(now, {gnss_clock_.mend(readings.fix), readings.wheel, cab});
        has_stepped_ = true;
        for (Bytes& message : unit.transmit(now)) {
            up_.emplace_back(now + delay, std::move(message));
        }
    }

    /// For how much of that time the signal had a fresh report.
    Seconds fresh_in(Seconds time) {
        int cycles = 0;
        for (const Instant end = now + time; now < end;) {
            step();
            cycles += is_fresh() ? 1 : 0;
        }
        return cycle * cycles;
    }

    void until_age(Seconds age) {
        while (unit.report_age(rig::box).value() < age) {
            step();
        }
    }

    /// What was on its way is lost.
    void move_to(Seconds its_delay, Seconds age_limit) {
        up_.clear();
        down_.clear();
        delay = its_delay;
        unit.reconnected();
        unit.change_age_limit(now, age_limit);
    }

    bool is_fresh() const {
        return status.next_signal && status.next_signal->reporting == supervision::Reporting::fresh;
    }

    Bytes of_another_line(const char* from = "box") {
        return telegram::Sender{{from, telegram::Fingerprint{1}}, signatures_, 1_s}.send(now, shown);
    }

private:
    static LineData with_keys(LineData data) {
        for (Unit& unit : data.units) {
            unit.key = PublicKey{};
        }
        return data;
    }

    /// Takes the simulator's blank signatures, and no others.
    struct BlankOnly final : crypto::Verifier {
        bool verify(const PublicKey& /*key*/, ByteView /*message*/,
                    const crypto::Signature& signature) const override {
            return signature == crypto::Signature{};
        }
    };

    simulator::SkippedSignatures signatures_;
    BlankOnly verifier_;
    UnitSettings settings_;
    simulator::Sensors sensors_{{}, settings_.installation, simulator::Random{1}};
    sensors::StepFilter gnss_clock_;
    std::deque<std::pair<Instant, Bytes>> up_;
    std::deque<std::pair<Instant, Bytes>> down_;
    bool has_stepped_ = false;

public:
    const Line line{with_keys(rig::station())};
    const position::TrackMap map{line};
    LocomotiveUnit unit{map, settings_, {.signer = signatures_, .verifier = verifier_}};
    telegram::Sender box{{"box"}, signatures_, 2.5_s};
    TracksideState shown{std::vector<SignalState>(5, {Aspect::clear}),
                         {PointPosition::left, PointPosition::right}};
    bool is_silent = false;
    Seconds delay;
    Seconds gnss_step;
    Instant now;
    Metres antenna = 1100_m;
    Speed speed = 35_kmh;
    supervision::Status status;
};

// Verifies SR-N4.
TEST(AgeLimit, OfASlowerBearerKeepsWhatIsFreshAndRevivesNothing) {
    Journey in_time{lte_limit};
    in_time.fresh_in(20_s);
    in_time.is_silent = true;
    in_time.until_age(2.85_s);
    in_time.move_to(0.5_s, gsm_r_limit);
    EXPECT_NEAR(in_time.fresh_in(10_s).si(), 8 - 2.9, 0.15);

    Journey too_late{lte_limit};
    too_late.fresh_in(20_s);
    too_late.is_silent = true;
    too_late.until_age(3.05_s);
    too_late.move_to(0.5_s, gsm_r_limit);
    EXPECT_EQ(too_late.fresh_in(3_s), 0_s);
    too_late.is_silent = false;
    too_late.fresh_in(1_s);
    EXPECT_TRUE(too_late.is_fresh());
}

// Verifies SR-N4.
TEST(AgeLimit, OfAFasterBearerLetsNothingExpireThatIsStillHeard) {
    for (int phase = 0; phase < 25; ++phase) {
        Journey run{gsm_r_limit};
        run.delay = 1_s;
        run.fresh_in(20_s + cycle * phase);
        run.move_to(0_s, lte_limit);
        EXPECT_NEAR(run.fresh_in(10_s).si(), 10, 0.01) << phase;
    }
}

// Verifies SR-N4.
TEST(AgeLimit, OfAFasterBearerHoldsOnceItHasRunHoweverOftenTheLinkReconnects) {
    Journey run{gsm_r_limit};
    run.fresh_in(20_s);
    run.until_age(1_s);
    run.is_silent = true;
    Seconds fresh;
    for (int i = 0; i < 6; ++i) {
        run.move_to(0_s, lte_limit);
        fresh += run.fresh_in(1_s);
    }
    EXPECT_NEAR(fresh.si(), 3, 0.15);
}

// Verifies SR-N11.
TEST(LineMismatch, IsShownOnlyForAnAuthenticTelegramOfAUnitThatHasNoFreshReport) {
    Journey run{lte_limit};
    const auto is_shown_after = [&](const Bytes& message) {
        run.unit.receive(run.now, message);
        run.step();
        return run.status.line_mismatch;
    };
    run.fresh_in(20_s);
    EXPECT_FALSE(is_shown_after(run.of_another_line())) << "it may be an old one";
    run.fresh_in(3_s);

    run.is_silent = true;
    run.fresh_in(4_s);
    Bytes forged = run.of_another_line();
    forged.back() = 1;
    EXPECT_FALSE(is_shown_after(forged));
    EXPECT_TRUE(is_shown_after(run.of_another_line()));
    EXPECT_FALSE(run.is_fresh());
    run.fresh_in(21_s);
    EXPECT_FALSE(run.status.line_mismatch) << "the unit is merely silent now";

    EXPECT_TRUE(is_shown_after(run.of_another_line()));
    run.is_silent = false;
    run.step();
    EXPECT_FALSE(run.status.line_mismatch);
}

struct Braking {
    Metres warned_at;
    Metres braked_at;
    supervision::Cause cause{};
    int misplaced = 0;  ///< cycles in which the train was not where the unit held it to be
};

/// Signal N is at Stop. The receiver's time steps when the antenna is at `where`.
Braking braking_with(Seconds step, Metres where, std::optional<position::WheelSensor> wheel) {
    Journey run{gsm_r_limit, wheel};
    run.shown.signals[0] = {};
    run.fresh_in(20_s);
    Braking braking;
    const Metres ahead = position::Installation{}.antenna_from_cab_a;
    while (run.status.alert != Alert::emergency_brake && run.antenna < 4000_m) {
        run.gnss_step = run.antenna > where ? step : 0_s;
        run.step();
        braking.warned_at = run.status.alert == Alert::none ? run.antenna : braking.warned_at;
        const auto holds_the_train = [&](const position::Hypothesis& lie) {
            return lie.front_bounds.contains(lie.path.front().start + run.antenna + ahead);
        };
        braking.misplaced += std::ranges::any_of(run.unit.estimate().hypotheses, holds_the_train) ? 0 : 1;
    }
    braking.braked_at = run.antenna;
    braking.cause = run.status.reason.value().cause;
    return braking;
}

void expect_no_step_to_matter(std::optional<position::WheelSensor> wheel, Metres where) {
    const Braking usual = braking_with(0_s, where, wheel);
    ASSERT_EQ(usual.cause, supervision::Cause::signal_at_stop);
    for (const Seconds step : {1_s, 18_s, 43'000_s, -0.3_s, -1_s, -1.3_s, -2_s, -18_s, -43'000_s}) {
        SCOPED_TRACE(step.si());
        const Braking stepped = braking_with(step, where, wheel);
        EXPECT_EQ(stepped.warned_at.si(), usual.warned_at.si());
        EXPECT_EQ(stepped.braked_at.si(), usual.braked_at.si());
        EXPECT_EQ(stepped.cause, usual.cause);
        EXPECT_EQ(stepped.misplaced, 0);
    }
}

// Verifies SR-N8.
TEST(GnssTime, ThatStepsMovesNeitherTheWarningNorTheBrake) {
    for (const Metres where : {2000_m, 3650_m}) {
        expect_no_step_to_matter(position::WheelSensor{}, where);
        expect_no_step_to_matter(std::nullopt, where);
    }
}

/// After six prompt fixes, one a second from time 100. Each pair is when a fix comes and what time it bears.
std::vector<double> times_after(const std::vector<std::pair<double, double>>& fixes, bool moving = true,
                                Speed told = 0_mps) {
    sensors::StepFilter filter;
    double latitude = 0;
    const auto mend = [&](double comes, double time) {
        latitude += moving ? 1e-4 : 0;
        sensors::GnssFix fix{Instant{} + Seconds{comes}, Seconds{time}, {latitude, 0}};
        fix.speed = told;
        return filter.mend(fix).value().time_of_day.si();
    };
    for (int second = 0; second < 6; ++second) {
        mend(second, 100 + second);
    }
    std::vector<double> times;
    times.reserve(fixes.size());
    for (const auto& [comes, time] : fixes) {
        times.push_back(mend(comes, time));
    }
    return times;
}

// Verifies SR-N8.
TEST(GnssTime, ASecondThatTheReceiverRepeatsIsMended) {
    sensors::NmeaReader reader;
    sensors::StepFilter filter;
    std::vector<double> times;
    int beat = 0;
    for (const int second : {0, 1, 2, 3, 4, 5, 5, 6}) {
        const std::string place = fmt::format("5657.{:02}00,N,02407.0000,E", ++beat);
        for (const std::string& body :
             {fmt::format("GPRMC,0000{:02}.00,A,{},36.0,0.0,010127,,,A", second, place),
              fmt::format("GPGGA,0000{:02}.00,{},1,09,0.9,10.0,M,20.0,M,,", second, place)}) {
            const std::string line = fmt::format("${}*{:02X}\r\n", body, sensors::nmea_checksum(body));
            for (const auto& epoch : reader.feed(line, Instant{} + beat * 1_s)) {
                times.push_back(filter.mend(epoch.fix).value().time_of_day.si());
            }
        }
    }
    EXPECT_EQ(times, (std::vector<double>{0, 1, 2, 3, 4, 5, 6, 7}));
}

// Verifies SR-N8.
TEST(GnssTime, ABacklogThatGrowsOnAWrongBeatIsMendedAtMostOnce) {
    const std::vector<double> times =
        times_after({{7, 107}, {9, 109}, {11, 111}, {13, 113}, {15, 114}, {17, 115}, {19, 116}, {21, 117}});
    EXPECT_LE(times.back(), 118);
}

// Verifies SR-N8.
TEST(GnssTime, IsMendedOnlyForAStepAndNeverForFixesThatAreLateOrFrozen) {
    using Times = std::vector<double>;
    EXPECT_EQ(times_after({{6, 105}, {7, 106}}), (Times{106, 107}));
    EXPECT_EQ(times_after({{6, 105}, {7, 106}}, false), (Times{105, 107})) << "a leap second at standstill";
    EXPECT_EQ(times_after({{6, 105}, {7, 106}}, false, 10_mps), (Times{105, 106})) << "a stutter at speed";
    EXPECT_EQ(times_after({{6.4, 106}, {7.8, 107}, {13, 108}}), (Times{106, 107, 108})) << "a backlog";
    EXPECT_EQ(times_after({{6, 105}, {7, 105}, {8, 105}, {9, 106}}, false), (Times{105, 105, 105, 106}));
    EXPECT_EQ(times_after({{5.25, 105.25}, {5.5, 105.5}}), (Times{105.25, 105.5})) << "a faster rate";
    EXPECT_EQ(times_after({{20, 90}}), (Times{90})) << "after a silence nothing tells which it is";
}

}  // namespace
}  // namespace railward::locomotive
