#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>

#include "common/base/error.hpp"
#include "common/line_file/line_file.hpp"
#include "gateway/program/settings.hpp"
#include "locomotive/program/settings.hpp"
#include "tests/system/files/forms.hpp"
#include "tests/system/files/sql_dump.hpp"
#include "tests/system/files/workshop.hpp"
#include "tools/dispatch/settings.hpp"
#include "tools/frame/teaching_frame.hpp"
#include "trackside/crossing/wiring.hpp"
#include "trackside/frame/frame_watch.hpp"
#include "trackside/program/settings_file.hpp"

// Every kind of file that users bring, in every form.
namespace railward::test {
namespace {

using testing::HasSubstr;

/// What becomes of the file "in".
using Reader = std::function<std::string(const Workshop&)>;

struct Kind {
    std::string name;
    /// Or the name of an example after %, or a command after !, which makes the file "made".
    std::string text;
    std::string_view columns;
    Reader read;
    std::string shows;  ///< part of the result, worked out from the sample
};

Reader command(const std::string& line, const std::string& output = "") {
    return [=](const Workshop& shop) {
        const Finished finished = shop.run(line);
        if (finished.status > 1) {
            return finished.errors;
        }
        const std::string written = output.empty() ? "" : shop.read(output);
        std::filesystem::remove(shop / "out");
        return finished.output + written;
    };
}

std::string relay_events(const Workshop& shop) {
    std::filesystem::remove(shop / "archive");
    const Finished finished = shop.run("relays import @in --station Halt --archive @archive");
    return finished.status != 0
               ? finished.errors
               : sql_dump(
                     shop / "archive",
                     "SELECT name, at_ms, state FROM relay_events JOIN relays ON id = relay ORDER BY 2, 1");
}

std::string enrolled(const Workshop& shop) {
    const Finished finished = shop.run("keys enrol @in --role train --authority @ca -o @out");
    std::filesystem::remove_all(shop / "out");
    return finished.status == 0 ? "enrolled" : finished.errors;
}

// No command ends after reading a unit's files, so these go through the units' own readers.

std::string trackside_settings(const Workshop& shop) {
    trackside::write_settings_file(shop / "out", trackside::read_settings_file(shop / "in"));
    return shop.read("out");
}

std::string locomotive_settings(const Workshop& shop) {
    return to_json(locomotive::read_program_settings(shop / "in")).compact();
}

std::string gateway_settings(const Workshop& shop) {
    return to_json(gateway::read_program_settings(shop / "in")).compact();
}

std::string dispatcher_settings(const Workshop& shop) {
    dispatch::write_settings_file(shop / "out", dispatch::read_settings_file(shop / "in"));
    return shop.read("out");
}

std::string teaching_plan(const Workshop& shop) {
    const frame::TeachingPlan plan = frame::read_teaching_plan(shop / "in");
    std::string text = plan.name;
    for (const frame::Route& route : plan.routes) {
        text += fmt::format(", {} by {}", route.name, route.when.size());
    }
    return text;
}

std::string frame_watch(const Workshop& shop) {
    const Line line = read_line_file(shop / "line.json");
    const auto watch = frame::make_watch(json::Field::read(shop / "in"), {line, *line.find_unit("entry")});
    return fmt::format("{}", fmt::join(watch->inputs(), " "));
}

std::string crossing_wiring(const Workshop& shop) {
    const crossing::Wiring wiring = crossing::read_wiring(json::Field::read(shop / "in"));
    std::string text = wiring.crossing;
    for (const crossing::Contact contact : wiring.contacts) {
        text += fmt::format(" {}{}", contact.inverted ? "!" : "", contact.input);
    }
    return text;
}

std::vector<Kind> tables() {
    const Reader import = command("line import %trial/line.json @in -o @out", "out");
    return {
        {"Signals",
         "signal,name,track,at_m,direction,remove\nN3,PLACE,approach,2400,backward,no\nN4,B,main,880.5,"
         "forward,no\n"
         "B1,,,,,yes\n",
         "TTKNKF", import, R"("name":"PLACE","track":"approach","at_m":2400.0,"directions":"backward")"},
        {"Limits", "track,from_m,to_m,speed_kmh,note\napproach,850,1200,60,PLACE\napproach,1200,3600,80,\n",
         "KNNNT", import, R"({"from_m":1200.0,"to_m":3600.0,"speed_kmh":80.0)"},
        {"Gradients",
         "track,from_m,to_m,permil,note\napproach,0,1250,-2.5,PLACE\napproach,1250,3600,4.125,\n", "KNNNT",
         import, R"({"from_m":0.0,"to_m":1250.0,"permil":-2.5})"},
        {"Points", "point,diverging,diverging_speed_kmh,unit\n1,left,27.5,PLACE\n", "NKNT", import,
         R"("diverging":"left","diverging_speed_kmh":27.5,"unit":"PLACE")"},
        {"Units", "unit,role\nPLACE,dispatcher\n", "TK", import, R"({"id":"PLACE","role":"dispatcher"})"},
        {"Crossings",
         "crossing,road,unit,approach_forward_m,approach_backward_m,closing_s\nharbour_road,PLACE,exit,1000,"
         "840,20.5\n",
         "TTKNNN", import, R"("approach_forward_m":1000.0,"approach_backward_m":840.0)"},
        {"BufferStops", "buffer_stop,track,at_m\nPLACE,onward,2990.5\n", "TKN", import,
         R"({"id":"PLACE","track":"onward","at_m":2990.5})"},
        {"RadioHoles", "radio_hole,track,from_m,to_m\nPLACE,approach,850,2400\nPLACE,main,,\n", "TKNN",
         import, R"({"name":"PLACE","track":"approach","from_m":850.0,"to_m":2400.0})"},
        {"GradientProfile", "start_m,permil\n0,-2.5\n850,-6.125\n1500,4\n", "NN",
         command("curve --train %trains/m62-3000t.json --speed 60 --profile @in --target-at 1800 --json"),
         "total_m"},
        {"LockingSheet",
         "lever,kind,name,released_by,locks_normal\n1,signal,PLACE,2 3,\n2,points,,,\n3,points,,,\n", "NKTTT",
         command("frame check @in --json"), R"("reachable_states":5)"},
        {"GnssCsv",
         "time,lat,lon,speed_kmh,fix\n2025-12-24T14:05:33.250Z,57.025,-24.05,36,true\n"
         "2025-12-24T14:05:34.250Z,57.02509,-24.05,37.5,true\n2025-12-24T14:05:35.250Z,57.1,-24,0,false\n",
         "DNNNF", command("gnss decode @in --json"),
         R"({"time":"2025-12-24T14:05:33.250Z","lat":57.025,"lon":-24.05,"speed_mps":10.0)"},
        {"RelayEvents",
         "time,relay,state\n2025-12-24T14:05:33.250Z,PLACE,1\n2025-12-24T14:25:04.120Z,PLACE,0\n", "DTF",
         relay_events, "PLACE|1766585133250|2\nPLACE|1766586304120|1"},
        {"LadderInputs", "t_ms,Request,Cancel,note\n0,0,0,PLACE\n1000,1,0,\n1200,0,0,\n5000,0,1,\n", "NFFT",
         command("ladder run %ladder/route.st --inputs @in --watch Signal"), "1500,1\n5000,0"},
        {"CrossingScript", "t_s,input,value,note\n5.5,approach_a,occupied,PLACE\n", "NKKT",
         command("crossing run @in --until-s 7 --json"), R"("output":"bells","value":"on")"},
        {"SensorReadings",
         "node,z,state\n1,-20.5,down\n1,-20,down\n1,-21,down\n1,1200.5,up\n1,1200,up\n1,1201,up\n", "NNK",
         command("relays calibrate @in --json"), R"("readings":6)"},
    };
}

std::vector<Kind> other_texts() {
    const Reader import = command("line import @in --name Line -o @out", "out");
    const Reader decode = command("gnss decode @in --json");
    const Reader ladder = command("ladder run @in --inputs %ladder/route.csv --watch Signal");
    const std::string plcopen =
        R"(<project><types><pous><pou name="P" pouType="program"><interface><localVars>
<variable name="Request"><type><BOOL/></type></variable><variable name="Cancel"><type><BOOL/></type></variable>
<variable name="Signal"><type><BOOL/></type></variable></localVars></interface>
<body><ST><xhtml>Signal := Request; (* PLACE *)</xhtml></ST></body></pou></pous></types></project>
)";
    return {
        {"Nmea", "# PLACE\n$GPRMC,100000,A,0000.0000,N,02400.000000,E,19.4384,,170524*32\n", "", decode,
         R"("time":"2024-05-17T10:00:00.000Z","lat":0.0,"lon":24.0)"},
        {"Gpx",
         "<gpx><trk><name>PLACE</name><trkseg>\n<trkpt lat='57.5' "
         "lon='24'>\n<time>\n2025-12-24T14:05:33Z\n</time>"
         "</trkpt></trkseg></trk></gpx>\n",
         "", decode, R"("time":"2025-12-24T14:05:33.000Z","lat":57.5)"},
        {"OpenStreetMap", R"(<?xml version="1.0" encoding="UTF-8"?>
<osm><node id="1" lat="57" lon="24"/><node id="3" lat="57.02" lon="24"/><node id="2" lat="57.01" lon="24">
<tag k="railway" v="signal"/><tag k="railway:signal:main" v="LV"/><tag k="ref" v="PLACE"/></node>
<way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="railway" v="rail"/></way></osm>
)",
         "", import, R"({"id":"n2","name":"PLACE","track":"w7")"},
        {"GeoJson", R"({ "type": "Feature", "id": "PLACE",
"geometry": { "type": "LineString", "coordinates": [[24, 57], [24, 57.01]] } }
)",
         "", import, R"("id":"PLACE")"},
        {"StructuredText", "%ladder/route.st", "", ladder, "1500,1\n5000,0"},
        {"Plcopen", plcopen, "", ladder, "1000,1\n1200,0"},
        {"SensorDatagrams", "# PLACE\n1:-20.5\n1:-20\n1:-21\n", "", command("relays calibrate @in --json"),
         R"("readings":3)"},
        {"SigningKey", "!keys new @made", "", command("keys show @in --json"), "public_key"},
        {"SigningRequest", "!keys request made -o @", "", enrolled, "enrolled"},
    };
}

