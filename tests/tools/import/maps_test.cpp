#include <gmock/gmock.h>

#include <set>

#include "common/base/files.hpp"
#include "common/line/geodesy.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tools/import/import.hpp"
#include "tools/import/layout.hpp"
#include "tools/import/nearest.hpp"
#include "tools/import/review.hpp"

namespace railward::importer {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::UnorderedElementsAre;

constexpr GeoPoint origin{57, 24};

GeoPoint at(double east, double north) {
    return moved(moved(origin, 90, Metres{east}), 0, Metres{north});
}

/// From "key=value,key=value".
std::string tags(std::string_view pairs) {
    std::string xml;
    while (!pairs.empty()) {
        const std::string_view pair = pairs.substr(0, pairs.find(','));
        pairs.remove_prefix(std::min(pairs.size(), pair.size() + 1));
        xml += fmt::format("<tag k='{}' v='{}'/>", pair.substr(0, pair.find('=')),
                           pair.substr(pair.find('=') + 1));
    }
    return xml;
}

std::string node(int id, double east, double north, std::string_view pairs = "") {
    return fmt::format("<node id='{}' lat='{}' lon='{}'>{}</node>\n", id, at(east, north).lat,
                       at(east, north).lon, tags(pairs));
}

std::string way(int id, std::initializer_list<int> nodes, std::string_view pairs = "railway=rail") {
    std::string xml = fmt::format("<way id='{}'>", id);
    for (const int reference : nodes) {
        xml += fmt::format("<nd ref='{}'/>", reference);
    }
    return xml + tags(pairs) + "</way>\n";
}

Imported import_text(std::string_view content) {
    const test::ScratchFolder scratch;
    return import_line({scratch.write("map", content)});
}

Imported import_osm(const std::string& elements) {
    return import_text("<osm>" + elements + "</osm>");
}

std::vector<std::string> ways_on(const Line& line, std::string_view track,
                                 Direction direction = Direction::forward) {
    std::vector<std::string> ids;
    for (const Exit& exit : line[DirectedTrack{line.find_track(track).value(), direction}].exits) {
        ids.push_back(line[exit.onto.track].id);
    }
    return ids;
}

/// Two lines that cross at one in nine, at node 5.
std::string crossing_lines(std::string_view pairs) {
    return node(1, -90, 0) + node(2, 90, 0) + node(3, -90, -10) + node(4, 90, 10) + node(5, 0, 0, pairs) +
           way(1, {1, 5, 2}) + way(2, {3, 5, 4});
}

// Verifies SR-D5.
TEST(Osm, FindsAPointByItsAngles) {
    const Line line =
        import_osm(node(1, -100, 0) + node(2, 0, 0, "railway=switch,railway:maxspeed:diverging=50") +
                   node(3, 100, 0) + node(4, 100, 9) + way(1, {1, 2, 3}) + way(2, {4, 2}))
            .line;
    EXPECT_THAT(ways_on(line, "w1_1"), UnorderedElementsAre("w1_2", "w2"));
    EXPECT_THAT(ways_on(line, "w2"), ElementsAre("w1_1"));
    const Point& point = line[line.find_point("n2").value()];
    EXPECT_EQ(line[point.left.track].source_id, "2");
    EXPECT_EQ(line[point.right.track].source_id, "1");
    EXPECT_EQ(point.diverging, Side::left);
    EXPECT_EQ(point.diverging_speed, 50_kmh);
}

TEST(Osm, LooksPastAWayOfCentimetres) {
    const Line line =
        import_osm(node(1, -100, 0) + node(2, 0, 0) + node(3, 100, 5) + node(4, 0.03, 0.02) +
                   node(5, 100, -5) + way(1, {1, 2}) + way(2, {2, 3}) + way(3, {2, 4}) + way(4, {4, 5}))
            .line;
    EXPECT_EQ(line[line.data().points.at(0).right.track].id, "w3");
    EXPECT_FALSE(line.data().points[0].diverging);
}

// Verifies SR-D5.
TEST(Osm, LeadsStraightOverADiamond) {
    for (const char* pairs : {"railway=railway_crossing", ""}) {
        const auto [line, warnings] = import_osm(crossing_lines(pairs));
        EXPECT_THAT(ways_on(line, "w1_1"), ElementsAre("w1_2"));
        EXPECT_THAT(ways_on(line, "w2_1"), ElementsAre("w2_2"));
        EXPECT_TRUE(line.data().points.empty());
        EXPECT_EQ(testing::Value(warnings, Contains(HasSubstr("taken as diamond"))), *pairs == '\0');
    }
}

// Verifies SR-D5.
TEST(Osm, LeadsBothWaysOverADoubleSlip) {
    const Line line = import_osm(crossing_lines("railway=switch,railway:switch=double_slip")).line;
    EXPECT_THAT(ways_on(line, "w2_1"), UnorderedElementsAre("w1_2", "w2_2"));
    EXPECT_THAT(ways_on(line, "w1_2", Direction::backward), UnorderedElementsAre("w1_1", "w2_1"));
    EXPECT_EQ(line.data().points.size(), 4U);
    EXPECT_EQ(totals_of(line).points, 1U);
}

TEST(Osm, KeepsEveryLegOfAThreeWayPoint) {
    const auto [line, warnings] =
        import_osm(node(1, -90, 0) + node(2, 0, 0) + node(3, 90, 0) + node(4, 90, 9) + node(5, 90, -9) +
                   way(1, {1, 2}) + way(2, {2, 3}) + way(3, {2, 4}) + way(4, {2, 5}));
    EXPECT_THAT(ways_on(line, "w1"), UnorderedElementsAre("w2", "w3", "w4"));
    EXPECT_THAT(warnings, Contains(HasSubstr("Three-way")));
}

// Verifies SR-D5.
TEST(Osm, LeavesAGapWhereTheFileLacksANode) {
    const auto [line, warnings] =
        import_osm(node(1, 0, 0) + node(2, 50, 0) + node(4, 150, 0) + node(5, 200, 0) + node(6, 150, 4) +
                   way(1, {1, 2, 2, 3, 4, 5}) + way(2, {6, 5}));
    EXPECT_TRUE(ways_on(line, "w1_1").empty());
    EXPECT_TRUE(ways_on(line, "w1_2").empty()) << "two legs without their toe do not connect";
    EXPECT_THAT(warnings, Contains(AllOf(HasSubstr("lacks some of their nodes"), HasSubstr("w1"))));
}

// Verifies SR-D4.
TEST(Osm, MakesADoubtfulSignalFaceBothWays) {
    const std::string main = "railway=signal,railway:signal:main=DE-ESO:ks";
    const std::string facing = main + ",railway:signal:direction=";
    const auto [line, warnings] = import_osm(
        node(1, 0, 0) + node(2, 100, 0, facing + "backward,ref=P1") + node(3, 200, 0, main) +
        node(4, 300, 0, facing + "forward;backward") +
        node(5, 400, 0, "railway=signal,railway:signal:distant=x") + node(6, 500, 0, facing + "forward") +
        node(7, 600, 0) + node(8, 0, 30, main) + way(1, {1, 2, 3, 4, 5, 6}) + way(2, {7, 6}));
    ASSERT_EQ(line.data().signals.size(), 4U);
    const Signal& first = line.data().signals[0];
    EXPECT_EQ(first.name, "P1");
    EXPECT_EQ(first.directions, Directions::backward);
    EXPECT_NEAR(first.place.offset.si(), 100, 0.01);
    for (const char* id : {"n3", "n4", "n6"}) {
        EXPECT_EQ(line[line.find_signal(id).value()].directions, Directions::both) << id;
    }
    EXPECT_THAT(warnings, AllOf(Contains(HasSubstr("face both ways (1): n3")),
                                Contains(HasSubstr("face both ways (1): n6")),
                                Contains(HasSubstr("on no imported track (1): n8"))));
}

TEST(Osm, PutsASignalAtAPointOnItsToe) {
    const Line line =
        import_osm(node(1, -100, 0) + node(2, 0, 0, "railway=signal,railway:signal:combined=x") +
                   node(3, 100, 0) + node(4, 100, 9) + way(1, {2, 4}) + way(2, {2, 3}) + way(3, {1, 2}))
            .line;
    EXPECT_EQ(line[line.data().signals.at(0).place.track].id, "w3");
}

// Verifies SR-D3.
TEST(Osm, ReadsLimitsAndSaysWhereItAssumesOne) {
    const auto limits = [](const std::string& pairs) {
        const auto [line, warnings] =
            import_osm(node(1, 0, 0) + node(2, 100, 0) + way(1, {1, 2}, "railway=rail," + pairs));
        const DirectedTrack on;
        return fmt::format(
            "{:.1f} {:.1f}{}", to_kmh(line[on].limits.at(0).speed),
            to_kmh(line[on.reversed()].limits.at(0).speed),
            testing::Value(warnings, Contains(HasSubstr("40 km/h is assumed"))) ? " warned" : "");
    };
    EXPECT_EQ(limits("maxspeed=100,maxspeed:backward=80"), "100.0 80.0");
    EXPECT_EQ(limits("maxspeed=50 mph"), "80.5 80.5");
    EXPECT_EQ(limits("maxspeed=80; 60 km/h"), "60.0 60.0");
    EXPECT_EQ(limits("maxspeed:forward=120"), "120.0 40.0 warned");
    EXPECT_EQ(limits("maxspeed=0"), "40.0 40.0 warned");
    EXPECT_EQ(limits("maxspeed=signals"), "40.0 40.0 warned");
}

TEST(Osm, JoinsOverlappingExtractsAndSkipsWhatIsNoRailway) {
    const test::ScratchFolder scratch;
    const std::string shared = node(2, 100, 0, "railway=level_crossing") + way(1, {1, 2, 3});
    const std::string others = way(2, {1, 2}, "railway=tram") + way(3, {1, 2}, "highway=primary") +
                               "<way id='4' action='delete'><nd ref='1'/><nd ref='2'/>" +
                               tags("railway=rail") + "</way>";
    const Totals totals =
        totals_of(import_line({scratch.write("a", "<osm>" + node(1, 0, 0) + shared + others + "</osm>"),
                               scratch.write("b", "<osm>" + node(3, 250, 0) + shared + "</osm>")})
                      .line);
    EXPECT_NEAR(totals.track_length.si(), 250, 0.01);
    EXPECT_EQ(totals.crossings, 1U);
}

std::string geojson(std::string_view navigability) {
    return fmt::format(R"({{"type": "FeatureCollection", "features": [
        {{"id": 7, "geometry": {{"type": "LineString", "coordinates": [[24, 57], [24, 57.01]]}}}},
        {{"properties": {{"id": "b", "maxspeed": 60}},
          "geometry": {{"type": "MultiLineString", "coordinates": [[[24, 57.02], [24, 57.01]]]}}}},
        {{"properties": {{"id": "yard"}}, "geometry": {{"type": "Polygon"}}}},
        {{"properties": {{"id": "stop", "railway": "buffer_stop"}},
          "geometry": {{"type": "Point", "coordinates": [24.00001, 57.019]}}}},
        {{"properties": {{"id": "r", "type": "netrelation", "netelementA": 7, "netelementB": "b",
                         "positionOnA": 1, "positionOnB": 1, "navigability": "{}"}}, "geometry": null}}]}})",
                       navigability);
}

