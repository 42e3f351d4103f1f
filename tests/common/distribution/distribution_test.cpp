#include <gmock/gmock.h>

#include "common/distribution/recipient.hpp"
#include "common/line_file/line_file.hpp"
#include "common/trust/expiry.hpp"
#include "gateway/registry/stock.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tools/authority/authority.hpp"
#include "tools/authority/roll.hpp"

namespace railward::distribution {
namespace {

using crypto::SigningKey;
using release::Release;
using testing::ElementsAre;

/// A unit with revision 5 of the trial line and a gateway, on a simulated bearer.
class Distribution : public testing::Test {
protected:
    Distribution() {
        write_line_file(folder / "line.json", revision(5));
        authority::create(folder / "ca", "Test");
        credentials = authority::issue(folder / "ca", {{"M62", link::Role::train}}, folder / "unit");
        restart();
    }

    Line revision(
        std::uint32_t number, const std::function<void(LineData&)>& change = [](LineData&) {}) const {
        LineData data = read_line_file(test::source_file("examples/trial/line.json")).data();
        data.revision = number;
        data.owner = owner.public_key();
        change(data);
        return Line{data};
    }

    /// Returns the revision that the unit works from.
    std::uint32_t restart(const std::function<void(const Line&)>& begin = [](const Line&) {}) {
        unit.reset();
        store.emplace(folder / "line.json", folder / "received");
        store->start(begin);
        revocations.emplace(credentials, folder / "received/authority.crl");
        unit.emplace(*store, store->in_force(), *revocations,
                     Terms{upload::Manners::give_way, [this](const Line& line) { fit(line); }}, 65'536);
        reconnect();
        return store->in_force().data().revision;
    }

    void reconnect() {
        unit->connected(now);
        offered.reset();
    }

    /// The gateway offers it to this unit, whatever it is.
    void publish(Release made) {
        forced = made.heading.bytes;
        stock.releases = {std::make_shared<gateway::Stocked>(gateway::Stocked{std::move(made)})};
    }

    void deliver(const Bytes& message) {
        downlink += message.size();
        longest = std::max(longest, message.size());
        now = now + 2 * one_way + Seconds{static_cast<double>(message.size()) / bytes_per_second};
        unit->receive(now, message);
    }

    void run_for(Seconds time) {
        for (const Instant end = now + time; now < end; now = now + 0.05_s) {
            const Bytes message = unit->step(now).value_or(Bytes{});
            if (const std::optional<Fetch> fetch = decode_fetch(message)) {
                deliver(encode(stock.piece_for(*fetch).value()));
            }
            const std::optional<Enquiry> enquiry = decode_enquiry(message);
            told = enquiry.value_or(told);
            Offer offer = stock.offer_for(told);
            offer.heading = forced.value_or(offer.heading);
            if ((enquiry || offered) && offer != offered) {
                deliver(encode(*(offered = offer)));
            }
        }
    }

    /// Revokes a new unit's certificate, and returns the authority's list.
    trust::RevocationList revoke(const std::string& name, std::string_view by = "ca") const {
        authority::issue(folder / by, {{name, link::Role::train}}, folder / by);
        authority::revoke(folder / by, name);
        return trust::read_revocations(folder / by / "authority.crl", folder / by / "authority.crt");
    }

    test::ScratchFolder folder;
    const SigningKey owner{crypto::Secret{1}};
    const SigningKey other{crypto::Secret{2}};
    link::Credentials credentials;
    std::function<void(const Line&)> fit = [](const Line&) {};
    std::optional<release::LineStore> store;
    std::optional<trust::RevocationWatch> revocations;
    std::optional<Recipient> unit;

    gateway::Stock stock;
    std::optional<Bytes> forced;
    std::optional<Offer> offered;
    Enquiry told;
    Instant now;
    Seconds one_way = 0.02_s;
    double bytes_per_second = 1e6;
    std::size_t downlink = 0;
    std::size_t longest = 0;
};

// Verifies SR-Y7.
TEST_F(Distribution, ARestartTakesUpWhatWaitsAndNeverGoesBack) {
    publish(release::sign(revision(7, [](LineData& data) { data.assumed_limit = 25_kmh; }), owner));
    run_for(10_s);
    EXPECT_EQ(told.waiting, 7U);
    EXPECT_EQ(store->in_force().data().revision, 5U);
    EXPECT_EQ(restart(), 7U);
    publish(release::sign(revision(6), owner));
    run_for(10_s);
    EXPECT_EQ(told.refused, 6U);
    EXPECT_EQ(restart(), 7U);
    EXPECT_EQ(store->in_force().data().assumed_limit, 25_kmh);

    write_line_file(folder / "line.json", revision(8));
    EXPECT_EQ(restart(), 8U);
    write_line_file(folder / "line.json", revision(5));
    resize_file(std::filesystem::directory_iterator{folder / "received"} -> path(), 400);
    EXPECT_REFUSED(restart(), "cut short, damaged or altered");
}

// Verifies SR-Y6.
TEST_F(Distribution, RefusesByItsHeadingAllButTheOwnersNextRevision) {
    const Line usurped = revision(6, [&](LineData& data) { data.owner = other.public_key(); });
    const Line elsewhere = revision(6, [](LineData& data) { data.name = "Elsewhere"; });
    for (const Release& bad : {release::sign(revision(4), owner), release::sign(revision(5), owner),
                               release::sign(usurped, other), release::sign(elsewhere, owner)}) {
        publish(bad);
        downlink = 0;
        run_for(10_s);
        EXPECT_EQ(told.refused, bad.heading.revision);
        EXPECT_LT(downlink, 200U);
    }
    EXPECT_EQ(restart(), 5U);
}

// Verifies SR-Y6.
TEST_F(Distribution, RefusesEveryFlippedBitAndThenTakesTheSoundRelease) {
    const Release sound = release::sign(revision(6), owner);
    for (std::size_t bit = 0; bit < 8 * sound.heading.bytes.size(); ++bit) {
        Bytes flipped = sound.heading.bytes;
        flipped[bit / 8] ^= static_cast<std::uint8_t>(1U << bit % 8);
        EXPECT_THROW(release::read_heading(flipped, ""), InputError) << bit;
    }
    Release altered = sound;
    altered.packed[700] ^= 1U;
    publish(altered);
    run_for(10_s);
    EXPECT_EQ(told.refused, 6U);
    EXPECT_FALSE(unit->waiting());
    publish(sound);
    run_for(300_s);
    EXPECT_EQ(told, (Enquiry{.lineage = told.lineage, .in_use = 5, .waiting = 6}));
}

// Verifies SR-Y8.
TEST_F(Distribution, KeepsItsRevisionIfTheNextDoesNotFitOrStart) {
    fit = [](const Line& /*next*/) { refuse("another key"); };
    publish(release::sign(revision(6), owner));
    run_for(10_s);
    EXPECT_EQ(told.refused, 6U);
    fit = [](const Line& /*next*/) {};
    EXPECT_EQ(restart(), 5U);
    run_for(10_s);

    EXPECT_EQ(restart([](const Line& line) {
                  if (line.data().revision == 6) {
                      refuse("other wiring");
                  }
              }),
              5U);
    run_for(10_s);
    EXPECT_EQ(told.refused, 6U);
    EXPECT_FALSE(unit->waiting());
    EXPECT_EQ(restart(), 6U);
}

TEST_F(Distribution, FetchesAHeldRevisionOnceAndTakesItUpOnlyWhenItIsLetGo) {
    publish(release::sign(revision(6), owner, true));
    run_for(10_s);
    EXPECT_EQ(told.held, 6U);
    EXPECT_EQ(restart(), 5U);
    downlink = 0;
    publish(release::sign(revision(6), owner));
    run_for(10_s);
    EXPECT_LT(downlink, 200U);
    EXPECT_EQ(restart(), 6U);
}

// Verifies SR-Y6.
TEST_F(Distribution, FollowsALineThroughAChangeOfOwner) {
    const auto handed_over = [&](LineData& data) { data.owner = other.public_key(); };
    for (const Release& made :
         {release::sign(revision(7, handed_over), other), release::sign(revision(6, handed_over), owner),
          release::sign(revision(9, handed_over), other, true)}) {
        stock.releases.push_back(std::make_shared<gateway::Stocked>(
            gateway::Stocked{made, release::lineage_of(made.heading.line, made.heading.signer)}));
    }
    for (const std::uint32_t expected : {6, 7, 7}) {
        run_for(10_s);
        EXPECT_EQ(restart(), expected);
    }
    publish(release::sign(revision(8), owner));
    run_for(10_s);
    EXPECT_EQ(told.refused, 8U);
}

// Verifies SR-Y10.
TEST_F(Distribution, LeavesGsmRToTheAspectsAndGoesOnAfterALostCallOrARestart) {
    one_way = 0.5_s;
    bytes_per_second = 600;
    const Release made = release::sign(revision(6), owner);
    publish(made);
    run_for(30_s);
    reconnect();
    run_for(30_s);
    EXPECT_EQ(restart(), 5U);
    run_for(30_s);
    EXPECT_LT(static_cast<double>(downlink), 0.05 * 90 * bytes_per_second);
    run_for(60_s);
    EXPECT_EQ(told.waiting, 6U);
    EXPECT_LT(static_cast<double>(longest), 0.35 * bytes_per_second);
    // Three offers, and a head for each piece. Nothing has come twice.
    EXPECT_LT(downlink, 3UL * 200 + made.packed.size() * 9 / 8 + 16);
}

// Verifies SR-Y4.
TEST_F(Distribution, TakesOnlyANewerRevocationListOfItsOwnAuthority) {
    const trust::RevocationList first = revoke("a");
    stock.list = revoke("b");
    run_for(10_s);
    EXPECT_EQ(revocations->list().serials.size(), 2U);

    authority::create(folder / "foreign", "Test");
    for (const char* name : {"a", "b", "c"}) {
        stock.list = revoke(name, "foreign");
    }
    run_for(10_s);
    EXPECT_EQ(told.list, 2U);
    EXPECT_FALSE(revocations->offer(first.der, ""));

    folder.write("unit/authority.crl", trust::to_pem(first));
    restart();
    EXPECT_EQ(revocations->list().number, 2U);
    folder.write("unit/authority.crl", "half a fi");
    EXPECT_FALSE(revocations->look());
    EXPECT_THAT(revocations->trouble(), testing::HasSubstr("holds no revocation list"));
    EXPECT_EQ(revocations->list().serials.size(), 2U);
    folder.write("unit/authority.crl", trust::to_pem(revoke("c")));
    EXPECT_TRUE(revocations->look());
    EXPECT_EQ(revocations->trouble(), "");
}

TEST_F(Distribution, NoticesAnAuthorityThatHasGoneBackToABackup) {
    const std::string backup = read_file(folder / "ca/authority.crl", mebibyte);
    ASSERT_TRUE(revocations->offer(revoke("a").der, ""));
    folder.write("ca/authority.crl", backup);
    folder.write("unit/authority.crl", trust::to_pem(revoke("b")));
    EXPECT_FALSE(revocations->look());
    EXPECT_THAT(revocations->trouble(), testing::HasSubstr("is no newer"));
}

// Verifies SR-Y5.
TEST_F(Distribution, WarnsOfExpiryThirtyDaysAheadAndThenDaily) {
    constexpr std::int64_t day_ms = 86'400'000;
    trust::ExpiryWatch watch{{{"M62", link::Role::train}, "01", 100 * day_ms}, credentials.authority};
    const auto look = [&](double day) {
        return watch.look(Instant{} + day * 86'400_s, static_cast<std::int64_t>(day * day_ms));
    };
    EXPECT_THAT((std::array{look(69.9), look(70), look(70.9), look(71), look(101)}),
                ElementsAre(0, 1, 0, 1, 1));
    EXPECT_EQ(watch.days_to_warn_of(69 * day_ms), std::nullopt);
    EXPECT_EQ(watch.days_to_warn_of(70 * day_ms), 30);
    EXPECT_EQ(watch.days_to_warn_of(100 * day_ms + 1), -1);

    trust::ExpiryWatch outlasting{{{}, "01", INT64_MAX / 2000}, credentials.authority};
    const std::int64_t soon_ms = outlasting.authority_expires_ms() - 3 * day_ms;
    EXPECT_EQ(outlasting.look({}, soon_ms), 1);
    EXPECT_EQ(outlasting.days_to_warn_of(soon_ms), 3);
}

TEST(DistributionMessages, HaveTheBytesThatTheDocsGive) {
    const Document release{Document::Kind::release, 0x0102};
    EXPECT_THAT(encode(Enquiry{3, 0x0102, 5, 0, 300, 0}),
                ElementsAre('R', 1, 9, 0, 3, 2, 1, 0, 0, 0, 0, 0, 0, 5, 0, 0xAC, 2, 0));
    EXPECT_THAT(encode(Offer{3, 100, {7}}), ElementsAre('R', 1, 10, 0, 3, 100, 7));
    EXPECT_THAT(encode(Fetch{release, 4, 128}),
                ElementsAre('R', 1, 11, 0, 1, 2, 1, 0, 0, 0, 0, 0, 0, 4, 0x80, 1));
    EXPECT_THAT(encode(Piece{release, 4, Bytes{9}}),
                ElementsAre('R', 1, 12, 0, 1, 2, 1, 0, 0, 0, 0, 0, 0, 4, 9));
    EXPECT_FALSE(decode_fetch(encode(Fetch{release, 0, largest_piece + 1})));
    EXPECT_FALSE(decode_offer(encode(Offer{1, trust::largest_revocation_list + 1})));
    EXPECT_FALSE(gateway::Stock{}.piece_for({{}, 0, 128}));
}

}  // namespace
}  // namespace railward::distribution
