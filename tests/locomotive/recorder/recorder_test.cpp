#include "locomotive/recorder/recorder.hpp"

#include <gmock/gmock.h>

#include <set>

#include "common/line_file/line_file.hpp"
#include "locomotive/recorder/sentences.hpp"
#include "locomotive/recorder/trip_reader.hpp"
#include "locomotive/train/train_file.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rows/outside_sql.hpp"

namespace railward::recorder {
namespace {

using supervision::Alert;
using supervision::Cause;
using supervision::Reporting;
using supervision::Target;
using test::OutsideSql;
using testing::ElementsAre;
using testing::IsEmpty;

/// A train at 60 km/h, 2,958 m along the trial line.
class OnTheLine : public testing::Test {
protected:
    OnTheLine() {
        train.name = "Test train";
        train.length = 550_m;
        train.max_speed = 100_kmh;
        estimate.state = position::State::located;
        estimate.hypotheses.push_back(
            {{{{*line.find_track("approach"), Direction::forward}, 100_m}}, 3058_m, {3055_m, 3063_m}});
        estimate.motion = {.known = true, .speed = 60_kmh, .speed_bounds = {59_kmh, 61_kmh}};
        status.mode = supervision::Mode::full;
        status.train_data_confirmed = true;
        status.next_signal = {*line.find_signal("N"), 642_m, Reporting::fresh};
    }

    Cycle next_cycle() {
        now = now + 0.1_s;
        return {now, status, estimate, train, contacts, std::exchange(request, std::nullopt), link_up};
    }

    void alert(Alert level) {
        status.alert = level;
        status.reason = Target{Cause::signal_at_stop, "N", 642.2_m};
    }

    const Line line = read_line_file(test::source_file("examples/trial/line.json"));
    TrainData train = read_train_file(test::source_file("examples/trains/m62-3000t.json"));
    Instant now{77'000'000};
    supervision::Status status;
    position::Estimate estimate;
    std::optional<supervision::CabContacts> contacts = supervision::CabContacts{};
    std::optional<supervision::Request> request;
    bool link_up = true;
};

class Journalling : public OnTheLine {
protected:
    std::vector<std::string> news() {
        std::vector<std::string> sentences;
        for (const Event& event : journal.observe(next_cycle())) {
            sentences.push_back(event.sentence);
        }
        return sentences;
    }