// Verifies SR-D5.
TEST(GeoJson, ConnectsOnlyWhatItsRelationsAllow) {
    const auto moves = [](std::string_view navigability) {
        const Line line = import_text(geojson(navigability)).line;
        return std::pair{ways_on(line, "7").size(), ways_on(line, "b").size()};
    };
    EXPECT_THAT(moves("both"), testing::Pair(1, 1));
    EXPECT_THAT(moves("AB"), testing::Pair(1, 0));
    EXPECT_THAT(moves("BA"), testing::Pair(0, 1));
    EXPECT_THAT(moves("none"), testing::Pair(0, 0));
    EXPECT_REFUSED(moves("maybe"), "features[4].properties.navigability must be both");
}

TEST(GeoJson, ReadsPropertiesAsTags) {
    const auto [line, warnings] = import_text(geojson("both"));
    EXPECT_EQ(line.data().tracks.at(1).limits.at(0).speed, 60_kmh);
    EXPECT_NEAR(line.data().buffer_stops.at(0).place.offset.si(), 111.4, 0.1);
    EXPECT_THAT(warnings, Contains(HasSubstr("equipment (1): yard")));
}

TEST(Maps, AreRefusedWithTheCause) {
    EXPECT_REFUSED(import_text(" "), "is empty");
    EXPECT_REFUSED(import_osm(node(1, 0, 0)), "holds no railway track");
    EXPECT_REFUSED(import_osm("\n<node id='1' lat='x' lon='0'/>"), "line 2: <node> has lat=\"x\"");
    EXPECT_REFUSED(import_text("<gpx/>"), "begins no map");
    EXPECT_REFUSED(import_text(R"({"name": "M62"})"), "neither a line file nor a GeoJSON");
    EXPECT_REFUSED(import_text(R"({"type": "Feature", "geometry": {"type": "LineString",
                                   "coordinates": [[162004, 175808]]}})"),
                   "export the file in WGS 84");
    EXPECT_REFUSED(import_text(std::string(3, '\0') + "\x0D\x0A\x09OSMHeader\x18"), "is a damaged PBF file");
}

