#include <fmt/core.h>
#include <gmock/gmock.h>

#include <map>

#include "common/crypto/ed25519.hpp"
#include "common/json/field.hpp"
#include "common/line_file/line_file.hpp"
#include "common/trip/file.hpp"
#include "tests/support/rows/version_1_trip.hpp"
#include "tests/support/shell.hpp"

namespace railward::trip {
namespace {

using test::OutsideSql;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class TripCommands : public testing::Test {
protected:
    void simulate(
        const std::filesystem::path& scenario = test::source_file("examples/trial/ignores-warning.json")) {
        const test::Finished finished = test::run_railward({"simulate", scenario, "-o", file});
        ASSERT_LT(finished.status, 2) << finished.errors;
    }

    /// The exit status, and then all that was printed.
    std::string run(const std::string& command, std::vector<std::string> more = {}) const {
        more.insert(more.begin(), {"trip", command, file});
        const test::Finished finished = test::run_railward(more);
        return fmt::format("{} {}{}", finished.status, finished.output, finished.errors);
    }

    json::Field result(const std::string& command) const {
        return json::Field::parse(run(command, {"--json"}).substr(2), "output");
    }

    /// Does what someone with a key of their own can do.
    void sign_anew(const std::function<void(Record&)>& change) const {
        const crypto::SigningKey key{crypto::Secret{9}};
        Sealer sealer{&key};
        Header header = read_file_contents(file).header.value();
        header.key = key.public_key();
        std::vector<Bytes> forged;
        for (const Bytes& block : read_file_blocks(file)) {
            std::vector<Record> records;
            for (const auto& [kind, at_us, payload, mark] : split_block(block).records) {
                records.push_back(kind == Kind::header
                                      ? to_record(header)
                                      : Record{kind, at_us, {payload.begin(), payload.end()}});
                change(records.back());
            }
            forged.push_back(sealer.seal(records));
        }
        std::filesystem::remove(file);
        write_trip_file(file, forged);
    }

    test::ScratchFolder folder;
    std::filesystem::path file = folder / "trip.sqlite";
};

// Verifies SR-R4.
TEST_F(TripCommands, ASimulatedTripVerifiesAndReplaysAlsoWhenRebuiltFromItsBlocks) {
    simulate();
    const std::int64_t cycles = read_file_contents(file).duration_ms.value() / 100 + 1;
    write_trip_file(folder / "rebuilt.sqlite", read_file_blocks(file));
    for (const char* name : {"trip.sqlite", "rebuilt.sqlite"}) {
        file = folder / name;
        EXPECT_THAT(run("verify"),
                    AllOf(StartsWith("0 "), HasSubstr("Whole: all"), HasSubstr("give --line or --key")));
        EXPECT_THAT(run("replay"), StartsWith(fmt::format("0 Replayed {} cycles", cycles)));
    }
}

TEST_F(TripCommands, AWarningAndABrakeHaveTheirFigures) {
    simulate();
    std::map<std::string, Reason> reasons;
    for (const Event& event : read_file_contents(file).events) {
        reasons[event.kind] = event.reason.value_or(Reason{});
    }
    const Reason& brake = reasons["emergency_brake"];
    EXPECT_EQ(brake.target, "N");
    EXPECT_NEAR(brake.speed_kmh.value(), 60, 1);
    // The brake comes in the first cycle in which less than the stand-off of 3 m is left; a cycle is 1.7 m.
    EXPECT_NEAR(brake.margin_m.value(), 0, 3);
    // The unit reports each second, over a quick radio.
    EXPECT_NEAR(brake.aspect_age_s.value(), 0.8, 0.8);
    EXPECT_NEAR(reasons["warning"].countdown_s.value(), 10, 0.2);
    EXPECT_NEAR(reasons["warning"].margin_m.value(), 10 * 60 / 3.6, 12);
}

// Verifies SR-R4.
TEST_F(TripCommands, AnEventfulTripReplays) {
    simulate(folder.write("scenario.json",
                          fmt::format(R"({{"line": "{0}", "duration_s": 200, "seed": 5,
        "radio": {{"delay_s": 0.3, "jitter_s": 0.6, "loss_pct": 10}},
        "trains": [{{"train": "{1}", "driver_id": " 4711 ", "supervision": {{"on_sight_kmh": 17.3}},
                     "start": {{"signal": "N", "distance_m": 2500, "speed_kmh": 70}},
                     "driver": {{"habit": "follows_permitted"}}, "link_outages": [{{"from_s": 20, "for_s": 15}}],
                     "sensors": {{"faults": [{{"kind": "outage", "from_s": 50, "for_s": 20}}]}}}},
                   {{"train": "{1}", "start": {{"signal": "B1", "distance_m": 400, "speed_kmh": 10}}}}],
        "events": [{{"at_s": 40, "signal": "N", "aspect": "caution", "speed_kmh": 40}},
                   {{"at_s": 60, "order": "speed_limit", "from": "N", "to": "N1", "speed_kmh": 25}},
                   {{"at_s": 100, "request": "acknowledge"}}, {{"at_s": 150, "handles": {{"isolated": true}}}}]}})",
                                      test::source_file("examples/trial/line.json").string(),
                                      test::source_file("examples/trains/m62-3000t.json").string())));
    const json::Field replayed = result("replay");
    EXPECT_TRUE(replayed["ok"].flag()) << run("replay");
    EXPECT_GT(replayed["cycles"].number(), 2000);
    EXPECT_THAT(OutsideSql{file}("SELECT driver, state, sentence FROM trip, events WHERE kind = 'driver'"),
                ElementsAre("4711|4711|A driver signed on"));
}