    Journal journal{line};
    std::vector<std::string> opening = news();
};

TEST_F(Journalling, OpensWithTheStateAndThenTellsOnlyChanges) {
    EXPECT_THAT(opening,
                ElementsAre("Train data in force: Test train, 550 m long, up to 100 km/h",
                            "The link to the gateway is up", "No GNSS fix",
                            "No reading from the wheel sensor", "Position known, on track approach",
                            "Signal N shows Stop, 642 m ahead", "Moving forward", "Mode: full supervision"));
    status.next_signal->distance = 600_m;
    EXPECT_THAT(news(), IsEmpty());
}

// Verifies SR-U7.
TEST_F(Journalling, TellsAWarningABrakeAndItsRelease) {
    alert(Alert::warning);
    EXPECT_THAT(news(), ElementsAre("Warning: signal N at Stop, 642 m ahead, at 60 km/h"));
    status.reason->distance = 500_m;
    EXPECT_THAT(news(), IsEmpty());
    status.reason = Target{Cause::line_speed, "", -20_m, 40_kmh};
    EXPECT_THAT(news(), ElementsAre("Warning: line speed of 40 km/h, at 60 km/h"));
    alert(Alert::emergency_brake);
    EXPECT_THAT(news(), ElementsAre("Emergency brake: signal N at Stop, 642 m ahead, at 60 km/h"));
    estimate.motion = {.known = true, .standstill = true};
    status.next_signal->distance = 88_m;
    EXPECT_THAT(news(), ElementsAre("Stopped 88 m before signal N"));
    contacts->acknowledge = true;
    status.alert = Alert::none;
    EXPECT_THAT(news(), ElementsAre("The driver pressed the acknowledge button", "Emergency brake released"));
    EXPECT_THAT(news(), IsEmpty());
    status.shadow = true;
    alert(Alert::service_brake);
    EXPECT_THAT(news(), ElementsAre(testing::StartsWith("Service brake (shadow mode, not applied): ")));
}

TEST_F(Journalling, TellsAspectsAndHealth) {
    status.next_signal->state = {Aspect::caution, 40_kmh};
    EXPECT_THAT(news(), ElementsAre("Signal N shows Caution for 40 km/h, 642 m ahead"));
    link_up = false;
    contacts.reset();
    estimate.gnss = position::GnssHealth::distrusted;
    status.next_signal->reporting = Reporting::expired;
    status.orders_overdue = status.vigilance_due = true;
    status.weak_brakes = 0.8;
    EXPECT_THAT(
        news(),
        ElementsAre("The I/O module does not answer", "No link to the gateway", "GNSS is not trusted",
                    "Signal N has no fresh report and counts as Stop, 642 m ahead",
                    "Vigilance check: the driver must acknowledge", "The dispatcher's orders are overdue",
                    "Weak brakes: 80 % of the declared force"));
    status.weak_brakes = 0.79;
    EXPECT_THAT(news(), IsEmpty());
}

// Verifies SR-N12.
TEST_F(Journalling, TellsARadioHoleTheEpvRelayAndAMismatch) {
    status.radio_hole = {"Oak cutting", 1460_m, 800_m};
    EXPECT_THAT(news(), ElementsAre("Radio hole Oak cutting, 800 m long, 1460 m ahead"));
    status.radio_hole->distance = 20_m;
    EXPECT_THAT(news(), IsEmpty());
    status.radio_hole->distance = 0_m;
    EXPECT_THAT(news(), ElementsAre("In radio hole Oak cutting, for 800 m more"));
    status.radio_hole.reset();
    status.epv_relay = supervision::EpvRelay::welded;
    status.line_mismatch = true;
    EXPECT_THAT(news(), ElementsAre("The EPV relay is welded: the unit cannot brake",
                                    "A trackside unit ahead has other line data, and is not believed",
                                    "Out of radio hole Oak cutting"));
    EXPECT_THAT(news(), IsEmpty());
}

TEST_F(Journalling, TellsOnceOfACertificateThatRunsOutAndOfLineDataThatWaits) {
    Cycle cycle = next_cycle();
    cycle.certificate_days = 12;
    cycle.waiting_revision = 8;
    const std::vector<Event> events = journal.observe(cycle);
    ASSERT_EQ(events.size(), 2);
    EXPECT_EQ(events[0].sentence, "The unit's certificate expires in 12 days");
    EXPECT_EQ(events[1].sentence, "Revision 8 of the line data waits for a standstill");
    EXPECT_THAT(journal.observe(cycle), IsEmpty());
    cycle.certificate_days = -1;
    EXPECT_EQ(journal.observe(cycle).at(0).state, "expired");
}

// Verifies SR-U7.
TEST_F(Journalling, TellsWhatTheDriverDoes) {
    contacts = {.cab = sensors::Cab::b,
                .reverser = supervision::Reverser::reverse,
                .isolated = true,
                .brake_demand = 0.2};
    EXPECT_THAT(news(), ElementsAre("The driver changed to cab B", "The driver set the reverser to reverse",
                                    "The driver isolated the unit", "The driver applied the brake"));
    contacts->brake_demand = 0.1;
    request = supervision::Request::confirm_train_data;
    train.length = 20_m;
    EXPECT_THAT(news(), ElementsAre("The driver submitted the train data",
                                    "Train data in force: Test train, 20 m long, up to 100 km/h"));
}

TEST(Sentences, GiveEveryCauseWordsOfItsOwn) {
    std::set<std::string> texts;
    for (const std::string_view name : names_of(Cause{})) {
        const std::string text = describe(Target{*from_name<Cause>(name)});
        EXPECT_EQ(text.find_first_of("_{"), std::string::npos) << text;
        EXPECT_EQ(text.find("  "), std::string::npos) << text;
        EXPECT_TRUE(texts.insert(text).second) << text;
    }
}

class Recording : public OnTheLine {
protected:
    void simulate(int cycles) {
        Recorder recorder{file, {"M62", 1'700'000'000'000, Pace::simulated}, line};
        for (int i = 0; i < cycles; ++i) {
            link_up = !link_up;
            recorder.record(next_cycle());
        }
        recorder.finish();
    }

