#include <gmock/gmock.h>

#include "common/crypto/ed25519.hpp"
#include "gateway/depot/live/picture.hpp"
#include "tests/support/loop_station.hpp"

namespace railward::depot {
namespace {

using namespace test::loop_station;
using telegram::Orders;
using telegram::TrainReport;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// The archive has heard "block" before. Units go stale after 6 s, and are silent after 30 s.
class DepotBoard : public testing::Test {
protected:
    Line keyed_line() const {
        LineData keyed = data();
        for (Unit& unit : keyed.units) {
            unit.key = key.public_key();
        }
        return Line{keyed};
    }

    void hear(const std::string& unit, const telegram::Body& body, Seconds at, const crypto::Signer& signer) {
        board.take(unit, {.telegram = telegram::encode({unit, spoken_of, {}, 1, {}, body}, signer),
                          .arrived = Instant{} + at});
    }
    void hear(const std::string& unit, const telegram::Body& body, Seconds at) { hear(unit, body, at, key); }

    std::string picture(Seconds at) const {
        return line_picture(board, fingerprint, line, Instant{} + at).compact();
    }

    /// Such as "+box silent" and "-box silent".
    std::vector<std::string> changes(Seconds at) {
        std::vector<std::string> told;
        for (const auto& [unit, alarm] : board.alarm_changes(open, Instant{} + at)) {
            told.push_back((alarm.raised ? "+" : "-") + unit + " " + alarm.fault);
            if (open.erase({unit, alarm.fault}) == 0) {
                open.emplace(unit, alarm.fault);
            }
        }
        return told;
    }

    crypto::SigningKey key{crypto::Secret{1}};
    Line line = keyed_line();
    telegram::Fingerprint fingerprint = telegram::fingerprint(line);
    telegram::Fingerprint spoken_of = fingerprint;
    gateway::KnownLines lines{{fingerprint, line}};
    Board board{lines, {"block"}, {}, {}};
    Board::Faults open;
    TracksideState clear{{{Aspect::clear, 40_kmh}}, {PointPosition::left}};
};

// Verifies SR-A7.
TEST_F(DepotBoard, MarksAStateAsStaleOnceItIsOld) {
    EXPECT_THAT(picture(0_s), HasSubstr(R"({"id":"A","unit":"box","stale":true,"state":null)"));
    hear("box", clear, 1_s);
    EXPECT_THAT(picture(7_s),
                HasSubstr(R"("A","unit":"box","stale":false,"state":"clear","speed_kmh":40.0)"));
    EXPECT_THAT(picture(7_s),
                HasSubstr(R"("state":"left","leg":{"track":"loop","from_m":601.3,"to_m":521.3})"));
    EXPECT_THAT(picture(7.1_s), HasSubstr(R"("A","unit":"box","stale":true,"state":"clear")"));
    EXPECT_THAT(units_picture(board, Instant{} + 7.1_s).compact(),
                HasSubstr(R"("age_ms":6100,"stale":true)"));
}

// Verifies SR-A7.
TEST_F(DepotBoard, ShowsNothingThatATrainWouldNotBelieve) {
    const auto expect_unshown = [&](Signature why) {
        EXPECT_EQ(board.units().at("box").signature, why);
        EXPECT_THAT(picture(1_s), HasSubstr(R"("A","unit":"box","stale":true,"state":null)"));
    };
    hear("box", clear, 1_s);
    hear("box", clear, 1_s, crypto::SigningKey{crypto::Secret{2}});
    expect_unshown(Signature::invalid);
    EXPECT_THAT(changes(1_s), ElementsAre("+box not_believed"));
    hear("box", TracksideState{{{Aspect::clear}}, {}}, 1_s);
    expect_unshown(Signature::malformed);
    hear("box", Orders{}, 1_s);
    expect_unshown(Signature::malformed);
    hear("box", clear, 1_s);
    EXPECT_THAT(changes(1_s), ElementsAre("-box not_believed"));

    hear("train-1", TrainReport{.occupies = {{{TrackIndex{99}}, {0_m, 1_m}}}}, 1_s);
    EXPECT_THAT(picture(1_s), HasSubstr(R"("trains":[])"));
    hear("stranger", clear, 1_s);
    EXPECT_EQ(board.units().at("stranger").signature, Signature::no_key);
    spoken_of = telegram::Fingerprint{7};
    hear("box", clear, 1_s);
    expect_unshown(Signature::unknown_line);
}

TEST_F(DepotBoard, EndsTheAlarmOfAUnitThatTheNewestRevisionLacks) {
    LineData revised = line.data();
    revised.owner = PublicKey{1};
    const Line first{revised};
    const gateway::KnownLines before{{telegram::fingerprint(first), first}};
    board.follow(before);
    EXPECT_THAT(changes(31_s), ElementsAre("+block silent"));

    ++revised.revision;
    revised.units.at(slot(block)).id = "hut";
    const Line second{revised};
    const gateway::KnownLines after{{telegram::fingerprint(first), first},
                                    {telegram::fingerprint(second), second}};
    board.follow(after);
    EXPECT_THAT(changes(32_s), ElementsAre("-block silent"));
}

// Verifies SR-A8.
TEST_F(DepotBoard, RaisesAnAlarmForAUnitThatItHasHeardAndHearsNoMore) {
    hear("box", clear, 10_s);
    EXPECT_THAT(changes(30_s), IsEmpty());
    EXPECT_THAT(changes(31_s), ElementsAre("+block silent"));
    EXPECT_THAT(changes(41_s), ElementsAre("+box silent"));
    EXPECT_THAT(changes(42_s), IsEmpty());
    hear("box", clear, 50_s);
    EXPECT_THAT(changes(50_s), ElementsAre("-box silent"));
}

// Verifies SR-A8.
TEST_F(DepotBoard, KeepsAlarmsThroughARestartUnlessTheirUnitIsNoLongerListed) {
    open = {{"block", "silent"}, {"train-1", "silent"}, {"scrapped", "silent"}};
    EXPECT_THAT(changes(1_s), IsEmpty());
    EXPECT_THAT(changes(31_s), ElementsAre("-scrapped silent"));
}

// Verifies SR-A8.
TEST_F(DepotBoard, MissesOnlyATrainThatWasMovingUntilItIsRemoved) {
    open = {{"block", "silent"}};
    hear("train-1", TrainReport{.occupies = {{{west, Direction::backward}, {100_m, 300_m}}}, .speed = 60_kmh},
         0_s);
    hear("train-2", TrainReport{.speed = 1_kmh}, 0_s);
    EXPECT_THAT(changes(31_s), ElementsAre("+train-1 silent"));
    EXPECT_THAT(picture(31_s), HasSubstr(R"("occupies":[{"track":"west","from_m":300.0,"to_m":100.0}])"));
    hear("desk", Orders{1, {{.number = 1, .kind = telegram::OrderKind::train_removed, .train = "train-1"}}},
         40_s);
    EXPECT_THAT(changes(40_s), ElementsAre("-train-1 silent"));
    EXPECT_THAT(picture(40_s), HasSubstr(R"("trains":[{"id":"train-2")"));
}

}  // namespace
}  // namespace railward::depot
