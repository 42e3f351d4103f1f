#include <gmock/gmock.h>

#include <map>
#include <random>

#include "common/crypto/ed25519.hpp"
#include "common/trip/file.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rows/version_1_trip.hpp"

namespace railward::trip {
namespace {

using test::OutsideSql;
using testing::ElementsAre;
using testing::HasSubstr;

Sample sample_at(std::int64_t at_ms) {
    // clang-format off
    return {at_ms, "full", false, "warning", true, true, false, 41.5, -60.01, -61, -59, 1e9, "located", "1ā", "forward",
            2958.25, 3.1, 5.2, 57.0218339, -24.050178, "N", "a new aspect", 642.2, "trusted", "good", true, false, 1.0 / 3};
    // clang-format on
}

/// Records 1 and 2 open it. Then blocks 1 to 4 each hold three, from record 3 on, and the end is record 15.
class SignedTrip : public testing::Test {
protected:
    std::vector<Bytes> seal(const crypto::SigningKey& signer) {
        header.key = signer.public_key();
        Sealer sealer{&signer};
        std::vector<Bytes> sealed{
            sealer.seal(std::vector{to_record(header), {Kind::settings, 0, {'{', '}'}}})};
        for (const std::int64_t at_ms : {1000, 2000, 3000, 4000}) {
            event.at_ms = at_ms;
            sealed.push_back(sealer.seal(std::vector{to_record(sample_at(at_ms)), to_record(event),
                                                     to_record(TrainEntry{at_ms, "{}"})}));
        }
        sealed.push_back(sealer.seal(std::vector<Record>{{Kind::end, 4'500'000}}));
        return sealed;
    }

    static std::string verdict(Integrity integrity, const std::optional<Fault>& fault) {
        return fault ? fmt::format("{} {}", name_of(fault->damage), fault->record)
                     : std::string{name_of(integrity)};
    }

    std::string check(const std::vector<Bytes>& chain) const {
        ChainChecker checker{key.public_key()};
        checker.add_all(chain);
        return verdict(checker.integrity(), checker.fault());
    }

    Verification edited(const std::string& sql) {
        if (!exists(original)) {
            write_trip_file(original, blocks);
        }
        const auto file = folder / "edited.sqlite";
        copy_file(original, file, std::filesystem::copy_options::overwrite_existing);
        OutsideSql{file}("PRAGMA synchronous = OFF; " + sql);
        return verify_file(file, key.public_key());
    }

    std::string after(const std::string& sql) {
        const Verification found = edited(sql);
        return verdict(found.integrity, found.fault);
    }