    test::ScratchFolder folder;
    std::filesystem::path file = folder / "trips/trip.sqlite";
};

// Verifies SR-U7.
TEST_F(Recording, KeepsTheTripAndCanBeReadWhileItRuns) {
    Recorder recorder{file, {"M62", 1'700'000'000'000}, line};
    TripReader reader{file};
    for (int i = 0; i < 100; ++i) {
        recorder.record(next_cycle());
    }
    alert(Alert::emergency_brake);
    recorder.record(next_cycle());
    std::vector<Event> seen;
    ASSERT_TRUE(test::eventually([&] {
        std::ranges::copy(reader.new_events(), std::back_inserter(seen));
        return seen.size() == 9;
    }));
    EXPECT_EQ(seen.back().at, 10_s);
    EXPECT_EQ(seen.back().kind, EventKind::emergency_brake);
    EXPECT_EQ(seen.back().reason, (Reason{Cause::signal_at_stop, "N", 642.2_m}));
    EXPECT_FALSE(recorder.fault());
    recorder.finish();

    const OutsideSql sql{file};
    EXPECT_THAT(sql("SELECT unit, simulated, line_revision, started_ms, duration_ms FROM trip"),
                ElementsAre("M62|0|1|1700000000000|10000"));
    EXPECT_THAT(sql("SELECT at_ms, json ->> 'length_m' FROM train_data"), ElementsAre("0|550.0"));
    EXPECT_THAT(sql("SELECT max(b.at_ms - a.at_ms) <= 1000 FROM samples a JOIN samples b ON b.id = a.id + 1"),
                ElementsAre("1"));
    EXPECT_THAT(sql("SELECT alert, hold_epv, speed_kmh, speed_high_kmh, track, offset_m, behind_m, ahead_m,"
                    " round(lat), round(lon), signal, aspect, brake_demand"
                    " FROM samples JOIN events ON sample = samples.id WHERE cause = 'signal_at_stop'"),
                ElementsAre("emergency_brake|0|60.0|61.0|approach|2958.0|3.0|5.0|57.0|24.0|N|stop|-"));
}

// Verifies SR-U5.
TEST_F(Recording, ADeadDiskIsAFaultAndItsLossesAreRecordedWhenItRecovers) {
    folder.write("trips", "a file where the folder should be");
    Recorder recorder{file, {"M62"}, line};
    EXPECT_TRUE(recorder.fault());
    constexpr int cycles = 5000;
    for (int i = 0; i < cycles; ++i) {
        link_up = !link_up;
        recorder.record(next_cycle());
    }
    std::filesystem::remove(folder / "trips");
    int later = 0;
    EXPECT_TRUE(test::eventually([&] {
        link_up = !link_up;
        recorder.record(next_cycle());
        ++later;
        return !recorder.fault();
    }));
    recorder.finish();
    EXPECT_THAT(OutsideSql{file}("SELECT state + (SELECT count(*) FROM samples) FROM events"
                                 " WHERE kind = 'records_lost'"),
                ElementsAre(std::to_string(cycles + later)));
}

TEST_F(Recording, ASimulationLosesNothingAndReplacesOnlyASimulation) {
    simulate(3);
    simulate(10'000);
    EXPECT_THAT(OutsideSql{file}("SELECT count(*) FROM events WHERE kind = 'link'"), ElementsAre("10000"));
    Recorder{file, {.pace = Pace::simulated}, line}.record(next_cycle());
    EXPECT_THAT(OutsideSql{file}("SELECT count(*) FROM samples"), ElementsAre("10000"));
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator{folder / "trips"}, {}), 1);

    OutsideSql{file}("UPDATE trip SET simulated = 0");
    EXPECT_REFUSED(simulate(1), "is not the log of a simulated trip");
    file = folder.write("notes.txt", "keep me");
    EXPECT_REFUSED(simulate(1), "notes.txt: is not replaced");
    EXPECT_EQ(read_file(file, mebibyte), "keep me");
}

}  // namespace
}  // namespace railward::recorder
