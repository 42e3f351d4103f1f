#include <gmock/gmock.h>
#include <zlib.h>

#include <cstdlib>

#include "common/json/field.hpp"
#include "common/text/decoded_text.hpp"
#include "tests/support/refusal.hpp"
#include "tests/system/files/forms.hpp"
#include "tests/system/files/workshop.hpp"

// Files that could be misread: each is settled by what it shows, or gets a message that names the cause.
namespace railward::test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

struct Case {
    std::string command;
    std::string file;
    std::string says;
};

void expect_each(int status, const std::vector<Case>& cases) {
    const Workshop shop;
    for (const auto& [command, file, says] : cases) {
        shop.write("in", file);
        const Finished finished = shop.run(command);
        EXPECT_EQ(finished.status, status) << file.substr(0, 200);
        const std::string written = exists(shop / "out") ? shop.read("out") : "";
        EXPECT_THAT(finished.errors + finished.output + written, HasSubstr(says));
        std::filesystem::remove(shop / "out");
    }
}

const std::string import = "line import %trial/line.json @in -o @out";
const std::string decode = "gnss decode @in --json";
const std::string relays = "relays import @in --station Halt --archive @out";
const std::string curve = "curve --train @in --speed 60";

// Verifies SR-I2.
TEST(Doubts, AreRefusedWithTheirCause) {
    expect_each(
        2, {{import, "signal;track;at_m\nN3;approach;3.600\n", "'.' may mark decimals or thousands"},
            {import, "track,from_m,to_m,speed_kmh\nmain,0,0.8 km,40\n", "must be a number"},
            {import, "track,from_m,to_m,speed_kmh\n,km,km,km/h\nmain,0,0.8,40\n", "line 2"},
            {import, "track,speed_kmh\nmain,40 mph\n", "must be a number"},
            {import, "signal,remove\nn1,yes\n", "which the line does not have"},
            {decode, "time,lat,lon\n01/02/2025 10:00:00,57,24\n", "whether the day or the month comes first"},
            {decode, "time,lat,lon\n13/02/2025 10:00:00,57,24\n02/14/2025 10:00:00,57,24\n",
             "the other way round"},
            {decode, "time,lat,lon\n24.12.25 10:00:00,57,24\n", "a year of two digits"},
            {decode, "time;lat;lon\n05:33,4;57;24\n", "has kept only minutes and seconds"},
            {relays, "time,relay,state\n46015.58719,R,up\n", "too few decimals to tell the seconds"},
            {relays, "time,relay,state\n2025-12-24 14:05:33 EET,R,up\n", "does not tell its offset"},
            {curve, R"({"length_m": 17,5})", "write numbers with a decimal point"},
            {curve, "{“name”: 1}", "write plain double quotes"},
            {curve, R"({"name": "..\m62"})", "write / between folders"},
            {"simulate @in", R"({"line": "..\trial.json", "trains": []})", "takes for an escape"}});
}

// Verifies SR-I2.
TEST(Doubts, GetAWarningWhereARuleDecides) {
    const std::string as_decimals = "or leave the mark out. It and its like were read as decimals";
    const std::string tabs = "signal\ttrack\tat_m\nN3\tapproach\t412.500\nN4\tmain\t880\n";
    expect_each(
        0,
        {{import, tabs, "line 2, column at_m is 412.500, in which '.' may mark decimals or thousands"},
         {import, tabs, R"("track":"approach","at_m":412.5)"},
         {import, "signal;name;track;at_m\nN3;2.1;approach;3.600\n", as_decimals},
         {import, "signal,name,track,at_m\nN3,\"2,1\",approach,3.600\n", "were read as thousands"},
         {decode, "time,lat,lon\n10:00,57,24\n10:00,57,24\n10:01,57,24\n", "has dropped the seconds"},
         {relays, "time,relay,state\n24.12.2025 14:05,R,up\n24.12.2025 14:05,R,down\n", "has no seconds"}});
}

TEST(Doubts, AreSettledByTheRestOfTheFile) {
    expect_each(
        0, {{import, "signal;track;at_m\nN3;approach;3.600\nN4;main;880\n",
             R"("track":"approach","at_m":3600.0)"},
            {import, "signal;track;at_m\nN3;approach;2,125\nN4;main;880,5\n", R"("at_m":2.125)"},
            {import, "track;permil\nmain;2.125\n", R"("permil":2.125)"},
            {import, "track;from_m;to_m;permil\n;[m];[m];‰\nmain;0 m;800 m;-2,5 ‰\n",
             R"("to_m":800.0,"permil":-2.5)"},
            {import, "point,diverging_speed_kmh\n01,25\n2.0,30\n", R"("diverging_speed_kmh":30.0)"},
            {import, "signal,name\nn1,Exit\n", R"({"id":"N1","name":"Exit")"},
            {decode, "time,lat,lon\n01/02/2025 10:00:00,57,24\n13/02/2025 10:00:00,57,24\n", "2025-02-01T10"},
            {decode, "time,lat,lon\n01/02/2025 10:00:00,57,24\n01/13/2025 10:00:00,57,24\n", "2025-01-02T10"},
            {decode, "time;lat;lon\n14.05.33;57;24\n", R"("14:05:33.000Z")"},
            {decode, "time;lat;lon\n14.05;57;24\n", R"("00:00:14.050Z")"},
            {decode, "time;lat;lon\n46015.0000000;57;24\n46016.0000000;57;24\n", R"("12:46:56.000Z")"},
            {decode, "date;time;lat;lon\n3. marraskuuta 2025;14.05;57;24\n", "2025-11-03T14:05:00"},
            {decode, "date;time;lat;lon\n46015;0,500000000;57;24\n46015;0,500011574;57;24\n",
             "2025-12-24T12:00:01"}});
}

