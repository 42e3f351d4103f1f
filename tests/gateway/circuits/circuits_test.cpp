#include "gateway/circuits/circuits.hpp"

#include <gmock/gmock.h>

#include "common/criteria/records.hpp"
#include "common/criteria/update.hpp"
#include "common/crypto/ed25519.hpp"
#include "tests/gateway/circuits/stand/upload.hpp"
#include "tests/support/depot_api/depot_api.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"

namespace railward::gateway {
namespace {

using circuit::CriteriaReport;
using circuit::Passage;
using depot::Status;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Circuits : public testing::Test {
protected:
    void SetUp() override {
        add_circuit_filers(archive);
        add_circuit_routes(api.routes);
        upload({to_record(CriteriaReport{"12T", 2300}, 5)});
    }

    Line keyed_line() const {
        LineData keyed = test::loop_station::data();
        keyed.units[slot(test::loop_station::desk)].key = key.public_key();
        return Line{keyed};
    }

    void upload(std::vector<records::Record> records) {
        test::upload_stream(archive, "box", ++streams, std::move(records));
    }

    Bytes update(std::uint32_t version, const std::string& name = "12T") const {
        return encode(circuit::Update{"desk", telegram::fingerprint(line), "box", name, version}, key);
    }

    test::Reply hand_in(const Bytes& bytes, const std::string& name = "12T") const {
        return api.post("/api/circuits/box/" + name + "/updates", {bytes.begin(), bytes.end()});
    }

    const crypto::SigningKey key = crypto::SigningKey::generate();
    const Line line = keyed_line();
    const test::ScratchFolder folder;
    Archive archive{folder / "archive.sqlite", {line}};
    test::DepotApi api{archive};
    const test::OutsideSql sql{folder / "archive.sqlite"};
    std::uint64_t streams = 0;
};

TEST_F(Circuits, TheRoutesAreAsDescribed) {
    EXPECT_THAT(api.routes.disagreements(), IsEmpty());
}

TEST_F(Circuits, PassagesAreFiledListedAndSummedUp) {
    upload({to_record(Passage{"12T", 20_s, 41.5, 550}, 1000),
            to_record(Passage{"12T", 30.5_s, 380, 540, 21.3, true, true}, 2000),
            to_record(Passage{"12T", 5_s}, 3000),
            {records::Kind::circuit_passage, 4000, {9}}});
    EXPECT_THAT(sql("SELECT at_ms FROM unfiled_records"), ElementsAre("4000"));
    EXPECT_THAT(
        api.get("/api/circuits/box/12T/passages?from=2000").body,
        HasSubstr(
            R"("rows":[[3000,5000,null,null,null,0,0],[2000,30500,380.0,540.0,21.3,1,1]],"more":false)"));
    EXPECT_THAT(api.get("/api/circuits/box/12T/passages?to=3000&limit=1").body,
                HasSubstr(R"(1,1]],"more":true)"));
    const json::Field summary =
        api.as(depot::Role::viewer).get("/api/circuits?from=0").json()["circuits"].items().at(0);
    EXPECT_EQ(summary["passages"].number(), 3);
    EXPECT_EQ(summary["lost_by_relay"].number(), 1);
    EXPECT_EQ(summary["highest_residual_mv"].number(), 380);
    EXPECT_EQ(summary["criteria"]["occupied_below_mv"].number(), 160);
    EXPECT_EQ(api.get("/api/circuits/box/14T/passages").status, Status::not_found);
}

TEST_F(Circuits, AnUpdateWaitsUntilTheUnitAnswersOrAnotherTakesItsPlace) {
    EXPECT_EQ(hand_in(update(1)).status, Status::created);
    EXPECT_EQ(hand_in(update(2)).status, Status::created);
    upload({to_record(CriteriaReport{"12T", 2300, {}, {{circuit::digest_of(update(2)), "a reason"}}}, 6)});
    EXPECT_EQ(hand_in(update(3)).status, Status::created);
    const circuit::InForce third{3, "desk", circuit::digest_of(update(3))};
    upload({to_record(CriteriaReport{"12T", 2300, third}, 7),
            to_record(CriteriaReport{"12T", 2300, third, {{third.digest, "it came twice"}}}, 8)});
    EXPECT_EQ(hand_in(update(4)).status, Status::created);
    EXPECT_THAT(sql("SELECT version, state, why FROM circuit_updates ORDER BY id"),
                ElementsAre("1|superseded|-", "2|refused|a reason", "3|accepted|-", "4|waiting|-"));
    EXPECT_EQ(api.get("/api/circuits/box/12T").json()["circuit"]["version"].number(), 3);
    EXPECT_EQ(hand_in(update(3)).status, Status::conflict);
    EXPECT_THAT(sql("SELECT count(*) FROM audit WHERE action = 'circuit.update'"), ElementsAre("4"));
}

TEST_F(Circuits, AMistakenUpdateIsRefusedAtOnce) {
    EXPECT_THAT(hand_in({'{', '}'}).body, HasSubstr("is not a criteria update"));
    EXPECT_THAT(hand_in(update(1, "14T")).body, HasSubstr("was signed for circuit 14T of box"));
    EXPECT_EQ(hand_in(update(1, "14T"), "14T").status, Status::not_found);
    Bytes damaged = update(1);
    damaged.back() ^= 1U;
    EXPECT_THAT(hand_in(damaged).body, HasSubstr("does not carry the signature of desk"));
    api.as(depot::Role::reviewer);
    EXPECT_EQ(hand_in(update(1)).status, Status::forbidden);
    EXPECT_THAT(sql("SELECT * FROM circuit_updates"), IsEmpty());
}

}  // namespace
}  // namespace railward::gateway