std::vector<Kind> json_files() {
    return {
        {"Train", "%trains/m62-3000t.json", "", command("curve --train @in --speed 60 --json"), "total_m"},
        {"Scenario", R"({ "version": 1, "name": "PLACE", "line": "line.json", "duration_s": 1,
"trains": [{ "id": "M62-1", "train": "train.json", "start": { "signal": "N", "distance_m": 998, "speed_kmh": 35 } }] }
)",
         "", command("simulate @in"), "PLACE\n"},
        {"LineFile", "%trial/crossing-line.json", "", command("line import @in -o @out", "out"),
         "harbour_road"},
        {"Station", "%station-a/station.json", "", command("relays calibrate @readings --station @in --json"),
         R"("node":"1","relay":")"},
        {"Bands", "%station-a/bands.json", "",
         command("relays calibrate @readings --keep @in -o @out", "out"), "[-238.01,-161.7]"},
        {"Criteria", "%track-circuit/criteria.json", "",
         command("circuit analyse @sound.wav --carrier 2300 --full-scale-mv 2000 --reference-s 0:5 "
                 "--criteria @in"),
         "2300"},
        {"CrossingWiring", "%crossing/crossing.json", "", crossing_wiring, " !13"},
        {"TracksideSettingsAndAspects", "%settings/trackside.json", "", trackside_settings, "call_on"},
        {"DispatcherSettings", R"({ "version": 1, "id": "desk", "line": "PLACE.json", "key": "k", "book": "b",
"period_s": 2.5, "gateway": { "host": "127.0.0.1", "port": 7443, "authority": "a", "certificate": "c", "key": "t" } }
)",
         "", dispatcher_settings, "PLACE.json"},
        {"TeachingPlan", "%frame/teaching.json", "", teaching_plan, "Straight through by 4"},
        {"FrameWatch", "%frame/watch.json", "", frame_watch, "0 1 2 3"},
        {"LocomotiveSettings", "%settings/locomotive.json", "", locomotive_settings, "17.55"},
        {"GatewaySettings", "%settings/gateway.json", "", gateway_settings, "8443"},
    };
}

