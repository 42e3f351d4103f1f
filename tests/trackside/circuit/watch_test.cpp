#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/criteria/update.hpp"
#include "common/crypto/ed25519.hpp"
#include "tests/support/circuit/bench.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "trackside/circuit_watch/circuit_watch.hpp"
#include "trackside/circuit_watch/memory.hpp"
#include "trackside/circuit_watch/sample_pipe.hpp"

namespace railward::circuit {
namespace {

using namespace test::loop_station;
using test::eventually;
using testing::ElementsAre;
using testing::HasSubstr;

class CircuitWatch : public testing::Test {
protected:
    Line keyed_line() const {
        LineData keyed = data();
        keyed.units[slot(desk)].key = dispatchers_key.public_key();
        keyed.units[slot(train_1)].key = trains_key.public_key();
        return Line{keyed};
    }

    /// From the example, with one text in it replaced.
    void start(const std::string& text = "", const std::string& replacement = "") {
        std::string settings = read_file(test::source_file("examples/track-circuit/circuit.json"), mebibyte);
        settings.replace(settings.find(text), text.size(), replacement);
        watch.reset();
        watch = make_watch(json::Field::read(folder.write("12T.json", settings)), {line, box, folder / ""});
    }

    CriteriaReport next_report() {
        trackside::Report report;
        EXPECT_TRUE(eventually([&] {
            watch->scan({{}, 0, {}}, report);
            return !report.records.empty();
        }));
        return decode_criteria_report(report.records.at(0).payload).value();
    }

    Update update(std::uint32_t version) const {
        return {"desk", telegram::fingerprint(line), "box", "12T", version, {.poor_shunt_mv = 80}};
    }

    std::string answer_to(const Bytes& message) {
        watch->receive(message);
        const CriteriaReport report = next_report();
        return fmt::format("{} in force; {}", report.in_force.version,
                           report.refused ? report.refused->why : "taken");
    }