TEST(NearestPlace, LiesAbeamOrAtAnEnd) {
    const Line line = import_osm(node(1, 0, 0) + node(2, 300, 400) + way(1, {1, 2})).line;
    const Nearest abeam = nearest_place(line, at(60 + 40, 80 - 30));
    EXPECT_NEAR(abeam.place.offset.si(), 100, 0.05);
    EXPECT_NEAR(abeam.distance.si(), 50, 0.05);
    EXPECT_NEAR(nearest_place(line, at(0, -70)).distance.si(), 70, 0.01);
}

TEST(RealMaps, GiveTheirPublishedFigures) {
    SKIP_WITHOUT_REAL_DATA();
    for (const auto& [file, kilometres, signals] : {std::tuple{"osm/pulheim.osm", 25.0, 13U},
                                                    {"osm/helsinki.osm", 16.2, 28U},
                                                    {"osm/bad-hersfeld.osm", 34.8, 8U},
                                                    {"osm/cologne.osm.pbf", 1892.0, 854U},
                                                    {"gnss/network_airport.geojson", 56.0, 0U}}) {
        const Totals totals = totals_of(open_line(test::real_data(file)));
        // The published lengths are rounded and not on the ellipsoid, which differs from a sphere by 0.3 %
        // here.
        EXPECT_NEAR(totals.track_length / 1000_m, kilometres, kilometres * 0.003) << file;
        EXPECT_EQ(totals.main_signals, signals) << file;
    }
}

