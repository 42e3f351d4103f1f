#include <gmock/gmock.h>

#include <thread>

#include "common/base/error.hpp"
#include "common/line/geodesy.hpp"
#include "common/line/line.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tools/dispatch/book_file.hpp"
#include "tools/dispatch/dispatcher.hpp"
#include "tools/dispatch/zone.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward::dispatch {
namespace {

using namespace test::loop_station;
using telegram::Order;
using telegram::OrderKind;
using telegram::Orders;
using testing::ElementsAre;
using testing::HasSubstr;

auto is_refused_with(const std::string& message) {
    return testing::ThrowsMessage<InputError>(HasSubstr(message));
}

std::vector<std::string> zone_of(const ZoneText& text, LineData layout = data()) {
    const Line line{std::move(layout)};
    std::vector<std::string> parts;
    for (const auto& [track, offsets] : find_zone(line, text)) {
        parts.push_back(fmt::format("{} {:.0f}-{:.0f}", line[track].id, offsets.low.si(), offsets.high.si()));
    }
    return parts;
}

std::string coordinates(Place place, Metres to_north) {
    const GeoPoint at = moved(Line{data()}.where(place), 0, to_north);
    return fmt::format("{:.7f}, {:.7f}", at.lat, at.lon);
}

TEST(Zone, IsGivenOnOneTrackInEitherOrder) {
    EXPECT_THAT(zone_of({"loop"}), ElementsAre("loop 0-601"));
    EXPECT_THAT(zone_of({"west", "700", "200"}), ElementsAre("west 200-700"));
    EXPECT_THAT(zone_of({{}, "west@200", "N"}), ElementsAre("west 200-900"));
    EXPECT_THAT(zone_of({}), ElementsAre());
}

// Verifies SR-L16.
TEST(Zone, BetweenTwoSignalsCoversEveryDirectRoute) {
    const auto both_routes = ElementsAre("west 900-1000", "through 0-600", "loop 0-601", "east 0-100");
    EXPECT_THAT(zone_of({{}, "A", "B"}), both_routes);
    EXPECT_THAT(zone_of({{}, "P", "N"}), both_routes);
    EXPECT_THAT(zone_of({{}, "A", "loop@100"}), ElementsAre("west 900-1000", "loop 100-601"));

    LineData detour = data();
    detour.tracks[slot(loop)].vertices[1].at.lat += 0.01;
    EXPECT_THAT(zone_of({{}, "A", "B"}, detour), ElementsAre("west 900-1000", "through 0-600", "east 0-100"));
}

TEST(Zone, IsGivenByCoordinatesBesideTheTrack) {
    EXPECT_THAT(zone_of({{}, coordinates({west, 500_m}, 10_m), coordinates({through, 300_m}, -3_m)}),
                ElementsAre("west 500-1000", "through 0-300"));
}

TEST(Zone, ThatIsUnclearIsRefusedWithTheRemedy) {
    const std::vector<std::pair<ZoneText, std::string>> mistakes{
        {{"west", "0"}, "give both --from and --to"},
        {{"north"}, "no track \"north\""},
        {{"w1"}, "name west or through"},
        {{"west", "0", "1200"}, "from 0 to 1000"},
        {{"west", "nan", "12"}, "from 0 to 1000"},
        {{{}, "100", "200"}, "metres with --track"},
        {{{}, "A", "N"}, "the same place"},
        {{{}, "A", "apart@10"}, "without reversing"},
        {{{}, "loop@10", "through@10"}, "without reversing"},
        {{{}, "A", coordinates({east, 500_m}, 80_m)}, "80 m from the nearest track"},
    };
    for (const auto& mistake : mistakes) {
        EXPECT_THAT([&] { zone_of(mistake.first); }, is_refused_with(mistake.second));
    }
    LineData namesakes = data();
    namesakes.signals[1].name = "N";
    EXPECT_THAT([&] { zone_of({{}, "N", "west@0"}, namesakes); }, is_refused_with("give the id A or B"));
}

class Book : public testing::Test {
protected:
    void issue(const Order& order) const {
        file.amend([&](OrderBook& book) { book.issue(line, order, "2026-01-01T00:00:00.000Z"); });
    }