    const crypto::SigningKey dispatchers_key = crypto::SigningKey::generate();
    const crypto::SigningKey trains_key = crypto::SigningKey::generate();
    const Line line = keyed_line();
    const test::ScratchFolder folder;
    std::unique_ptr<trackside::Watch> watch;
};

// Verifies SR-Q9.
TEST_F(CircuitWatch, TakesOnlyNewerCriteriaAndKeepsThemOverARestart) {
    start();
    EXPECT_EQ(next_report(), (CriteriaReport{"12T", 2300}));
    EXPECT_EQ(answer_to(encode(update(5), dispatchers_key)), "5 in force; taken");
    start();
    const InForce kept = next_report().in_force;
    EXPECT_EQ(kept.signer, "desk");
    EXPECT_EQ(kept.criteria, Criteria{.poor_shunt_mv = 80});
    EXPECT_THAT(answer_to(encode(update(5), dispatchers_key)),
                HasSubstr("5 in force; its version 5 is not above"));
    EXPECT_THAT(answer_to(encode(update(4), dispatchers_key)),
                HasSubstr("5 in force; its version 4 is not above"));
    EXPECT_EQ(answer_to(encode(update(6), dispatchers_key)), "6 in force; taken");
}

// Verifies SR-Q9.
TEST_F(CircuitWatch, RefusesWhatNoDispatcherOfThisLineSignedOrIsNotSafe) {
    start();
    next_report();
    EXPECT_EQ(answer_to(encode(update(1), trains_key)),
              "0 in force; it does not carry the signature of desk");
    Update changed = update(1);
    changed.signer = "train-1";
    EXPECT_THAT(answer_to(encode(changed, trains_key)),
                HasSubstr("0 in force; its signer is not a dispatcher"));
    changed = update(1);
    changed.line = telegram::Fingerprint{1};
    EXPECT_EQ(answer_to(encode(changed, dispatchers_key)), "0 in force; it was signed for other line data");
    changed = update(1);
    changed.criteria.occupied_below_mv = 10;
    EXPECT_THAT(answer_to(encode(changed, dispatchers_key)),
                HasSubstr("0 in force; occupied_below_mv is 10"));
    changed.criteria.occupied_below_mv = 210;
    EXPECT_THAT(answer_to(encode(changed, dispatchers_key)), HasSubstr("0 in force; clear_above_mv must be"));

    // Those for others get no answer, so the next answer is to the last of these.
    changed = update(8);
    changed.unit = "block";
    watch->receive(encode(changed, dispatchers_key));
    changed = update(9);
    changed.circuit = "14T";
    watch->receive(encode(changed, dispatchers_key));
    EXPECT_EQ(answer_to(encode(update(2), dispatchers_key)), "2 in force; taken");
}

// Verifies SR-Q9.
TEST_F(CircuitWatch, NoByteOfAnUpdateCanBeChangedOrCutOff) {
    const Bytes sound = encode(update(1), dispatchers_key);
    const auto objection = [&](ByteView bytes) {
        return objection_to(bytes, line, telegram::fingerprint(line), crypto::Ed25519Verifier{});
    };
    ASSERT_EQ(objection(sound), std::nullopt);
    for (std::size_t i = 0; i < sound.size(); ++i) {
        Bytes changed = sound;
        changed[i] ^= 2U;
        EXPECT_TRUE(objection(changed) && objection(ByteView{sound}.first(i))) << i;
    }
}

TEST_F(CircuitWatch, CriteriaThatCannotBeStoredDoNotComeIntoForce) {
    start();
    next_report();
    create_directory(folder / "circuit-12T.criteria");
    EXPECT_EQ(answer_to(encode(update(1), dispatchers_key)), "0 in force; the unit could not store it");
    remove(folder / "circuit-12T.criteria");
    folder.write("circuit-12T.criteria", "damaged");
    EXPECT_REFUSED(start(), "circuit-12T.criteria: is damaged");
}

// Verifies SR-Q8.
TEST_F(CircuitWatch, LearnsFromThePipeAndRemembersForTheSameTuningOnly) {
    start();
    const Descriptor pipe{open((folder / "12T.pipe").c_str(), O_WRONLY)};
    simulator::Synthesiser synthesiser{{}};
    Section section{"12T", {Hertz{2300}, 32000, 2000}};
    const trackside::Contacts relay_up(17, true);
    trackside::Report report;
    // The clock stands still once the stream is trusted, so that no race with the pipe's thread can matter.
    Instant now;
    ASSERT_TRUE(eventually([&] {
        std::vector<float> samples(32000);
        synthesiser.fill(samples);
        const Bytes wav = to_wav(samples, 32000);
        EXPECT_EQ(write(pipe.number(), &wav[44], 64000), 64000);
        now = std::min(now + 0.1_s, Instant{} + 8_s);
        watch->scan({now, 0, relay_up}, report);
        return exists(folder / "circuit-12T.reference.json");
    }));
    EXPECT_NEAR(Memory(folder / "", section).reference().value().level_mv, 550, 30);
    section.tuning.full_scale_mv = 3000;
    EXPECT_EQ(Memory(folder / "", section).reference(), std::nullopt);
}

TEST_F(CircuitWatch, RefusesSettingsThatDoNotFit) {
    EXPECT_REFUSED(start("2300", "2400"), "carrier_hz must be 1700, 2000, 2300 or 2600");
    EXPECT_REFUSED(start("\"A\"", "\"B\""), "no such signal");
    EXPECT_REFUSED(start("\"pipe\"", "\"rate_hz\": 8000, \"pipe\""), "rate_hz");
    EXPECT_REFUSED(start("\"relay\"", "\"relays\""), "relays");
    EXPECT_REFUSED(start("12T.pipe", "12T.json"), "is not a named pipe");

    LineData both_ways = data();
    both_ways.signals[slot(signal_a)].directions = Directions::both;
    EXPECT_REFUSED(make_watch(json::Field::read(folder / "12T.json"), {Line{both_ways}, box, folder / ""}),
                   "is a signal for both directions");
}

TEST(SamplePipe, OutlivesAWriterThatEndsInTheMiddleOfASampleAndKeepsOnlyTheNewest) {
    const test::ScratchFolder folder;
    SamplePipe pipe{folder / "pipe", {}, 2};
    std::vector<float> samples;
    const auto send_and_take = [&](const Bytes& bytes) {
        EXPECT_EQ(
            write(Descriptor{open((folder / "pipe").c_str(), O_WRONLY)}.number(), bytes.data(), bytes.size()),
            std::ssize(bytes));
        EXPECT_TRUE(eventually([&] {
            pipe.take(samples);
            return !samples.empty();
        }));
        return samples;
    };
    EXPECT_THAT(send_and_take({0, 0x10, 0, 0x20, 0, 0x40, 0x7F}), ElementsAre(0.25F, 0.5F));
    // A service that restarts may make its pipe anew.
    remove(folder / "pipe");
    ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
    EXPECT_THAT(send_and_take({0, 0xC0}), ElementsAre(-0.5F));
}

}  // namespace
}  // namespace railward::circuit
