#include <gmock/gmock.h>
#include <sndfile.h>

#include "common/json/field.hpp"
#include "tests/support/circuit/signals.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/simulator/circuit/contact.hpp"

namespace railward {
namespace {

using test::run_railward;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

/// The ends of all the spells, in order.
std::vector<double> times_of(const test::Finished& run, std::string_view finding) {
    std::vector<double> times;
    for (const json::Field& spell : json::Field::parse(run.output, run.errors)[finding].items()) {
        for (const json::Field& time : spell.items()) {
            times.push_back(time.number());
        }
    }
    return times;
}

auto near(double seconds) {
    return DoubleNear(seconds, 0.2);
}

class CircuitCommands : public testing::Test {
protected:
    /// The signal goes on the last channel.
    std::string write(const test::Formula& formula, int format = SF_FORMAT_WAV | SF_FORMAT_PCM_16,
                      int channels = 1) const {
        std::vector<float> frames;
        for (const float sample : samples_of(formula)) {
            frames.insert(frames.end(), channels - 1, 0);
            frames.push_back(sample);
        }
        SF_INFO info{.samplerate = formula.sample_rate, .channels = channels, .format = format};
        SNDFILE* file = sf_open((folder / "signal.wav").c_str(), SFM_WRITE, &info);
        sf_write_float(file, frames.data(), std::ssize(frames));
        sf_close(file);
        return folder / "signal.wav";
    }

    static test::Finished analyse(const std::string& file, std::vector<std::string> more = {},
                                  const std::string& reference = "0:3") {
        more.insert(more.begin(), {"circuit", "analyse", file, "--carrier", "2300", "--full-scale-mv", "2000",
                                   "--reference-s", reference, "--json"});
        return run_railward(more);
    }