// Verifies SR-R4.
TEST_F(TripCommands, ReplayNamesTheFirstDecisionThatOtherInputsChange) {
    simulate();
    const double warned_s =
        std::stod(OutsideSql{file}("SELECT at_ms FROM events WHERE kind = 'warning'").at(0)) / 1000;
    sign_anew([](Record& record) {
        if (record.kind == Kind::message && record.at_us > 30'000'000) {
            record.payload.back() ^= 1U;
        }
    });
    EXPECT_THAT(run("replay"),
                AllOf(StartsWith("1 "), HasSubstr("DIFFERENT at record"), HasSubstr("no fresh report")));
    // The last telegram that was believed expires within 6 s, well before the warning.
    const double at_s = result("replay")["first_difference"]["at_s"].number();
    EXPECT_NEAR(at_s, 35, 1.5);
    EXPECT_LT(at_s, warned_s);
}

// Verifies SR-R3.
TEST_F(TripCommands, VerifySaysWhichKeyItTrusted) {
    simulate();
    const PublicKey key = read_file_contents(file).header->key.value();
    const auto line = folder.write("line.json", unpack_line(read_file_contents(file).packed_line).value());
    EXPECT_THAT(run("verify", {"--line", line}), AllOf(StartsWith("0 "), HasSubstr("That is the key that")));
    EXPECT_THAT(run("verify", {"--key", key_to_hex(key)}), StartsWith("0 "));
    EXPECT_THAT(run("verify", {"--line", test::source_file("examples/trial/line.json")}),
                AllOf(StartsWith("2 "), HasSubstr("lists no key for the train M62-1")));
    EXPECT_THAT(run("verify", {"--key", "c0ffee"}),
                AllOf(StartsWith("2 "), HasSubstr("64 hexadecimal digits")));
    sign_anew([](Record& /*record*/) {});
    EXPECT_THAT(run("verify", {"--line", line}), AllOf(StartsWith("1 "), HasSubstr("That is NOT the key")));
}

// Verifies SR-R1 and SR-R2.
TEST_F(TripCommands, AnEditAndACutOffEndAreFaults) {
    simulate();
    std::vector<Bytes> blocks = read_file_blocks(file);
    OutsideSql{file}("UPDATE events SET sentence = 'Nothing' WHERE kind = 'emergency_brake'");
    EXPECT_THAT(run("verify"), AllOf(StartsWith("1 "), HasSubstr("was changed: sentence in row")));
    EXPECT_EQ(result("verify")["first_fault"]["damage"].text(), "changed");
    EXPECT_THAT(run("replay"), AllOf(StartsWith("1 "), HasSubstr("the log is broken")));

    blocks.resize(40);
    file = folder / "cut.sqlite";
    write_trip_file(file, blocks);
    EXPECT_THAT(run("verify"), AllOf(StartsWith("1 "), HasSubstr("CUT OFF after record")));
    EXPECT_THAT(run("replay"), AllOf(StartsWith("0 "), HasSubstr("cut off there")));
}

// Verifies SR-R2.
TEST_F(TripCommands, HalfAFileIsCutOffAndReplaysAsFarAsItGoes) {
    simulate();
    const double records = result("verify")["records"].number();
    resize_file(file, file_size(file) / 2 + 7);
    EXPECT_THAT(run("verify"), AllOf(StartsWith("1 "), HasSubstr("CUT OFF: the file itself")));
    EXPECT_NEAR(result("verify")["records"].number(), 0.4 * records, 0.15 * records);
    EXPECT_GT(result("replay")["cycles"].number(), 200);
    resize_file(file, 100);
    EXPECT_THAT(run("verify"), StartsWith("2 "));
}

TEST_F(TripCommands, TellsOfVersion1AndRefusesOtherFiles) {
    EXPECT_THAT(run("verify"), AllOf(StartsWith("2 "), HasSubstr("trip.sqlite: cannot be read")));
    test::write_version_1_trip(file);
    EXPECT_THAT(run("verify"), AllOf(StartsWith("1 "), HasSubstr("UNSIGNED")));
    EXPECT_THAT(run("replay"), AllOf(StartsWith("2 "), HasSubstr("holds no inputs")));
    file = folder.write("notes.txt", "no trip");
    EXPECT_THAT(run("replay"), AllOf(StartsWith("2 "), HasSubstr("notes.txt")));
}

}  // namespace
}  // namespace railward::trip
