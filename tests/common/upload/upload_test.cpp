#include <gmock/gmock.h>

#include <future>
#include <numeric>
#include <random>

#include "common/base/files.hpp"
#include "common/records/alarm.hpp"
#include "common/upload/sender.hpp"
#include "gateway/archive/archive.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "trackside/outbox/outbox.hpp"

// From a unit's store to the archive's, without sockets.
namespace railward::upload {
namespace {

using records::Alarm;
using records::Kind;
using records::Record;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr Stream trip{7};

/// Its time is its number, and its payload does not shrink.
Record numbered(std::int64_t number, std::size_t size) {
    std::mt19937 noise{static_cast<std::uint32_t>(number)};
    Record record{Kind::relay_events, number, Bytes(size)};
    std::ranges::generate(record.payload, [&] { return static_cast<std::uint8_t>(noise()); });
    return record;
}

std::vector<Record> numbered_from(std::int64_t first, std::int64_t last, std::size_t size = 10) {
    std::vector<Record> records;
    for (std::int64_t number = first; number <= last; ++number) {
        records.push_back(numbered(number, size));
    }
    return records;
}

struct Shelf final : Source {
    std::optional<Batch> waiting(std::size_t room) override {
        Batch batch{trip, confirmed + 1};
        for (std::size_t filled = 0; filled < room && confirmed + batch.records.size() < records.size();) {
            batch.records.push_back(records[confirmed + batch.records.size()]);
            filled += batch.records.back().payload.size();
        }
        return batch.records.empty() ? std::nullopt : std::optional{batch};
    }
    void archived(Stream /*stream*/, std::uint64_t count) override { confirmed = count; }

    std::vector<Record> records;
    std::uint64_t confirmed = 0;
};

class Upload : public testing::Test {
protected:
    void SetUp() override {
        archive.commit(
            [](store::Database& database) { database.run("CREATE TABLE filed (at_ms, payload)"); });
        archive.file_with(
            Kind::relay_events, [](store::Database& database, const gateway::Origin&, const Record& record) {
                database.run("INSERT INTO filed VALUES (?, ?)", {record.at_ms, ByteView{record.payload}});
                if (record.payload.empty()) {
                    refuse("it is empty");
                }
            });
    }

    std::optional<std::uint64_t> hand_in(Bytes packed, Role role = Role::trackside) {
        const auto count = std::make_shared<std::promise<std::optional<std::uint64_t>>>();
        archive.upload({"box", role}, std::move(packed),
                       [count](auto committed) { count->set_value(committed); });
        return count->get_future().get();
    }

    std::optional<std::uint64_t> hand_in(const Batch& batch) { return hand_in(pack(batch)); }

    Receipt answer(ByteView message) {
        const Piece piece = decode_piece(message).value();
        Receipt receipt{piece.serial, Receipt::Verdict::refused, 0, longest_message};
        if (assembler.add(piece)) {
            const std::optional<Bytes> packed = assembler.take();
            receipt.verdict = packed ? Receipt::Verdict::committed : Receipt::Verdict::go_on;
            receipt.count = packed ? hand_in(*packed).value() : 0;
        }
        return decode_receipt(encode(receipt)).value();
    }

    /// The sizes of the messages that a bearer with so many bits a second, and this delay, carries in `time`.
    std::vector<std::size_t> carry(Manners manners, double bit_rate, Seconds round_trip, Seconds time) {
        Shelf shelf;
        shelf.records = numbered_from(1, 100, 4000);
        Sender sender{shelf, manners};
        std::vector<std::size_t> sizes;
        for (Instant now; now < Instant{} + time; now = now + 0.01_s) {
            if (const std::optional<Bytes> message = sender.step(now)) {
                sizes.push_back(message->size());
                now = now + round_trip + Seconds{10.0 * static_cast<double>(message->size() + 70) / bit_rate};
                sender.receive(now, answer(*message));
            }
        }
        return sizes;
    }