class EveryKind : public testing::TestWithParam<Kind> {
protected:
    void SetUp() override {
        shop.write("line.json", example("trial/line.json"));
        shop.write("train.json", example("trains/m62-3000t.json"));
        shop.write("station-a.st", example("station-a/station-a.st"));
        shop.write("locking.csv", example("frame/locking.csv"));
        shop.write("readings", "1:-20.5\n1:-20\n1:-21\n");
        const Kind& kind = GetParam();
        clean = kind.text.starts_with('%') ? example(kind.text.substr(1)) : kind.text;
        if (kind.text.starts_with('!')) {
            shop.run("keys authority @ca");
            shop.run(kind.text.substr(1));
            clean = shop.read(exists(shop / "made") ? "made" : "made.csr");
        } else if (kind.name == "Criteria") {
            shop.run("circuit synth -o @sound.wav --carrier 2300 --seconds 6");
        }
    }

    std::string result_of(const std::string& bytes) const {
        write_file(shop / "in", bytes, Readers::owner);
        try {
            return GetParam().read(shop);
        } catch (const InputError& error) {
            return error.what();
        }
    }

    Workshop shop;
    std::string clean;
};

// Verifies SR-I1.
TEST_P(EveryKind, IsTheSameInEveryForm) {
    const Kind& kind = GetParam();
    std::map<std::string, std::string> clean_results;
    for (const Form& form : forms()) {
        const Sample sample{replaced(clean, "PLACE", form.place), kind.columns};
        const auto [wanted, is_new] = clean_results.try_emplace(sample.text);
        if (is_new) {
            wanted->second = result_of(sample.text);
            ASSERT_THAT(wanted->second, HasSubstr(replaced(kind.shows, "PLACE", form.place)));
        }
        // An example's own letters may be beyond the code page.
        const bool fits = form.place == "Station" || !kind.text.starts_with('%') ||
                          form.name.find("UTF") != std::string::npos ||
                          std::ranges::all_of(clean, [](unsigned char c) { return c < 0x80; });
        if (const std::string bytes = fits ? form.save(sample) : sample.text; bytes != sample.text) {
            EXPECT_EQ(result_of(bytes), wanted->second) << form.name;
        }
    }
}