    crypto::SigningKey key{crypto::Secret{1}};
    Header header{"M62", 77, 1'700'000'000'000, "4711", "0.2.0", false, "Trial line", 3, "00c0ffee00c0ffee"};
    Event event{0, "warning", "applied", "Warning",
                Reason{"signal_at_stop", "N", 642.2, 0, 60, 170.5, 9.9, 0.42}};
    std::vector<Bytes> blocks = seal(key);
    test::ScratchFolder folder;
    std::filesystem::path original = folder / "trip.sqlite";
};

TEST_F(SignedTrip, ReadsBackAsItWasWritten) {
    write_trip_file(original, blocks);
    EXPECT_EQ(read_file_blocks(original), blocks);
    const Contents contents = read_file_contents(original);
    EXPECT_EQ(contents.header, header);
    EXPECT_THAT(contents.samples,
                ElementsAre(sample_at(1000), sample_at(2000), sample_at(3000), sample_at(4000)));
    event.sample = 3;
    EXPECT_EQ(contents.events.back(), event);
    EXPECT_EQ(contents.duration_ms, 4500);
    EXPECT_THAT(
        OutsideSql{original}("SELECT sample, aspect, margin_m, aspect_age_s, driver, duration_ms"
                             " FROM events JOIN samples ON sample = samples.id, trip WHERE events.id = 2"),
        ElementsAre("2|a new aspect|170.5|0.42|4711|4500"));
    EXPECT_REFUSED(write_trip_file(original, blocks), "trip.sqlite: exists");
}

// Verifies SR-R1.
TEST_F(SignedTrip, EveryChangedByteBreaksTheChainInItsOwnBlock) {
    for (std::size_t block = 0; block < blocks.size(); ++block) {
        ChainChecker before{key.public_key()};
        before.add_all(std::span{blocks}.first(block));
        for (std::size_t byte = 0; byte < blocks[block].size(); ++byte) {
            Bytes changed = blocks[block];
            changed[byte] ^= 1U << (byte % 8);
            ChainChecker checker = before;
            checker.add(changed);
            ASSERT_EQ(checker.integrity(), Integrity::broken) << block << " " << byte;
            EXPECT_GT(checker.fault()->record, before.link().records);
            EXPECT_LE(checker.fault()->record, before.link().records + 4);
        }
    }
}

// Verifies SR-R1.
TEST_F(SignedTrip, NamesTheRecordWithinABlock) {
    const Block block = split_block(blocks[2]);
    for (std::size_t record = 0; record < 3; ++record) {
        std::vector<Bytes> changed = blocks;
        changed[2][block.records[record].payload.data() - blocks[2].data()] ^= 1U;
        EXPECT_EQ(check(changed), fmt::format("changed {}", 6 + record));
    }
    // Whoever mends the marks still lacks the signature, and only the last one is looked at first.
    std::vector<Bytes> forged = blocks;
    forged[2] = join_block(2, 6, std::vector{to_record(sample_at(2001)), to_record(event), to_record(event)});
    forged[2].insert(forged[2].end(), blocks[2].end() - 64, blocks[2].end());
    EXPECT_EQ(check(forged), "changed 6");
    forged = blocks;
    forged[3].back() ^= 1U;
    EXPECT_EQ(check(forged), "changed 9");
}

// Verifies SR-R1 and SR-R2.
TEST_F(SignedTrip, TellsRemovedReorderedAndCutOffApart) {
    const auto& b = blocks;
    EXPECT_EQ(check(b), "whole");
    EXPECT_EQ(check({b[0], b[1], b[3], b[4], b[5]}), "removed 6");
    EXPECT_EQ(check({b[1], b[2]}), "removed 1");
    EXPECT_EQ(check({b[0], b[1], b[3], b[2], b[4], b[5]}), "reordered 6");
    EXPECT_EQ(check({b[0], b[1], b[1], b[2]}), "reordered 6");
    EXPECT_EQ(check({b[0], b[1], b[2], b[3], b[4], b[5], b[5]}), "added 16");
    EXPECT_EQ(check({b[0], b[1], b[2]}), "cut_off");
    EXPECT_EQ(check({b[0], b[1], b[2], b[5]}), "removed 9");

    header.epoch = 78;
    EXPECT_EQ(check({b[0], b[1], seal(key)[2]}), "changed 6");
}

// Verifies SR-R3.
TEST_F(SignedTrip, OnlyATrustedKeyShowsATripSignedAnew) {
    const std::vector<Bytes> forged = seal(crypto::SigningKey{crypto::Secret{2}});
    EXPECT_EQ(check(forged), "other_key 1");
    ChainChecker trusting;
    trusting.add_all(forged);
    EXPECT_EQ(trusting.integrity(), Integrity::whole);

    Contents stripped = read_blocks(blocks);
    stripped.header->key.reset();
    EXPECT_EQ(check(to_blocks(stripped)), "unsigned");
}

TEST_F(SignedTrip, ACheckerCarriesOnFromWhatItSaved) {
    ChainChecker checker{key.public_key()};
    for (const Bytes& block : blocks) {
        EXPECT_EQ(checker.integrity(), Integrity::cut_off);
        checker.add(block);
        checker = ChainChecker::restore(checker.save());
    }
    EXPECT_EQ(checker.integrity(), Integrity::whole);
    checker.add(blocks[1]);
    EXPECT_THAT(ChainChecker::restore(checker.save()).fault()->sentence, HasSubstr("after the trip's end"));
    EXPECT_REFUSED(ChainChecker::restore(blocks[0]), "damaged");
}

// Verifies SR-R1.
TEST_F(SignedTrip, EveryColumnOfEveryTableIsCovered) {
    EXPECT_EQ(after(""), "whole");
    const std::map<std::string, int> record_of{
        {"trip", 1}, {"settings", 2}, {"samples", 12}, {"events", 13}, {"train_data", 14}};
    const OutsideSql sql{original};
    for (const std::string& table : sql("SELECT name FROM sqlite_schema WHERE name <> 'blocks'")) {
        for (const std::string& column :
             sql("SELECT name FROM pragma_table_info('" + table + "') WHERE NOT pk")) {
            const Verification found =
                edited(fmt::format("UPDATE {0} SET {1} = iif(typeof({1}) = 'text', {1} || ' ', {1} + 1) "
                                   "WHERE id = (SELECT max(id) FROM {0})",
                                   table, column));
            ASSERT_TRUE(found.fault) << table << "." << column;
            EXPECT_EQ(found.fault->record, column == "duration_ms" ? 15 : record_of.at(table));
            EXPECT_THAT(found.fault->sentence, HasSubstr("was changed: " + column + " in row"));
        }
    }
}

// Verifies SR-R1.
TEST_F(SignedTrip, NamesTheFirstRowRemovedMovedOrAdded) {
    EXPECT_EQ(edited("DELETE FROM events WHERE id = 2").fault->sentence,
              "record 7 (event at 2.0 s) was removed: row 2 of events is missing");
    EXPECT_EQ(
        after("UPDATE samples SET id = -id WHERE id IN (2, 3); UPDATE samples SET id = 5 + id WHERE id < 0"),
        "reordered 6");
    EXPECT_EQ(after("UPDATE samples SET lat = NULL WHERE id = 3; DELETE FROM events WHERE id = 1"),
              "removed 4");
    EXPECT_EQ(after("DELETE FROM blocks WHERE id = 3; UPDATE samples SET lat = 0 WHERE id = 2"), "changed 6");
    EXPECT_EQ(after("DELETE FROM blocks WHERE id = 2; UPDATE samples SET lat = 0 WHERE id = 4"), "removed 6");
    EXPECT_EQ(after("INSERT INTO train_data VALUES (0, 0, '{}')"), "added 5");
    EXPECT_EQ(after("INSERT INTO train_data VALUES (9, 0, '{}')"), "added 16");
    EXPECT_EQ(after("UPDATE blocks SET id = 9 WHERE id = 5"), "reordered 15");
    EXPECT_EQ(after("DROP TABLE events"), "removed 4");
    EXPECT_EQ(after("DELETE FROM trip"), "removed 1");
    EXPECT_EQ(after("DELETE FROM blocks"), "removed 1");
    EXPECT_EQ(after("DROP TABLE blocks; PRAGMA user_version = 1"), "removed 1");
    EXPECT_EQ(after("UPDATE samples SET lat = 0 WHERE id = 1; PRAGMA user_version = 1"), "changed 3");
}

// Verifies SR-R2.
TEST_F(SignedTrip, ACutOffEndCannotBePassedOffAsAnOrderlyOne) {
    const std::string cut =
        "DELETE FROM blocks WHERE id > 3; DELETE FROM events WHERE id > 3; DELETE FROM samples WHERE id > 3;"
        "DELETE FROM train_data WHERE id > 3;";
    const Verification honest = edited(cut + "UPDATE trip SET duration_ms = NULL");
    EXPECT_EQ(honest.integrity, Integrity::cut_off);
    EXPECT_EQ(honest.records, 11);
    EXPECT_THAT(edited(cut + "UPDATE trip SET duration_ms = 3000").fault->sentence,
                HasSubstr("cut off before record 12, and none of them stands for duration_ms"));
    EXPECT_EQ(after("UPDATE trip SET duration_ms = NULL"), "changed 15");
}

TEST_F(SignedTrip, RefusesTablesThatCouldBeReadWithoutEnd) {
    const std::string endless =
        " AS WITH RECURSIVE n(id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM n) SELECT id, x'00' AS bytes "
        "FROM n";
    for (const char* table : {"blocks", "trip", "settings", "samples", "events", "train_data"}) {
        const std::string why = fmt::format("edited.sqlite: {} is not a plain table", table);
        EXPECT_REFUSED(edited(fmt::format("DROP TABLE {0}; CREATE VIEW {0}{1}", table, endless)), why);
        EXPECT_REFUSED(edited(fmt::format("ALTER TABLE {} ADD COLUMN more INTEGER AS (id + 1)", table)), why);
    }
    EXPECT_REFUSED(edited("DROP TABLE events; CREATE VIEW EVENTS" + endless), "events is not a plain");
    EXPECT_REFUSED(edited("DROP TABLE blocks; CREATE VIRTUAL TABLE blocks USING rtree(id, bytes, more)"),
                   "blocks is not a plain");

    // A file that is cut short is read in another way.
    EXPECT_REFUSED(edited("DROP TABLE blocks; CREATE VIEW blocks" + endless +
                          "; CREATE TABLE padding AS SELECT zeroblob(50000)"),
                   "blocks is not a plain");
    const auto file = folder / "edited.sqlite";
    resize_file(file, file_size(file) - 4096);
    EXPECT_REFUSED(verify_file(file), "edited.sqlite");
}

TEST_F(SignedTrip, OpensWithAUsersOwnViewsAndIndexes) {
    const std::string own =
        "CREATE VIEW fast AS SELECT * FROM samples WHERE speed_kmh > 50; CREATE INDEX by_kind ON events "
        "(kind);"
        "CREATE TABLE mine (a, b AS (a + 1)); CREATE TRIGGER samples AFTER INSERT ON mine BEGIN SELECT 1; "
        "END;";
    EXPECT_EQ(after(own), "whole");
    const auto old = folder / "old.sqlite";
    test::write_version_1_trip(old);
    OutsideSql{old}(own + "CREATE VIEW settings AS SELECT json FROM train_data");
    EXPECT_EQ(read_file_contents(old).samples.size(), 3);
}

TEST_F(SignedTrip, RubbishIsStoredAndReadWithoutHarm) {
    std::mt19937 random{1};
    std::vector<Bytes> rubbish{{}, blocks[0], blocks[0]};
    for (int i = 0; i < 2000; ++i) {
        Bytes block = blocks[random() % blocks.size()];
        block[random() % (block.size() - 64)] = static_cast<std::uint8_t>(random());
        block.resize(block.size() - random() % 2 * (random() % block.size()));
        rubbish.push_back(block);
    }
    write_trip_file(original, rubbish);
    const Verification found = verify_file(original);
    EXPECT_EQ(found.blocks, rubbish);
    EXPECT_EQ(verdict(found.integrity, found.fault), "changed 1");
    EXPECT_EQ(read_blocks(rubbish).header, header);
}

TEST(PackedLine, TakesSeveralBlocksWhenItIsLargeAndIsWholeOrNothing) {
    std::mt19937 random{1};
    std::string text(600'000, ' ');
    std::ranges::generate(text, [&] { return static_cast<char>(random()); });
    Sealer sealer{nullptr};
    Contents contents;
    const std::vector<Record> pieces = line_records(text);
    EXPECT_EQ(pieces.size(), 37);
    for (const Record& piece : pieces) {
        EXPECT_FALSE(unpack_line(contents.packed_line));
        EXPECT_TRUE(read_block(sealer.seal({&piece, 1}), contents));
    }
    EXPECT_TRUE(unpack_line(contents.packed_line) == text);
}

TEST(Version1, OpensUntouchedIsUnsignedAndSurvivesBlocksAndMigration) {
    const test::ScratchFolder folder;
    const auto file = folder / "old.sqlite";
    test::write_version_1_trip(file);
    const std::string before = read_file(file, mebibyte);

    const Contents contents = read_file_contents(file);
    EXPECT_EQ(contents.header->line_revision, 3);
    EXPECT_EQ(contents.samples.at(1).lat, 57.0218339);
    EXPECT_EQ(contents.events.at(1).reason, (Reason{"signal_at_stop", "N", 625.3, 0}));
    EXPECT_EQ(contents.events.at(1).sample, 2);
    EXPECT_EQ(verify_file(file).integrity, Integrity::not_signed);
    EXPECT_TRUE(read_file(file, mebibyte) == before);

    const auto rebuilt = folder / "rebuilt.sqlite";
    write_trip_file(rebuilt, read_file_blocks(file));
    EXPECT_EQ(verify_file(rebuilt).integrity, Integrity::not_signed);
    {
        const store::Database migrated{file, file_format(), store::Access::write};
    }
    EXPECT_TRUE(read_file_contents(file) == contents);
    const std::string everything =
        "SELECT * FROM samples; SELECT * FROM events; SELECT * FROM train_data;"
        "SELECT unit, software, simulated, line_name, line_fingerprint, started_ms, duration_ms FROM trip";
    EXPECT_EQ(OutsideSql{rebuilt}(everything), OutsideSql{file}(everything));

    OutsideSql{file}("PRAGMA user_version = 3");
    EXPECT_REFUSED(verify_file(file), "use a newer Railward");
}

}  // namespace
}  // namespace railward::trip
