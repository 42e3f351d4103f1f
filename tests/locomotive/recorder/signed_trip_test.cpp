#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <map>

#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/telegram/sender.hpp"
#include "common/trip/file.hpp"
#include "locomotive/recorder/cycle_record.hpp"
#include "locomotive/recorder/replay.hpp"
#include "locomotive/recorder/tables.hpp"
#include "locomotive/recorder/trip_folder.hpp"
#include "locomotive/train/train_file.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/rows/version_1_trip.hpp"

namespace railward::recorder {
namespace {

using Path = std::filesystem::path;
using test::OutsideSql;
using testing::ElementsAre;
using trip::Integrity;

/// A standing locomotive's real logic, which hears one trackside unit.
class Locomotive : public testing::Test {
protected:
    Line line_with_keys() const {
        LineData data = read_line_file(test::source_file("examples/trial/line.json")).data();
        data.units.front().key = trackside_key.public_key();
        data.units.push_back({"M62", Role::train, key.public_key()});
        return Line{data};
    }

    void start(const Path& log, std::uint64_t epoch = 1) {
        recorder.reset();
        unit.emplace(map, settings,
                     locomotive::Credentials{telegram::fingerprint(line), key, verifier,
                                             telegram::Epoch{epoch}, secret});
        recorder.emplace(log,
                         Trip{"M62", 1'700'000'000'000, Pace::live, "4711",
                              Provenance{&key, key.public_key(), telegram::Epoch{epoch}, settings}},
                         line);
    }

    void hear(const Bytes& message) {
        now = now + 0.000'137_s;
        unit->receive(now, message);
        exchange.arrivals.push_back({now, message});
    }

    Cycle step() {
        now = now + 0.1_s;
        const supervision::Status& status = unit->step(now, exchange.inputs);
        exchange.transmitted = now + 0.000'4_s;
        exchange.sent = unit->transmit(exchange.transmitted);
        const locomotive::Inputs& inputs = exchange.inputs;
        return {now,  status, unit->estimate(), unit->train(), inputs.contacts, inputs.request,
                true, "4711", &*unit,           &exchange};
    }

    void run(int cycles) {
        for (int i = 0; i < cycles; ++i) {
            exchange.inputs.wheel = {now, 5};
            recorder->record(step());
            exchange.arrivals.clear();
            for (const Bytes& message : exchange.sent) {
                if (const auto answer = trackside.answer(now, message)) {
                    hear(*answer);
                }
            }
        }
    }

    Bytes telegram() { return trackside.send(now, TracksideState{{{Aspect::clear}}, {PointPosition::left}}); }