TEST(RealMaps, HaveTheirDivergingSidesWhereTheMappersSawThem) {
    SKIP_WITHOUT_REAL_DATA();
    Map map;
    Warnings warnings;
    read_osm_pbf(read_file(test::real_data("osm/cologne.osm.pbf"), mebibyte), "cologne", map, warnings);
    std::map<std::string, Side> mapped;
    for (Feature& feature : map.features) {
        if (const auto side = from_name<Side>(feature.tags["railway:turnout_side"])) {
            mapped[feature.id] = *side;
            feature.tags = {};
            feature.tags.add("railway", "switch");
        }
    }
    const Network network{map, warnings};
    int judged = 0;
    int opposite = 0;
    int undecided = 0;
    for (const Point& point : find_points(network, connect_by_angles(network, warnings), warnings)) {
        if (mapped.contains(point.id)) {
            ++judged;
            undecided += point.diverging ? 0 : 1;
            opposite += point.diverging && point.diverging != mapped[point.id] ? 1 : 0;
        }
    }
    EXPECT_GT(judged, 500);
    EXPECT_LT(opposite, judged / 20);
    EXPECT_LT(undecided, judged / 2);
    fmt::print("Of {} points, {} are opposite and {} undecided\n", judged, opposite, undecided);
}

// Verifies SR-D5.
TEST(RealMaps, ConnectByAnglesAsTheirOwnerSaysTheyDo) {
    SKIP_WITHOUT_REAL_DATA();
    Map map;
    Warnings warnings;
    read_geojson(read_file(test::real_data("gnss/network_airport.geojson"), 2 * mebibyte), "airport", map,
                 warnings);
    const auto moves = [](const std::vector<Connection>& connections) {
        std::set<std::pair<DirectedTrack, DirectedTrack>> found;
        for (const Connection& connection : connections) {
            found.insert(
                {{connection.from, connection.to}, {connection.to.reversed(), connection.from.reversed()}});
        }
        return found;
    };
    const Network network{map, warnings};
    const auto stated = moves(connect_by_relations(network, map.relations, warnings));
    // The file has 89 navigable relations. One joins the two legs of a point, 88_L_262 and 88_L_11886.
    EXPECT_EQ(stated.size(), 2 * 88U);
    EXPECT_THAT(warnings.texts(1), ElementsAre(AllOf(HasSubstr("fold back"), HasSubstr("(1): 88_NL_5253|"))));
    EXPECT_TRUE(moves(connect_by_angles(network, warnings)) == stated);
}

}  // namespace
}  // namespace railward::importer