TEST_P(EveryKind, SaysWhatToDoWithAWorkbook) {
    EXPECT_THAT(result_of("PK\x03\x04\x14 [Content_Types].xml"),
                HasSubstr("in Excel: File, Save As, CSV UTF-8"));
}

TEST_P(EveryKind, IsRefusedPastItsLimit) {
    write_file(shop / "in", clean, Readers::owner);
    resize_file(shop / "in", 513 * mebibyte);
    std::string message;
    try {
        message = GetParam().read(shop);
    } catch (const InputError& error) {
        message = error.what();
    }
    EXPECT_THAT(message, HasSubstr("is larger than the limit of"));
}

std::string name_of(const testing::TestParamInfo<Kind>& info) {
    return info.param.name;
}

// GoogleTest finds it by this name.
[[maybe_unused]] void PrintTo(const Kind& kind, std::ostream* out) {
    *out << kind.name;
}

INSTANTIATE_TEST_SUITE_P(Table, EveryKind, testing::ValuesIn(tables()), name_of);
INSTANTIATE_TEST_SUITE_P(Text, EveryKind, testing::ValuesIn(other_texts()), name_of);
INSTANTIATE_TEST_SUITE_P(Json, EveryKind, testing::ValuesIn(json_files()), name_of);

}  // namespace
}  // namespace railward::test