    const crypto::SigningKey key{crypto::Secret{1}};
    const crypto::SigningKey trackside_key{crypto::Secret{2}};
    const crypto::Secret secret = crypto::sha256(Bytes{3});
    const crypto::Ed25519Verifier verifier{};
    const Line line = line_with_keys();
    const position::TrackMap map{line};
    locomotive::UnitSettings settings{"M62",
                                      read_train_file(test::source_file("examples/trains/m62-3000t.json")),
                                      {position::WheelSensor{}}};
    telegram::Sender trackside{{"entry", telegram::fingerprint(line), {}}, trackside_key, 1_s};
    test::ScratchFolder folder;
    Path file = folder / "trip.sqlite";
    Instant now{77'000'000};
    locomotive::Exchange exchange{.inputs = {.contacts = supervision::CabContacts{}}};
    std::optional<locomotive::LocomotiveUnit> unit;
    std::optional<Recorder> recorder;
};

bool holds(const std::string& file, ByteView bytes) {
    return file.find(std::string{bytes.begin(), bytes.end()}) != std::string::npos;
}

// Verifies SR-R4 and SR-R5.
TEST_F(Locomotive, KeepsTelegramsAndEntriesButNoSecretAndReplaysThoughCutOff) {
    start(file);
    const Bytes heard = telegram();
    hear(heard);
    hear({1, 2, 3});
    run(60);
    exchange.inputs.request = supervision::Request::confirm_train_data;
    exchange.inputs.train = settings.train;
    exchange.inputs.train->max_speed = 30_kmh;
    run(1);
    exchange.inputs = {};
    run(20);
    ASSERT_TRUE(unit->report_age(*line.find_unit("entry")));
    ASSERT_EQ(unit->train().max_speed, 30_kmh);
    recorder.reset();

    const trip::Verification found = trip::verify_file(file, key.public_key());
    EXPECT_EQ(found.integrity, Integrity::cut_off);
    const Replay again = replay(found.blocks, "trip");
    EXPECT_EQ(again.difference.value_or(Difference{}).sentence, "");
    EXPECT_GT(again.cycles, 81 - 8);
    EXPECT_EQ(again.messages, 3);
    std::string uploaded;
    for (const Bytes& block : found.blocks) {
        uploaded.append(block.begin(), block.end());
    }
    EXPECT_TRUE(holds(uploaded, heard));
    EXPECT_FALSE(holds(uploaded, ByteView{secret}.first(6)));
    EXPECT_EQ(trip::unpack_line(trip::read_blocks(found.blocks).packed_line), line_to_text(line));
}

// Verifies SR-N5.
TEST_F(Locomotive, ReplaysAChangeOfTheAgeLimitWithTheChallengesThatItCalledFor) {
    start(file);
    exchange.inputs.fix = {now, 0_s, line.where(line[*line.find_signal("N")].place)};
    hear(telegram());
    run(5);
    unit->change_age_limit(now, 2.7_s);
    exchange.arrivals.push_back({.at = now, .age_limit = 2.7_s});
    run(1);
    ASSERT_TRUE(telegram::decode_challenge(exchange.sent.at(0)));
    run(5);
    recorder->finish();

    const trip::Verification found = trip::verify_file(file, key.public_key());
    EXPECT_EQ(found.integrity, Integrity::whole);
    const Replay again = replay(found.blocks, "trip");
    EXPECT_EQ(again.difference.value_or(Difference{}).sentence, "");
    EXPECT_EQ(again.cycles, 11);
}

// The log is a simulation's, by a Railward that had one bearer and no self-test. Its train is braked for a
// signal whose unit falls silent, so its telegrams must still fit the line's fingerprint.
// Verifies SR-N5.
TEST(EarlierTrip, IsWholeAndReplaysToTheSameDecisions) {
    const test::ScratchFolder folder;
    std::filesystem::copy(test::source_file("tests/locomotive/recorder/earlier_trip.sqlite"), folder / "");
    const trip::Verification found = trip::verify_file(folder / "earlier_trip.sqlite");
    EXPECT_EQ(found.integrity, Integrity::whole);
    const Replay again = replay(found.blocks, "trip");
    EXPECT_EQ(again.difference.value_or(Difference{}).sentence, "");
    EXPECT_GT(again.until, 29_s);
}

// Verifies SR-R4.
TEST_F(Locomotive, ACycleRecordKeepsEveryInputToTheLastBit) {
    start(file);
    CycleWriter writer;
    CycleReader reader;
    for (const double demand : {0.25, 1.0 / 3, 0.0}) {
        const sensors::GnssFix fix{
            now - 0.03_s, 86399.9_s * demand, {-57.1 / 3 * demand, 179.9}, sensors::FixKind::rtk, 1_kmh};
        exchange.inputs = {fix, sensors::WheelCount{now, UINT32_MAX},
                           supervision::CabContacts{sensors::Cab::b, supervision::Reverser::reverse, true,
                                                    false, true, demand},
                           supervision::Request::pass_stop};
        const Cycle cycle = step();
        const RecordedCycle read = reader.read(now, writer.write(cycle)).value();
        const locomotive::Inputs& inputs = read.inputs;
        EXPECT_TRUE(inputs.fix->received == fix.received && inputs.fix->time_of_day == fix.time_of_day &&
                    inputs.fix->at == fix.at && inputs.fix->kind == fix.kind &&
                    inputs.fix->speed == fix.speed);
        EXPECT_TRUE(inputs.wheel->read == now - 0.1_s && inputs.wheel->pulses == UINT32_MAX);
        EXPECT_TRUE(inputs.contacts->cab == sensors::Cab::b &&
                    inputs.contacts->reverser == supervision::Reverser::reverse &&
                    inputs.contacts->acknowledge && !inputs.contacts->isolated && inputs.contacts->epv_held);
        EXPECT_EQ(inputs.contacts->brake_demand, demand);
        EXPECT_EQ(inputs.request, supervision::Request::pass_stop);
        EXPECT_EQ(read.transmitted, exchange.transmitted);
    }
    const Cycle cycle = step();
    exchange.inputs.fix->at.lat = std::nan("");
    EXPECT_FALSE(reader.read(now, writer.write(cycle)));
}

/// While it lasts, no file of this process can grow.
class FullDisk {
public:
    FullDisk() : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
        getrlimit(RLIMIT_FSIZE, &usual_);
        const rlimit none{0, usual_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &none);
    }
    FullDisk(const FullDisk&) = delete;
    FullDisk& operator=(const FullDisk&) = delete;
    ~FullDisk() {
        setrlimit(RLIMIT_FSIZE, &usual_);
        static_cast<void>(std::signal(SIGXFSZ, handler_));
    }

private:
    void (*handler_)(int);
    rlimit usual_{};
};

// Verifies SR-R7.
TEST_F(Locomotive, AFullDiskIsAFaultAndTheChainStatesItsLossAndHolds) {
    start(file);
    run(20);
    int cycles = 20;
    const auto press_and_release = [&] {
        exchange.inputs.request = supervision::Request::acknowledge;
        run(1);
        ++cycles;
    };
    bool was_fault = false;
    {
        const FullDisk full;
        while (cycles < 4500) {
            press_and_release();
        }
        was_fault = recorder->fault();
    }
    EXPECT_TRUE(was_fault);
    ASSERT_TRUE(test::eventually([&] {
        press_and_release();
        return !recorder->fault();
    }));
    recorder->finish();

    const trip::Verification found = trip::verify_file(file, key.public_key());
    EXPECT_EQ(found.integrity, Integrity::whole);
    // Of the driver's presses, each is either there or counted as lost.
    EXPECT_THAT(OutsideSql{file}("SELECT state + (SELECT count(*) FROM events WHERE state = 'acknowledge')"
                                 " FROM events WHERE kind = 'records_lost'"),
                ElementsAre(std::to_string(cycles - 20)));
    EXPECT_GT(trip::read_blocks(found.blocks).lost_records, 3 * 300);
    const Replay again = replay(found.blocks, "trip");
    EXPECT_TRUE(again.gap_record && !again.difference);
    EXPECT_GT(again.cycles, 4000);
}

TEST_F(Locomotive, AFloodOfTheLargestMessagesIsSplitIntoBlocks) {
    start(file);
    for (int i = 0; i < 100; ++i) {
        hear(Bytes(telegram::largest_message, 7));
    }
    run(1);
    recorder->finish();
    const trip::Verification found = trip::verify_file(file);
    EXPECT_EQ(found.integrity, Integrity::whole);
    EXPECT_EQ(replay(found.blocks, "trip").messages, 100);
}

TEST_F(Locomotive, RowsAloneMakeAnUnsignedLog) {
    start(folder / "other.sqlite");
    store::Writer writer{file, trip_format(), 3};
    writer.put(trip_record({"M62"}, line));
    writer.put(cycle_record(2_s, step(), {{2_s, EventKind::link, "up", "Up"}}, true, line));
    writer.finish(end_record(3_s));
    EXPECT_EQ(trip::verify_file(file).integrity, Integrity::not_signed);
    EXPECT_THAT(OutsideSql{file}("SELECT duration_ms, sample, at_ms FROM trip, events"),
                ElementsAre("3000|1|2000"));
}

/// A folder with a log of version 1, two that have ended, and one that is running.
class Uploading : public Locomotive {
protected:
    Uploading() {
        test::write_version_1_trip(folder / "0.sqlite");
        for (const std::uint64_t epoch : {1, 2}) {
            start(folder / fmt::format("{}.sqlite", epoch), epoch);
            run(30);
            recorder->finish();
        }
        start(file, 3);
    }

