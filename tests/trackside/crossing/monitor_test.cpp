#include "trackside/crossing/monitor.hpp"

#include <gmock/gmock.h>

#include <deque>
#include <map>

#include "tests/support/loop_station.hpp"
#include "tests/support/refusal.hpp"
#include "tools/simulator/crossing/relay_crossing.hpp"
#include "tools/simulator/random/random.hpp"
#include "trackside/crossing/crossing_watch.hpp"

// The monitor beside a crossing that relays work, through contacts that bounce.
namespace railward::crossing {
namespace {

using simulator::RelayCrossing;
using testing::ElementsAre;
using testing::IsEmpty;
using enum CrossingState;

constexpr Seconds scan = 0.02_s;

std::string edited(std::string_view from, std::string_view to) {
    std::string text{RelayCrossing::wiring_text()};
    return text.replace(text.find(from), from.size(), to);
}

Wiring read(const std::string& text) {
    return read_wiring(json::Field::parse(text, "lc.json"));
}

class Watched {
public:
    explicit Watched(Wiring wiring = RelayCrossing::wiring(), std::uint64_t seed = 1)
        : monitor(std::move(wiring)), random_(seed) {
        wait(1_s);
        states.clear();
    }

    void wait(Seconds time) {
        for (const Instant end = now_ + time; now_ < end; now_ = now_ + scan) {
            real.step(is_frozen ? 0_s : scan);
            std::vector<records::Record> records;
            const std::vector<bool> contacts = bouncing();
            const CrossingState state =
                monitor.step(now_, now_.microseconds / 1000,
                             {is_readable ? contacts : std::vector<bool>{}, registers}, records);
            if (states.empty() || states.back() != state) {
                states.push_back(state);
            }
            std::ranges::for_each(records, [this](const records::Record& record) { keep(record); });
        }
    }

    /// From A. It reaches the road after `approach`, and has left it 10 s later.
    void cross(Seconds approach = 35_s) {
        world.train_in_a = true;
        wait(approach);
        world.train_on_road = true;
        wait(2_s);
        world.train_in_b = true;
        wait(6_s);
        world.train_in_a = false;
        wait(2_s);
        world.train_on_road = false;
    }
    void depart() {
        wait(20_s);
        world.train_in_b = false;
        wait(5_s);
    }
    void press(bool& button) {
        button = true;
        wait(0.3_s);
        button = false;
        wait(0.3_s);
    }
    void restart() {
        monitor = Monitor{monitor.wiring()};
        states.clear();
    }

    RelayCrossing real;
    RelayCrossing::Surroundings& world = real.surroundings;
    Monitor monitor;
    bool is_readable = true;
    bool is_frozen = false;
    std::vector<std::uint16_t> registers;
    std::vector<bool> more_contacts;
    std::map<std::size_t, bool> stuck;  ///< inputs whose wire is cut, or whose contact is welded

    std::vector<CrossingState> states;
    std::vector<std::string> alarms;  ///< such as "+lamp" and "-lamp"
    std::vector<records::Alarm> raised;
    std::vector<records::CrossingPassage> passages;

private:
    /// For 40 ms after it has moved, a contact may read either way.
    std::vector<bool> bouncing() {
        recent_.push_back(real.contacts());
        if (recent_.size() > 3) {
            recent_.pop_front();
        }
        std::vector<bool> contacts = recent_.back();
        if (contacts != recent_.front()) {
            for (std::size_t i = 0; i < contacts.size(); ++i) {
                contacts[i] = random_.chance(0.5) ? recent_.back()[i] : recent_.front()[i];
            }
        }
        contacts.insert(contacts.end(), more_contacts.begin(), more_contacts.end());
        for (const auto& [input, is_closed] : stuck) {
            contacts[input] = is_closed;
        }
        return contacts;
    }

    void keep(const records::Record& record) {
        if (record.kind == records::Kind::crossing_passage) {
            passages.push_back(records::decode_crossing_passage(record.payload).value());
            return;
        }
        const records::Alarm alarm = records::decode_alarm(record.payload).value();
        alarms.push_back((alarm.raised ? "+" : "-") + alarm.fault);
        if (alarm.raised) {
            raised.push_back(alarm);
        }
    }