TEST(Doubts, DoNotAriseFromSlipsInASettingsFile) {
    const Workshop shop;
    const json::Field root = json::Field::read(shop.write(
        "in", "{\"Name \": \"TRUE, ]\", \"on\": True, \"grade\": \u22122, \"line\": \"a\\\\b.json\",}"));
    root.allow_keys({"name", "on", "grade", "line"});
    EXPECT_EQ(root["name"].text(), "TRUE, ]");
    EXPECT_TRUE(root.flag_or("on", false));
    EXPECT_EQ(root["grade"].number(), -2);
    EXPECT_EQ(root["line"].path(), shop / "a/b.json");
    EXPECT_REFUSED(json::Field::read(shop.write("in", R"({"on": true, "ON": false})")).allow_keys({"on"}),
                   "ON stands for on; give that once");
    EXPECT_REFUSED(json::Field::read(shop.write("in", "[,]")), "is not valid JSON");
    EXPECT_REFUSED(json::Field::parse(R"({"On": true})", "message").allow_keys({"on"}), "did you mean on?");
}

TEST(CodePages, AreToldFromOneName) {
    for (const auto& [encoding, places] : std::vector<std::pair<const char*, std::vector<std::string>>>{
             {"WINDOWS-1257", {"Rīga", "Bolderāja", "Jēkabpils", "Šķirotava", "Jūrmala", "Pļaviņas"}},
             {"ISO-8859-16",
              {"București", "Bacău", "Galați", "Câmpina", "Întorsura", "Timișoara", "Târgu Mureș"}},
             {"WINDOWS-1252", {"Hämeenlinna", "Åbo", "München", "Straße", "Überlingen", "4 ‰ 20 °C"}}}) {
        for (const std::string& place : places) {
            EXPECT_EQ(decode_with_doubt(encoded("N," + place + "\n", encoding), "").text,
                      "N," + place + "\n");
        }
    }
    EXPECT_THAT(decode_with_doubt(encoded("Šķirotava", "WINDOWS-1257"), "").doubt, IsEmpty());
}

TEST(CodePages, AreNeverGuessedInSilenceWhenInDoubt) {
    EXPECT_THAT(decode_with_doubt(encoded("Limbaži", "WINDOWS-1257"), "").doubt,
                testing::AllOf(HasSubstr("Limbaži"), HasSubstr("Limbați"), HasSubstr("save it as UTF-8")));
    EXPECT_THAT(decode_with_doubt(encoded("Zemitāni", "WINDOWS-1257"), "").doubt, HasSubstr("Zemitāni"));
    for (const auto& [encoding, text] :
         {std::pair{"GBK", "北京"}, {"GBK", "进站信号机"}, {"CP949", "서울"}, {"CP949", "장내 신호기"}}) {
        EXPECT_THAT(decode_with_doubt(encoded(text, encoding), "").doubt, HasSubstr("is in doubt")) << text;
    }
}

TEST(CodePages, CanBeNamed) {
    const std::string xml = "<?xml version='1.0' encoding='windows-1257'?><a>Limbaži</a>";
    EXPECT_EQ(decode_with_doubt(encoded(xml, "WINDOWS-1257"), "").text, xml);
    const std::string table = encoded("unit,role\nLimbaži,train\n", "WINDOWS-1257");
    expect_each(0, {{import, table, "or name it in RAILWARD_CODE_PAGE"}});
    setenv("RAILWARD_CODE_PAGE", "WINDOWS-1257", 1);
    expect_each(0, {{import, table, R"("id":"Limbaži")"}});
    setenv("RAILWARD_CODE_PAGE", "LATVIAN", 1);
    expect_each(2, {{import, table, "which RAILWARD_CODE_PAGE names"}});
    unsetenv("RAILWARD_CODE_PAGE");
}

std::string repeated(std::string_view part, std::size_t times) {
    std::string text;
    for (std::size_t i = 0; i < times; ++i) {
        text += part;
    }
    return text;
}

std::string varint(std::size_t number) {
    std::string bytes;
    for (; number >= 0x80; number >>= 7U) {
        bytes += static_cast<char>(number | 0x80U);
    }
    return bytes + static_cast<char>(number);
}

/// Blocks of zeros, as OpenStreetMap's fileformat.proto frames them.
std::string packed_map(std::size_t blocks_of_16_mib) {
    const std::vector<Bytef> zeros(16 * mebibyte);
    std::vector<Bytef> packed(mebibyte);
    uLongf size = packed.size();
    compress2(packed.data(), &size, zeros.data(), zeros.size(), 1);
    packed.resize(size);
    const std::string blob =
        "\x10" + varint(zeros.size()) + "\x1A" + varint(size) + std::string(packed.begin(), packed.end());
    const std::string header = "\x0A\x09OSMHeader\x18" + varint(blob.size());
    return repeated(std::string(3, '\0') + static_cast<char>(header.size()) + header + blob,
                    blocks_of_16_mib);
}

TEST(Limits, OfShapeAreStated) {
    expect_each(2, {{decode, "<gpx>" + repeated("<a>", 100'000) + repeated("</a>", 100'000) + "</gpx>",
                     "nested deeper than the limit of 100 levels"},
                    {curve, repeated("[", 100'000), "nested deeper than the limit of 32 levels"},
                    {decode, "time,lat,lon\n" + repeated("1,", 20'000), "the limit of 16384 columns"},
                    {"line import @in -o @out", packed_map(5), "would unpack to 80 MiB"},
                    {import, "\x1F\x8B\x08", "unpack it with gunzip"}});
}

}  // namespace
}  // namespace railward::test