    /// Plays the archive for so many batches, or until none waits.
    int serve(TripFolder& source, int most = INT_MAX) {
        int batches = 0;
        for (std::optional<upload::Batch> batch; batches < most && (batch = source.waiting(500)); ++batches) {
            std::vector<Bytes>& stored = archive[static_cast<std::uint64_t>(batch->stream)];
            for (std::size_t i = 0; i < batch->records.size(); ++i) {
                if (batch->first + i == stored.size() + 1) {
                    stored.push_back(batch->records[i].payload);
                }
            }
            source.archived(batch->stream, stored.size());
        }
        return batches;
    }

    std::string old_logs() const {
        std::string present;
        for (const std::string name : {"0", "1", "2"}) {
            present += exists(folder / (name + ".sqlite")) ? name : "";
        }
        return present;
    }

    std::map<std::uint64_t, std::vector<Bytes>> archive;
};

TEST_F(Uploading, SendsEveryTripAcrossRestartsAndThenFollowsTheRunningOne) {
    for (int batches = 1; batches < 4; ++batches) {
        TripFolder interrupted{file, "M62", UINTMAX_MAX};
        EXPECT_EQ(serve(interrupted, batches), batches);
    }
    TripFolder source{file, "M62", UINTMAX_MAX};
    run(30);
    ASSERT_TRUE(test::eventually([&] { return serve(source), archive[3].size() > 4; }));
    EXPECT_FALSE(source.is_all_archived());
    recorder->finish();
    serve(source);
    EXPECT_TRUE(source.is_all_archived());
    for (const Path& log : {folder / "0.sqlite", folder / "1.sqlite", folder / "2.sqlite", file}) {
        EXPECT_EQ(archive[trip::read_file_contents(log).header->epoch], trip::read_file_blocks(log)) << log;
    }
    EXPECT_EQ(old_logs(), "012");

    start(folder / "next.sqlite", 4);
    recorder->finish();
    TripFolder next{folder / "next.sqlite", "M62", UINTMAX_MAX};
    EXPECT_EQ(next.waiting(500).value().stream, upload::Stream{4});
}

// Verifies SR-R8.
TEST_F(Uploading, DropsOnlyWhatTheArchiveHasJustConfirmedAndOnlyToMakeRoom) {
    recorder->finish();
    const std::vector<Bytes> first = trip::read_file_blocks(folder / "1.sqlite");
    TripFolder unheard{file, "M62", 0};
    for (int i = 0; i < 5; ++i) {
        unheard.archived(unheard.waiting(500).value().stream, 0);
    }
    EXPECT_EQ(old_logs(), "012");

    TripFolder roomy{file, "M62",
                     file_size(file) + file_size(folder / "1.sqlite") + file_size(folder / "2.sqlite")};
    serve(roomy);
    EXPECT_EQ(old_logs(), "12");

    archive.clear();  // restored from an old backup
    TripFolder tight{file, "M62", 0};
    serve(tight, 2);
    EXPECT_EQ(old_logs(), "12");
    serve(tight);
    EXPECT_EQ(old_logs(), "");
    EXPECT_EQ(archive[1], first);
    EXPECT_TRUE(exists(file));
}

// Verifies SR-R8.
TEST_F(Uploading, LeavesWhatIsNotItsOwnAndSendsADamagedTripAsItIs) {
    folder.write("00.sqlite", "not a database");
    folder.write("01.sqlite", read_file(folder / "2.sqlite", mebibyte).substr(0, 5000));
    OutsideSql{folder / "0.sqlite"}("UPDATE trip SET unit = 'M63'");
    OutsideSql{folder / "1.sqlite"}("DELETE FROM blocks WHERE id = 2");
    const std::vector<Bytes> damaged = trip::read_file_blocks(folder / "1.sqlite");
    TripFolder source{file, "M62", 0};
    serve(source);
    EXPECT_EQ(archive[1], damaged);
    EXPECT_EQ(old_logs(), "0");
    EXPECT_TRUE(exists(folder / "00.sqlite") && exists(folder / "01.sqlite"));
}

}  // namespace
}  // namespace railward::recorder