    simulator::Random random_;
    std::deque<std::vector<bool>> recent_;
    Instant now_;
};

auto about(double seconds) {
    return testing::Optional(
        testing::AllOf(testing::Gt(seconds * 1000 - 500), testing::Lt(seconds * 1000 + 500)));
}

// Verifies SR-X9 and SR-X12.
TEST(CrossingMonitor, ReportsAndTimesASoundPassage) {
    Watched site;
    site.cross();
    site.depart();
    EXPECT_THAT(site.states, ElementsAre(open, closing, closed, open));
    EXPECT_THAT(site.alarms, IsEmpty());
    ASSERT_EQ(site.passages.size(), 1);
    const records::CrossingPassage& passage = site.passages[0];
    EXPECT_EQ(passage.crossing + passage.track + passage.from, "LC11a");
    EXPECT_EQ(passage.least_warning_ms, 30'000);
    EXPECT_THAT(passage.warning_ms, about(35));
    EXPECT_THAT(passage.closed_ms, about(16.5));
    EXPECT_THAT(passage.occupied_ms, about(10.3));
    EXPECT_THAT(passage.lowering_ms, about(8));
    EXPECT_THAT(passage.rising_ms, about(6));
}

// Verifies SR-X10.
TEST(CrossingMonitor, RaisesNoAlarmWheneverASecondTrainComes) {
    // Around the moment at which the first leaves the road, the two controllers may rightly differ.
    for (int tenths = 0; tenths < 80; tenths += tenths < 12 ? 1 : 8) {
        Watched site{RelayCrossing::wiring(), static_cast<std::uint64_t>(tenths)};
        site.cross();
        site.wait(0.1_s * tenths);
        site.cross();
        site.depart();
        EXPECT_THAT(site.alarms, IsEmpty()) << tenths;
        EXPECT_EQ(site.passages.size(), 2) << tenths;
    }
}

// Verifies SR-X9 and SR-X10.
TEST(CrossingMonitor, FollowsTheControlsAndAHoldWithNoAlarm) {
    Watched site;
    Controls& controls = site.world.controls;
    for (bool* const held : {&controls.tk, &site.world.train_in_a, &controls.kk, &site.world.crank_in}) {
        *held = true;
        site.wait(25_s);
        *held = false;
        site.wait(50_s);
    }
    site.press(controls.tr_on);
    site.wait(25_s);
    site.press(controls.tr_ei);
    site.wait(10_s);
    site.press(controls.pp);
    site.cross();
    site.depart();
    site.press(controls.pp_ei);
    site.world.point_for_siding = true;
    site.wait(1_s);
    site.world.train_in_a = true;
    site.wait(30_s);
    EXPECT_THAT(site.alarms, IsEmpty());
    std::erase(site.states, open);
    EXPECT_THAT(site.states, ElementsAre(closing, closed, closing, closed, out_of_use, out_of_use, closing,
                                         closed, out_of_use));
}

// Verifies SR-X5 and SR-X9.
TEST(CrossingMonitor, ClassifiesEachBreakdownOfTheCircuitsAndSeesItMended) {
    for (const simulator::Breakdown& breakdown : simulator::crossing_breakdowns()) {
        SCOPED_TRACE(breakdown.id);
        Watched site;
        site.real.inject(breakdown.id);
        if (breakdown.shows_as == "long_alarm") {
            site.wait(610_s);
        } else {
            site.wait(breakdown.shows_as == "operation" ? 55_s : 20_s);
            site.cross();
            site.depart();
        }
        if (breakdown.shows_as.empty()) {
            EXPECT_THAT(site.alarms, IsEmpty());
            continue;
        }
        const auto alarm = std::ranges::find(site.raised, breakdown.shows_as, &records::Alarm::fault);
        ASSERT_NE(alarm, site.raised.end()) << testing::PrintToString(site.alarms);
        EXPECT_EQ(site.states.back() == failed, alarm->severity == records::Severity::critical);

        site.real.mend_all();
        site.wait(60_s);
        site.press(site.world.controls.pal);
        site.wait(15_s);
        site.cross();
        site.depart();
        EXPECT_EQ(site.states.back(), open);
        EXPECT_EQ(site.alarms.size(), 2 * site.raised.size()) << testing::PrintToString(site.alarms);
    }
}

TEST(CrossingMonitor, WarnsOfATrainThatCameTooSoon) {
    Watched site;
    site.cross(25_s);
    site.depart();
    EXPECT_THAT(site.raised.at(0).sentence,
                testing::ContainsRegex("came after 2[45]\\.. s of warning, where 30 s"));
    site.cross();
    site.depart();
    EXPECT_THAT(site.alarms, ElementsAre("+short_warning", "-short_warning"));
}

// Verifies SR-X9.
TEST(CrossingMonitor, DoesNotGoOnSayingClosedFromFrozenContacts) {
    Watched site;
    site.world.train_in_a = true;
    site.wait(25_s);
    site.is_frozen = true;
    site.wait(1.2_s);
    EXPECT_THAT(site.states, ElementsAre(open, closing, closed, closing));
    site.wait(2_s);
    EXPECT_EQ(site.states.back(), failed);
}

// Verifies SR-X11.
TEST(CrossingMonitor, IsUnknownWhileContactsAreFrozenWithTheWhiteLightsLit) {
    Watched site;
    site.wait(1.5_s);
    site.is_frozen = true;
    site.wait(4_s);
    EXPECT_THAT(site.states, ElementsAre(open, unknown));
    EXPECT_THAT(site.alarms, testing::Contains("+frozen"));
    site.is_frozen = false;
    site.wait(3_s);
    EXPECT_THAT(site.states, ElementsAre(open, unknown, open));
    EXPECT_THAT(site.alarms, testing::Contains("-frozen"));
}

// Verifies SR-X10.
TEST(CrossingMonitor, TakesNeitherLampFaultsNorSteadyLampRelaysForFrozenContacts) {
    using Stuck = std::map<std::size_t, bool>;
    // A welded white beside a dead one, and two welded reds while the whites flash.
    for (const Stuck& stuck : {Stuck{{21, true}, {24, false}}, Stuck{{19, true}, {22, true}}}) {
        Watched site;
        site.stuck = stuck;
        site.wait(10_s);
        EXPECT_THAT(site.states, ElementsAre(open));
    }
    Watched steady{read(edited(R"("version": 1)", R"("lamps_flash": false)"))};
    steady.stuck = {{21, true}, {24, true}};
    steady.wait(10_s);
    EXPECT_THAT(steady.states, ElementsAre(open));
}

// Verifies SR-X14.
TEST(CrossingMonitor, IsOutOfUseWithACutWireToTheCrankOrKkOrPp) {
    for (const std::size_t input : {13U, 16U, 18U}) {
        Watched site;
        site.stuck[input] = false;
        site.wait(1_s);
        EXPECT_THAT(site.states, ElementsAre(open, out_of_use)) << input;
    }
}

// Verifies SR-X11.
TEST(CrossingMonitor, RecoversFromAPressOfTrEiThatItMissed) {
    Watched site{read(edited(R"("tr_on": 17)", R"("tr_on": 25, "tr_ei": 26)"))};
    site.more_contacts = {true, false};
    site.press(site.world.controls.tr_on);
    site.more_contacts = {false, false};
    site.wait(25_s);
    ASSERT_EQ(site.states.back(), closed);
    site.is_readable = false;
    site.press(site.world.controls.tr_ei);
    site.wait(1_s);
    site.is_readable = true;
    site.wait(20_s);
    EXPECT_EQ(site.states.back(), open);
    EXPECT_THAT(site.alarms, IsEmpty());
}

// Verifies SR-X11.
TEST(CrossingMonitor, IsUnknownWithoutContactsAndRecoversFromAPassageThatItMissed) {
    Watched site;
    site.is_readable = false;
    site.cross();
    site.wait(10_s);
    site.is_readable = true;
    site.wait(10_s);
    EXPECT_THAT(site.states, ElementsAre(unknown)) << "the train in B may be coming";
    site.depart();
    EXPECT_THAT(site.states, ElementsAre(unknown, open));
    EXPECT_THAT(site.alarms, ElementsAre("+unreadable", "-unreadable"));
}

// Verifies SR-X11.
TEST(CrossingMonitor, RecoversFromARestartAtAnyPointOfAPassage) {
    for (std::size_t moment = 0; moment < 5; ++moment) {
        Watched site;
        const std::array moves{&site.world.train_in_a, &site.world.train_on_road, &site.world.train_in_b,
                               &site.world.train_in_a, &site.world.train_on_road, &site.world.train_in_b};
        for (std::size_t move = 0; move < moves.size(); ++move) {
            *moves.at(move) = move < 3;
            site.wait(2_s);
            if (move == moment) {
                site.restart();
            }
            site.wait(33_s);
            if (move >= moment) {
                const CrossingState expected = std::array{closed, moment == 0 ? open : unknown, open}.at(
                    std::max<std::size_t>(move, 3) - 3);
                EXPECT_EQ(site.states.back(), expected) << moment << ", " << move;
            }
        }
        EXPECT_THAT(site.alarms, IsEmpty()) << moment;
        for (const records::CrossingPassage& passage : site.passages) {
            EXPECT_EQ(passage.warning_ms, std::nullopt);
        }
    }
}

// Verifies SR-X8.
TEST(CrossingMonitor, RecordsAMiscountAndItsReset) {
    Wiring wiring = read(edited(R"("sections": { "A": { "clear": 0 })",
                                R"("heads": {"H": {"towards_a": 0, "towards_b": 1}},
                                   "sections": {"A": {"heads_a": ["H"], "heads_b": [], "reset": 25})"));
    Watched site{wiring};
    site.registers = {0, 0};
    site.more_contacts = {false};
    site.wait(1_s);
    site.registers = {1, 0};
    site.wait(5_s);
    EXPECT_THAT(site.alarms, ElementsAre("+miscount"));
    site.more_contacts = {true};
    site.wait(1_s);
    EXPECT_THAT(site.alarms, ElementsAre("+miscount", "-miscount", "+counter_reset"));
    EXPECT_EQ(site.raised.back().sentence, "Crossing LC1, A: The axle counter was reset from a count of -1.");
}

// Verifies SR-X13.
TEST(CrossingWiring, RefusesMistakesAndAnySettingForInjection) {
    EXPECT_REFUSED(read(edited(R"("version": 1)", R"("inject": ["broken_boom"])")), "inject");
    EXPECT_REFUSED(read(edited(R"("version": 1)", R"("version": 2)")), "version");
    EXPECT_REFUSED(read(edited(R"("down": 6)", R"("down": 7)")), "used twice");
    EXPECT_REFUSED(read(edited(R"("down": 6,)", "")), "down");
    EXPECT_REFUSED(read(edited("mains_on", "main_on")), "did you mean mains_on?");
    EXPECT_REFUSED(read(edited(R"("half")", R"("double")")), "exit_down");
    EXPECT_REFUSED(read(edited(R"("half")", R"("none")")), "barriers that this crossing lacks");
    EXPECT_REFUSED(read(edited(R"(["B"])", R"(["C"])")), "not among the sections");
    EXPECT_REFUSED(read(edited(R"(["B"])", "[]")), "belongs to no track");
    EXPECT_REFUSED(read(edited(R"("version": 1)", R"("between_barriers_m": 20, "pre_alarm_s": 11)")),
                   "pre_alarm_s");
}

// Verifies SR-X14.
TEST(CrossingWiring, RefusesPpAsButtonsAndALagThatTrainsDoNotAllow) {
    EXPECT_REFUSED(read(edited(R"("tk": 15)", R"("pp_ei": 15)")), "wire `pp` to the relay");
    EXPECT_REFUSED(read(edited(R"("version": 1)", R"("lag_s": 2.1)")), "lag_s");
    EXPECT_EQ(read(edited(R"("version": 1)", R"("lag_s": 2)")).lag, 2_s);
}

// Verifies SR-X14.
TEST(CrossingWiring, NeedsAsManyApproachesAsTheLinePromises) {
    using namespace test::loop_station;
    const auto watch = [](Metres approach_backward) {
        LineData plan = data();
        plan.crossings.push_back({"road", {east, 500_m}});
        plan.watched_crossings.push_back({"LC1", box, {{"road", 400_m, approach_backward}}});
        const std::string one_sided = edited(R"(], "b": ["B"])", R"(, "B"], "b": [])");
        make_crossing_watch(json::Field::parse(one_sided, "lc.json"), {Line{plan}, box});
    };
    EXPECT_REFUSED(watch(400_m), "on 1 of its sides, but the line promises trains 2");
    EXPECT_NO_THROW(watch(0_m));
}

}  // namespace
}  // namespace railward::crossing