    const std::vector<test::Formula::Part> rusty{
        {3, 500, 0, 9}, {1, 40, 0, 9}, {2, 380, 15, 9}, {2, 500, 0, 9}};
    const test::ScratchFolder folder;
};

TEST_F(CircuitCommands, EveryUsualDepthRateAndLayoutGivesTheSameTimes) {
    const std::vector<std::tuple<int, int, int>> shapes{
        {SF_FORMAT_WAV | SF_FORMAT_PCM_U8, 22050, 1},   {SF_FORMAT_WAV | SF_FORMAT_PCM_16, 16000, 2},
        {SF_FORMAT_WAVEX | SF_FORMAT_PCM_24, 48000, 4}, {SF_FORMAT_RF64 | SF_FORMAT_PCM_32, 44100, 1},
        {SF_FORMAT_WAV | SF_FORMAT_FLOAT, 96000, 1},    {SF_FORMAT_WAV | SF_FORMAT_DOUBLE, 32000, 1}};
    for (const auto& [format, rate, channels] : shapes) {
        SCOPED_TRACE(rate);
        const auto run = analyse(write({.parts = rusty, .sample_rate = rate}, format, channels),
                                 {"--channel", std::to_string(channels)});
        EXPECT_EQ(run.errors, "");
        EXPECT_THAT(times_of(run, "level_occupied"), ElementsAre(near(3), near(4)));
        EXPECT_THAT(times_of(run, "harmonic_occupied"), ElementsAre(near(4), near(6)));
        EXPECT_THAT(times_of(run, "occupied"), ElementsAre(near(3), near(6)));
        EXPECT_THAT(times_of(run, "poor_shunt"), ElementsAre(near(4), DoubleNear(6, 0.3)));
    }
    const std::string raw = write({rusty}, SF_FORMAT_RAW | SF_FORMAT_PCM_24);
    EXPECT_THAT(times_of(analyse(raw, {"--raw", "s24le"}), "occupied"), ElementsAre(near(3), near(6)));
}

TEST_F(CircuitCommands, BadInputGetsAMessageThatSaysWhy) {
    const auto expect_refused = [](const test::Finished& run, const std::string& why) {
        EXPECT_EQ(run.status, 2) << why;
        EXPECT_EQ(run.output, "");
        EXPECT_THAT(run.errors, HasSubstr(why));
    };
    expect_refused(analyse(write({{{4, 1800}}})), "is clipped");
    expect_refused(analyse(write({{{4, 1800}}}, SF_FORMAT_WAV | SF_FORMAT_PCM_U8)), "is clipped");
    expect_refused(analyse(write({{{0.2, 500}}})), "is too short");
    expect_refused(analyse(write({.parts = rusty, .sample_rate = 8000})), "is sampled too slowly");
    expect_refused(analyse(folder.write("notes.wav", "notes")), "notes.wav: is not a WAV file");
    expect_refused(analyse(folder / "absent.wav"), "absent.wav: cannot be read");
    const std::string sound = write({rusty});
    expect_refused(analyse(sound, {"--channel", "2"}), "has no channel 2");
    expect_refused(analyse(sound, {}, "3"), "--reference-s");
    expect_refused(analyse(sound, {"--plot", folder / "plot.png"}), "end the name with .svg");
    expect_refused(analyse(sound, {"--criteria", folder.write("c.json", R"({"criteria": {"sigma": 5}})")}),
                   "has no criterion \"sigma\"");
    expect_refused(run_railward({"circuit", "synth", "-o", folder / "new.wav", "--train", "5:9:ice"}),
                   "rust");
    EXPECT_FALSE(exists(folder / "new.wav"));
}

TEST_F(CircuitCommands, OtherCriteriaCanBeTriedOnARecording) {
    const std::string sound = write({{{3, 500}, {2, 70}}});
    EXPECT_THAT(times_of(analyse(sound), "poor_shunt"), ElementsAre(near(3), 5));
    EXPECT_THAT(
        times_of(analyse(sound, {"--criteria", test::source_file("examples/track-circuit/criteria.json")}),
                 "poor_shunt"),
        ElementsAre());
}

TEST_F(CircuitCommands, ASynthesisedTrainIsKeptOnRustAndLostOnLeavesAndPlotted) {
    const std::string file = folder / "a&b.wav";
    const std::vector<std::string> synth{"circuit",   "synth",     "-o",      file,
                                         "--seconds", "40",        "--code",  "3",
                                         "--train",   "5:15:rust", "--train", "25:35:leaves"};
    ASSERT_EQ(run_railward(synth).status, 0);
    const std::string first = read_file(file, 8 * mebibyte);
    run_railward(synth);
    EXPECT_TRUE(read_file(file, 8 * mebibyte) == first);

    const auto run = analyse(file, {"--plot", folder / "plot.svg"}, "0:5");
    EXPECT_EQ(times_of(run, "level_occupied").size(), 8U);
    EXPECT_THAT(times_of(run, "occupied"),
                ElementsAre(near(5), near(15), near(25), testing::Lt(28), testing::Gt(32), near(35)));
    EXPECT_EQ(json::Field::parse(run.output, "output")["keying"]["code"].number(), 3);
    EXPECT_THAT(
        read_file(folder / "plot.svg", mebibyte),
        testing::AllOf(HasSubstr("a&#38;b.wav"), HasSubstr("<polyline class='criterion' points='9"),
                       HasSubstr("<polyline class='train' points='9"), testing::Not(HasSubstr("nan"))));
}

TEST(Contact, ObeysTheCircuitsEquation) {
    const simulator::Contact rust{0.5, simulator::Surface::rust};
    // 600 mV is the knee, where the contact passes twice its current for small voltages.
    EXPECT_NEAR(rust.voltage_mv(600 + 0.5 * 600 * 2), 600, 1e-6);
    EXPECT_NEAR(rust.voltage_mv(-0.15), -0.1, 1e-6);
    EXPECT_NEAR(simulator::Contact::leaving(50, 550, simulator::Surface::clean).conductance, 10, 1e-6);
}

}  // namespace
}  // namespace railward