    const Line line{data()};
    const Order limit{1, OrderKind::speed_limit, {{east, {100_m, 250.5_m}}}, 25_kmh, {}, "lūzums \"sliedē\""};
    const test::ScratchFolder folder{};
    const BookFile file{folder / "orders.json"};
};

TEST_F(Book, KeepsOrdersUntilTheyAreLiftedAndNeverReusesANumber) {
    issue(limit);
    issue({});
    file.amend([](OrderBook& book) { book.lift(2); });
    issue({.kind = OrderKind::train_removed, .train = "train-2"});
    EXPECT_TRUE(file.read().in_force(line) ==
                (Orders{4, {limit, {3, OrderKind::train_removed, {}, {}, "train-2"}}}));
    EXPECT_THAT([&] { file.read().lift(2); }, is_refused_with("order 2 is not in force"));
}

TEST_F(Book, RefusesAnOrderThatMakesNoSenseAndStaysAsItWas) {
    const std::vector<std::pair<Order, std::string>> mistakes{
        {{.kind = OrderKind::speed_limit, .zone = limit.zone}, "takes a zone and a speed"},
        {{.kind = OrderKind::work_zone}, "takes a zone"},
        {{.kind = OrderKind::train_removed}, "takes a train"},
        {{.speed = 10_kmh}, "no speed"},
        {{.zone = limit.zone, .train = "train-1"}, "either a train or a zone"},
        {{.train = "box"}, "no train \"box\""},
        {{.reason = std::string(121, 'x')}, "up to 120 bytes"},
        {{.reason = "two\nlines"}, "one line"},
    };
    for (const auto& mistake : mistakes) {
        EXPECT_THAT([&] { issue(mistake.first); }, is_refused_with(mistake.second));
    }
    EXPECT_EQ(file.read().serial(), 0);
}

TEST_F(Book, KeepsRoomForARemoteStopWhenItIsFull) {
    OrderBook book;
    const auto fill = [&] {
        for (int count = 0; count < 1000; ++count) {
            book.issue(line, limit, "");
        }
    };
    EXPECT_THAT(fill, is_refused_with("lift another first"));
    EXPECT_NO_THROW(book.issue(line, {.reason = std::string(120, 'x')}, ""));
}

// Verifies SR-L15.
TEST_F(Book, LosesNoOrderToCommandsAtOnce) {
    {
        std::array<std::jthread, 4> desks;
        for (std::jthread& each : desks) {
            each = std::jthread{[&] {
                for (int count = 0; count < 5; ++count) {
                    issue(limit);
                }
            }};
        }
    }
    EXPECT_EQ(file.read().entries().size(), 20);
}

// Verifies SR-L15.
TEST_F(Book, IsNotTakenForEmptyWhenItIsDamagedOrHasGone) {
    const BookFile::ServiceLock serving{file};
    folder.write("orders.json", R"({"version": 2})");
    EXPECT_THAT([&] { issue(limit); }, is_refused_with("upgrade Railward"));
    folder.write("orders.json", "");
    EXPECT_THAT([&] { issue(limit); }, is_refused_with("orders.json"));
    std::filesystem::remove(folder / "orders.json");
    EXPECT_THAT([&] { issue(limit); }, is_refused_with("has gone"));
}

// Verifies SR-L16.
TEST_F(Book, FollowsATrackThroughANewRevisionOfTheLineOrRefuses) {
    issue(limit);
    LineData revised = data();
    std::swap(revised.tracks[slot(east)].id, revised.tracks[slot(west)].id);
    EXPECT_EQ(file.read().in_force(Line{revised}).in_force.at(0).zone.at(0).track, west);
    revised.tracks[slot(west)].vertices[0].at.lon -= 0.001;
    EXPECT_THAT([&] { file.read().in_force(Line{revised}); },
                is_refused_with("order 1: track east has changed"));
}

// Verifies SR-L16.
TEST_F(Book, RefusesARevisionThatDrawsTheTrackOfAnOrderTheOtherWay) {
    LineData revised = data();
    revised.tracks[slot(apart)].id = "east";
    revised.tracks[slot(east)].id = "apart";
    revised.tracks[slot(apart)].vertices = revised.tracks[slot(east)].vertices;
    issue(limit);
    EXPECT_NO_THROW(file.read().check_same_places(Line{data()}, Line{revised}));
    std::ranges::reverse(revised.tracks[slot(apart)].vertices);
    EXPECT_THAT([&] { file.read().check_same_places(Line{data()}, Line{revised}); },
                is_refused_with("order 1: track east begins elsewhere"));
}

TEST_F(Book, TellsWhetherItIsBeingServed) {
    EXPECT_EQ(file.service(), Service::not_running);
    {
        const BookFile::ServiceLock serving{file};
        EXPECT_EQ(file.service(), Service::off_air);
        serving.set_on_air(true);
        EXPECT_EQ(file.service(), Service::on_air);
        EXPECT_THAT([&] { const BookFile::ServiceLock second{file}; }, is_refused_with("another"));
        serving.set_on_air(false);
        EXPECT_EQ(file.service(), Service::off_air);
    }
    EXPECT_EQ(file.service(), Service::not_running);
}

// Verifies SR-L14.
TEST(Dispatcher, SendsTheWholeListOnEachChangeAndInEachPeriodEvenWhenItIsEmpty) {
    const simulator::SkippedSignatures zeros;
    Dispatcher dispatcher{{"desk"}, zeros, 5_s};
    const auto sends = [&](Seconds time, const Orders& orders) {
        const std::optional<Bytes> bytes = dispatcher.step(Instant{} + time, orders);
        return bytes && std::get<Orders>(telegram::decode_telegram(*bytes).value().body) == orders;
    };
    const Orders two{2, {{1}, {2}}};
    EXPECT_TRUE(sends(0_s, {}));
    EXPECT_FALSE(sends(4.9_s, {}));
    EXPECT_TRUE(sends(5_s, {}));
    EXPECT_TRUE(sends(5.1_s, two));
    EXPECT_FALSE(sends(10_s, two));
    EXPECT_TRUE(sends(10.1_s, two));
}

}  // namespace
}  // namespace railward::dispatch
