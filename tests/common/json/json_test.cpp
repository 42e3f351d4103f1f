#include <gmock/gmock.h>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/line/line_data.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"

namespace railward::json {
namespace {

Field parse(std::string_view text) {
    return Field::parse(text, "depot/train.json");
}

TEST(Field, ReadsEachType) {
    const Field root = parse(R"({"name": "M62", /* a note */ "axles": 1.2e1, "side": "right", "ep": true,
                                 "line": "../line.json", "gone": null, "loads": [1, 2.5]})");
    EXPECT_EQ(root["name"].text(), "M62");
    EXPECT_EQ(root["axles"].integer(2, 12), 12);
    EXPECT_EQ(root["side"].choice<Side>(), Side::right);
    EXPECT_TRUE(root.flag_or("ep", false));
    EXPECT_EQ(root["line"].path(), "line.json");
    EXPECT_EQ(root.number_or("gone", 7, 0, 10), 7);
    EXPECT_EQ(root.text_or("absent", "x"), "x");
    EXPECT_EQ(root["loads"].items().at(1).number(), 2.5);
}

TEST(Field, NamesTheFileAndTheFieldInARefusal) {
    const Field root = parse(R"({"brakes": {"axles": [4, 2.5, "6"], "side": "up"}, "lenght": 1})");
    const std::vector<Field> axles = root["brakes"]["axles"].items();
    EXPECT_REFUSED(axles[0].number(5, 9), "depot/train.json: brakes.axles[0] is 4, but must be from 5 to 9");
    EXPECT_REFUSED(axles[1].integer(0, 9), "brakes.axles[1] is 2.5, but must be a whole number");
    EXPECT_REFUSED(axles[2].number(), "brakes.axles[2] must be a number, not string");
    EXPECT_REFUSED(root["brakes"]["model"], "brakes.model is missing");
    EXPECT_REFUSED(root["brakes"]["side"].choice<Side>(), "must be left or right");
    EXPECT_REFUSED(root.allow_keys({"brakes", "length"}), "lenght is not a known key; did you mean length?");
    EXPECT_REFUSED(parse("[]")["a"], "the content must be an object");
}

TEST(Field, RefusesDoubtfulDocuments) {
    EXPECT_REFUSED(parse("{\"a\": 1,\n\"b\" 2}"), "line 2");
    EXPECT_REFUSED(parse(""), "is not valid JSON");
    EXPECT_REFUSED(parse("{} {}"), "is not valid JSON");
    EXPECT_REFUSED(parse("[1e999]"), "is not valid JSON");
    EXPECT_REFUSED(parse(R"({"a": 1, "b": {"a": 1}, "a": 2})"), "\"a\" is given twice");
    EXPECT_REFUSED(parse(std::string(100'000, '[')), "nested deeper");
}

TEST(Field, RefusesAFormatFromTheFuture) {
    EXPECT_EQ(parse("{}").format_version(2), 1);
    EXPECT_EQ(parse(R"({"version": 2})").format_version(2), 2);
    EXPECT_REFUSED(parse(R"({"version": 3})").format_version(2), "upgrade Railward");
}

TEST(Field, ReadsAFileFromNotepad) {
    const test::ScratchFolder scratch;
    EXPECT_EQ(Field::read(scratch.write("a.json", "\xEF\xBB\xBF{\r\n\"a\": 1}\r\n"))["a"].number(), 1);
}

TEST(Value, KeepsOrderAndStaysValidJson) {
    const Value value = Value::object()
                            .set("z", std::optional<int>{})
                            .set("a", Value::list().add(true).add(-3).add(0.5).add(std::nan("")))
                            .set("seed", UINT64_MAX)
                            .set("text", "\"\n\xFF");
    EXPECT_EQ(value.compact(), R"({"z":null,"a":[true,-3,0.5,null],"seed":18446744073709551615,"text":"\"\n)"
                               "\uFFFD\"}");
}

TEST(Value, RoundsWithoutANegativeZero) {
    EXPECT_EQ(Value{rounded(2.345678, 2)}.compact(), "2.35");
    EXPECT_EQ(Value{rounded(-0.001, 1)}.compact(), "0.0");
}

}  // namespace
}  // namespace railward::json