    /// Until the archive has so many records.
    void empty_out(trackside::Outbox& outbox, std::int64_t newest) {
        ASSERT_TRUE(test::eventually([&] {
            if (const std::optional<Batch> batch = outbox.waiting(100'000)) {
                outbox.archived(batch->stream, hand_in(*batch).value());
            }
            return sql("SELECT max(at_ms) FROM filed")[0] == std::to_string(newest);
        }));
    }

    const test::ScratchFolder folder{};
    gateway::Archive archive{folder / "archive.sqlite", {}};
    const test::OutsideSql sql{folder / "archive.sqlite"};
    Assembler assembler;
    std::size_t longest_message = 65536;
};

TEST_F(Upload, EachRecordIsStoredOnceAndInOrderWhereverTheLinkBreaks) {
    Shelf shelf;
    std::mt19937 random{5};
    for (std::int64_t number = 1; number <= 200; ++number) {
        shelf.records.push_back(numbered(number, 1 + random() % 700));
    }
    Sender sender{shelf, Manners::trickle};
    for (Instant now; shelf.confirmed < 200; now = now + 0.05_s) {
        const std::optional<Bytes> message = sender.step(now);
        const auto fate = random() % 40;
        if (!message || fate == 0) {
            continue;  // lost without a word
        }
        const Receipt receipt = answer(*message);
        if (fate == 1) {
            sender.reconnected();
        } else if (fate == 2) {
            assembler = {};
        }
        sender.receive(now, receipt);
    }
    EXPECT_THAT(sql("SELECT count(*), sum(rowid = at_ms) FROM filed"), ElementsAre("200|200"));
    store::Database stored{archive.file(), gateway::archive_format(), store::Access::read};
    store::Statement rows = stored.query("SELECT payload FROM filed");
    for (const Record& record : shelf.records) {
        ASSERT_TRUE(rows.next());
        EXPECT_EQ(rows.bytes(0), record.payload);
    }
}

TEST_F(Upload, OnGsmRAPieceHoldsUpATelegramForUnderHalfASecondAndATrainGivesWay) {
    const auto unit = carry(Manners::trickle, 4800, 1_s, 100_s);
    EXPECT_LT(10.0 * static_cast<double>(std::ranges::max(unit) + 70) / 4800, 0.5);
    EXPECT_GT(unit.size(), 60);
    EXPECT_LE(carry(Manners::give_way, 4800, 1_s, 100_s).size(), 7);
}

TEST_F(Upload, OnLteThePiecesGrowAsFarAsTheGatewayAllows) {
    const auto sizes = carry(Manners::give_way, 2e6, 0.06_s, 15_s);
    EXPECT_GT(std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}), 400'000);
    longest_message = 1024;
    EXPECT_LE(std::ranges::max(carry(Manners::give_way, 2e6, 0.06_s, 2_s)), 1024);
}

TEST_F(Upload, OnADistantBearerThePiecesGrowUntilTheirLengthDelaysThem) {
    EXPECT_GT(std::ranges::max(carry(Manners::give_way, 2e6, 0.3_s, 10_s)), Sender::largest_piece);
    // Here 0.05 s is 320 bytes, so no piece of over 448 is doubled.
    EXPECT_THAT(std::ranges::max(carry(Manners::give_way, 64'000, 0.3_s, 10_s)),
                testing::AllOf(testing::Gt(512), testing::Lt(1024)));
    EXPECT_LT(std::ranges::max(carry(Manners::trickle, 2e6, 0.6_s, 10_s)), 2 * Sender::smallest_piece);
}

TEST_F(Upload, TheBestRoundTripIsForgottenWithItsConnection) {
    Shelf shelf;
    shelf.records = numbered_from(1, 1, 4000);
    Sender sender{shelf, Manners::give_way};
    Instant now;
    const auto piece_that_takes = [&](Seconds round_trip) {
        const Bytes message = sender.step(now).value();
        now = now + round_trip;
        sender.receive(now, answer(message));
        return message.size() / Sender::smallest_piece;
    };
    EXPECT_EQ(piece_that_takes(0.05_s), 1);
    EXPECT_EQ(piece_that_takes(0.3_s), 2);
    EXPECT_EQ(piece_that_takes(0.3_s), 2);
    sender.reconnected();
    EXPECT_EQ(piece_that_takes(0.3_s), 1);
    EXPECT_EQ(piece_that_takes(0.3_s), 2);
}

TEST_F(Upload, AGapIsWaitedForUnlessTheUnitCanNoLongerFillIt) {
    EXPECT_EQ(hand_in({trip, 1, numbered_from(1, 2)}), 2);
    EXPECT_EQ(hand_in({trip, 6, numbered_from(6, 7)}), 2);
    EXPECT_EQ(hand_in({trip, 6, numbered_from(6, 7), true}), 7);
    EXPECT_EQ(hand_in({trip, 1, numbered_from(1, 2)}), 7);
    EXPECT_THAT(sql("SELECT at_ms FROM filed"), ElementsAre("1", "2", "6", "7"));
    EXPECT_THAT(sql("SELECT unit, first, last FROM lost_records"), ElementsAre("box|3|5"));
}

TEST_F(Upload, WhatCannotBeFiledIsKeptAsItCameAndHoldsNothingUp) {
    EXPECT_EQ(hand_in({trip, 1, {numbered(1, 0), {Kind{200}, 2, {0xAB}}, numbered(3, 1)}}), 3);
    EXPECT_EQ(hand_in(pack({Stream{8}, 1, numbered_from(4, 4, 0)}), Role::train), 1);
    EXPECT_THAT(sql("SELECT at_ms FROM filed"), ElementsAre("3"));
    EXPECT_THAT(sql("SELECT at_ms, why, hex(payload) FROM unfiled_records"),
                ElementsAre("1|it is empty|", "2|this gateway knows no records of kind 200|AB",
                            "4|a train unit may not send relay_events records|"));
}

TEST_F(Upload, ADamagedBatchIsRefusedWhole) {
    const Bytes packed = pack({trip, 1, numbered_from(1, 3)});
    for (std::size_t size = 0; size < packed.size(); ++size) {
        EXPECT_FALSE(unpack(ByteView{packed}.first(size)).has_value()) << size;
    }
    EXPECT_EQ(hand_in(Bytes{1, 2, 3}), std::nullopt);
    EXPECT_FALSE(decode_piece(encode(Piece{1, largest_batch + 1, 0, packed})).has_value());
}

TEST_F(Upload, AnAlarmIsOpenOnceUntilItEndsOrItsUnitStartsAgain) {
    Alarm alarm{records::Equipment::relay, "1KS", "stuck", true, {}, "first words"};
    std::vector<Record> told{to_record(alarm, 10)};
    alarm.sentence = "better words";
    told.push_back(to_record(alarm, 11));
    told.push_back(to_record(Alarm{alarm.equipment, "1KS", "stuck", false}, 12));
    told.push_back(to_record(alarm, 13));
    told.push_back({Kind::unit_started, 14});
    hand_in({trip, 1, told});
    EXPECT_THAT(sql("SELECT raised_ms, cleared_ms, sentence FROM alarms"),
                ElementsAre("10|12|better words", "13|14|better words"));
}

TEST_F(Upload, WorkThatThrowsLeavesNoTraceAndItsCallerHearsWhy) {
    EXPECT_REFUSED(archive.commit([](store::Database& database) {
        database.run("INSERT INTO filed VALUES (1, 1)");
        refuse("no such trip");
    }),
                   "no such trip");
    EXPECT_THAT(sql("SELECT * FROM filed"), IsEmpty());
    EXPECT_EQ(archive.trouble(), "");
}

TEST_F(Upload, AnOutboxKeepsRecordsOverARestartEvenFromAnOlderCopyOfItself) {
    const auto run = [&](std::uint64_t stream, std::int64_t first, bool has_link) {
        trackside::Outbox outbox{folder / "outbox.sqlite", Stream{stream}, mebibyte};
        outbox.keep(numbered_from(first, first + 1));
        if (has_link) {
            empty_out(outbox, first + 1);
        }
    };
    run(UINT64_MAX, 1, false);
    copy_file(folder / "outbox.sqlite", folder / "image");
    run(2, 3, true);
    rename(folder / "image", folder / "outbox.sqlite");
    run(3, 5, true);
    EXPECT_THAT(sql("SELECT at_ms FROM filed"), ElementsAre("1", "2", "3", "4", "5", "6"));
}

TEST_F(Upload, AnOutboxRefillsAnArchiveThatWasRestored) {
    trackside::Outbox outbox{folder / "outbox.sqlite", trip, mebibyte};
    outbox.keep(numbered_from(1, 3));
    empty_out(outbox, 3);
    archive.commit([](store::Database& database) {
        database.run("DELETE FROM filed WHERE at_ms > 1");
        database.run("UPDATE streams SET records = 1");
    });
    outbox.keep(numbered_from(4, 4));
    empty_out(outbox, 4);
    EXPECT_THAT(sql("SELECT at_ms FROM filed"), ElementsAre("1", "2", "3", "4"));
}

TEST_F(Upload, AnOutboxSendsALargeRecordAloneAfterTheSmallOnesBeforeIt) {
    trackside::Outbox outbox{folder / "outbox.sqlite", trip, mebibyte};
    outbox.keep({numbered(1, 10), numbered(2, 10), numbered(3, 5000), numbered(4, 10)});
    ASSERT_TRUE(test::eventually([&] { return outbox.waiting(1000).has_value(); }));
    std::vector<std::size_t> lengths;
    while (const std::optional<Batch> batch = outbox.waiting(1000)) {
        lengths.push_back(batch->records.size());
        outbox.archived(batch->stream, hand_in(*batch).value());
    }
    EXPECT_THAT(lengths, ElementsAre(2, 1, 1));
}

TEST_F(Upload, AFullOutboxDropsItsOldestAndTheArchiveLearnsOfIt) {
    trackside::Outbox outbox{folder / "outbox.sqlite", trip, 10'000};
    outbox.keep(numbered_from(1, 100, 1000));
    empty_out(outbox, 100);
    EXPECT_THAT(sql("SELECT min(at_ms), count(*) FROM filed"), ElementsAre("91|10"));
    EXPECT_THAT(sql("SELECT first, last FROM lost_records"), ElementsAre("1|90"));
}

TEST_F(Upload, ARecordThatAnOutboxCannotTakeBecomesAnAlarm) {
    trackside::Outbox outbox{folder / "outbox.sqlite", trip, mebibyte};
    outbox.keep({{Kind::station, 1, Bytes(records::largest_payload + 1)}, numbered(2, 1)});
    empty_out(outbox, 2);
    EXPECT_THAT(sql("SELECT sentence FROM alarms"), ElementsAre(HasSubstr("1 records were lost")));
}

}  // namespace
}  // namespace railward::upload
