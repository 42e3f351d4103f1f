#include <gmock/gmock.h>

#include <algorithm>
#include <csignal>
#include <iostream>
#include <set>
#include <tuple>

#include "common/base/clock.hpp"
#include "common/calendar/timestamp.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/trip/file.hpp"
#include "gateway/archive/archive.hpp"
#include "tests/support/relay/faulty_gateway.hpp"
#include "tests/support/relay/relay.hpp"
#include "tests/system/radio/railway.hpp"

// The real programs over slow, broken and changing bearers, with clocks that step and units that restart.
namespace railward::test {
namespace {

using recorder::EventKind;

constexpr Seconds lte_limit = 3_s;
constexpr Seconds gsm_r_limit = 8_s;

bool runs_for(Seconds time) {
    const Instant end = steady_now() + time;
    return comes_true([&] { return steady_now() > end; });
}

/// Expects no alert at all, and a fresh aspect in each cycle `from` then. Returns the oldest report's age.
Seconds expect_undisturbed(const std::vector<Moment>& moments, Instant from, Instant until) {
    Seconds oldest;
    int cycles = 0;
    int without_aspect = 0;
    for (const Moment& moment : moments) {
        if (from <= moment.at && moment.at < until) {
            ++cycles;
            without_aspect += moment.aspect ? 0 : 1;
            oldest = std::max(oldest, moment.oldest.value_or(Seconds::infinite()));
        }
    }
    EXPECT_GT(cycles, 0);
    EXPECT_EQ(without_aspect, 0);
    EXPECT_EQ(std::ranges::count(moments, true, &Moment::is_alerted), 0);
    return oldest;
}

/// The next signal's report is fresh until it is as old as the limit, and no longer.
void expect_expiry_at(Seconds age_limit, const std::vector<Moment>& moments, Instant from) {
    const auto expired = std::ranges::find_if(
        moments, [&](const Moment& moment) { return moment.at >= from && !moment.aspect; });
    ASSERT_NE(expired, moments.end());
    EXPECT_GT(expired->oldest.value().si(), age_limit.si());
    EXPECT_LE(std::prev(expired)->oldest.value().si(), age_limit.si());
}

std::int64_t blocks_in(const std::filesystem::path& file) {
    const store::Database archive{file, gateway::archive_format(), store::Access::read};
    store::Statement count = archive.query("SELECT count(*) FROM trip_blocks");
    return count.next() ? count.integer(0) : 0;
}

struct Load {
    std::size_t blocks = 0;
    Seconds period;
    Seconds age_limit;
};

class GsmR : public testing::TestWithParam<Load> {};

// The run lasts until the train has passed the first signal, which is after each proof has been renewed.
// Verifies SR-N2.
TEST_P(GsmR, KeepsAspectsFreshAndTheTrainRunningWhileItsTripWaitsForLte) {
    const auto [blocks, period, age_limit] = GetParam();
    Railway railway{{.blocks = blocks, .period = period, .before_first = 680_m}};
    const std::uint16_t gateway = railway.start_gateway("gateway");
    Relay call{gateway, gsm_r};
    railway.start_lineside({route_to(gateway, age_limit)});
    const Instant dialled = steady_now();
    railway.start_train({route_to(call.port(), age_limit, "GSM-R")});
    ASSERT_TRUE(railway.records(EventKind::bearer, "GSM-R"));
    const Instant connected = steady_now();
    ASSERT_TRUE(comes_true(
        [&] { return railway.world().truth().front > 10_m || railway.world().truth().epv_opened_at; }));
    EXPECT_FALSE(railway.world().truth().epv_opened_at);
    const Instant end = steady_now();
    const double load = call.time_on_air() / (end - dialled);

    const auto recorded = std::ssize(trip::read_file_blocks(railway.trip_log()));
    const std::int64_t uploaded = blocks_in(railway.archive_of("gateway"));
    EXPECT_LT(uploaded, recorded / 10);
    call.set_air(lte);
    EXPECT_TRUE(comes_true([&] { return blocks_in(railway.archive_of("gateway")) >= recorded; }));

    const std::vector<Moment> moments = railway.end_trip();
    const auto all_heard =
        std::ranges::find_if(moments, [](const Moment& moment) { return moment.oldest.has_value(); });
    ASSERT_NE(all_heard, moments.end());
    const Seconds oldest = expect_undisturbed(moments, all_heard->at, end);
    EXPECT_LT(oldest.si(), age_limit.si());
    EXPECT_EQ(call.calls(), 1);
    std::cout << fmt::format(
        "{} units, period {} s: connected after {:.1f} s, all heard after {:.1f} s, oldest age {:.1f} s, "
        "{:.0f} % of the air in use, {} of {} blocks uploaded\n",
        blocks, period.si(), (connected - dialled).si(), (all_heard->at - dialled).si(), oldest.si(),
        100 * load, uploaded, recorded);
}

INSTANTIATE_TEST_SUITE_P(Advised, GsmR, testing::Values(Load{5, 3_s, 12_s}));
// These only measure the other rows of docs/radio.md, at 90 s each, so they run on request. A run that
// measures needs a limit that it does not reach.
INSTANTIATE_TEST_SUITE_P(DISABLED_Measured, GsmR,
                         testing::Values(Load{2, 1_s, 10_s}, Load{2, 2_s, 10_s}, Load{5, 2.5_s, 12_s},
                                         Load{5, 4_s, 12_s}));

// Verifies SR-N3 and SR-N5.
TEST(Routes, ATrainMovesBetweenBearersAndEveryUnitBetweenGatewaysWithNoAspectLost) {
    Railway railway{{.blocks = 1}};
    const std::uint16_t main = railway.start_gateway("main");
    const std::uint16_t spare = railway.start_gateway("spare");
    Relay lte_to_main{main, lte};
    Relay lte_to_spare{spare, lte};
    Relay call{main, lte};  // which spares the test a slow handshake
    railway.start_lineside({route_to(main, lte_limit), route_to(spare, lte_limit)});
    railway.start_train({route_to(lte_to_main.port(), lte_limit, "LTE"),
                         route_to(call.port(), gsm_r_limit, "GSM-R"),
                         route_to(lte_to_spare.port(), lte_limit, "LTE 2")});
    ASSERT_TRUE(railway.sees("clear") && railway.records(EventKind::bearer, "LTE"));
    const Instant began = steady_now();

    call.set_air(gsm_r);
    lte_to_main.set_hole(true);
    ASSERT_TRUE(railway.records(EventKind::bearer, "GSM-R"));
    railway.show(Aspect::caution);
    ASSERT_TRUE(railway.sees("caution"));

    lte_to_main.set_hole(false);
    ASSERT_TRUE(railway.records(EventKind::bearer, "LTE") && runs_for(lte_limit));

    // A frozen gateway closes nothing, and so takes longer to notice than a killed one.
    const Instant frozen = steady_now();
    railway["main"].signal(SIGSTOP);
    ASSERT_TRUE(railway.records(EventKind::bearer, "LTE 2") && runs_for(1_s));
    railway.show(Aspect::clear);
    ASSERT_TRUE(railway.sees("clear"));
    EXPECT_THAT(railway.log_of(Railway::dispatcher), testing::HasSubstr("connected to gateway spare"));

    const Instant silenced = steady_now();
    lte_to_spare.set_hole(true);
    ASSERT_TRUE(railway.sees("expired"));

    const std::vector<Moment> moments = railway.end_trip();
    const Seconds by_bearers = expect_undisturbed(moments, began, frozen);
    const Seconds by_gateways = expect_undisturbed(moments, frozen, silenced);
    expect_expiry_at(lte_limit, moments, silenced);
    std::cout << fmt::format("Oldest age: {:.1f} s between bearers, {:.1f} s between gateways\n",
                             by_bearers.si(), by_gateways.si());
}

// Verifies SR-N3.
TEST(Routes, OneThatConnectsAndFadesAtOnceIsNotGoneBackTo) {
    Railway railway{{.blocks = 1}};
    const std::uint16_t gateway = railway.start_gateway("gateway");
    Relay fading{gateway, lte};
    const Relay call{gateway, lte};
    railway.start_lineside({route_to(gateway, gsm_r_limit)});
    railway.start_train(
        {route_to(fading.port(), gsm_r_limit, "LTE"), route_to(call.port(), gsm_r_limit, "GSM-R")});
    ASSERT_TRUE(railway.sees("clear") && railway.records(EventKind::bearer, "LTE"));
    fading.set_hole(true);
    ASSERT_TRUE(railway.records(EventKind::bearer, "GSM-R"));

    // Long enough for the handshake, and shorter than the probation.
    fading.set_hole(false);
    ASSERT_TRUE(comes_true([&] { return fading.calls() > 1; }) && runs_for(1_s));
    fading.set_hole(true);
    ASSERT_TRUE(runs_for(4_s));
    EXPECT_EQ(call.calls(), 1);
}

// Verifies SR-N6.
TEST(Bearer, ThatDamagesTheStreamCostsTheConnectionAndNothingElse) {
    Railway railway{{.blocks = 1, .period = 0.25_s}};
    const std::uint16_t gateway = railway.start_gateway("gateway");
    Relay relay{gateway, lte};
    railway.start_lineside({route_to(gateway, gsm_r_limit)});
    railway.start_train({route_to(relay.port(), gsm_r_limit)});
    ASSERT_TRUE(railway.sees("clear"));
    const Instant began = steady_now();
    for (const Damage damage : {Damage::drop, Damage::repeat, Damage::reorder, Damage::corrupt}) {
        const std::size_t calls = relay.calls();
        relay.damage(damage);
        ASSERT_TRUE(comes_true([&] { return relay.calls() > calls; }));
        const Aspect next =
            railway.world().shown(SignalIndex{}).aspect == Aspect::stop ? Aspect::clear : Aspect::stop;
        railway.show(next);
        ASSERT_TRUE(railway.sees(name_of(next)));
    }
    const Instant silenced = steady_now();
    relay.set_hole(true);
    ASSERT_TRUE(railway.sees("expired"));

    const std::vector<Moment> moments = railway.end_trip();
    expect_undisturbed(moments, began, silenced);
    expect_expiry_at(gsm_r_limit, moments, silenced);
}

/// Debian's libfaketime gives a program the wall clock that a file says, and leaves its steady clock alone.
std::vector<std::string> with_wall_clock_from(const std::filesystem::path& file) {
    return {"LD_PRELOAD=/usr/$LIB/faketime/libfaketimeMT.so.1", "FAKETIME_TIMESTAMP_FILE=" + file.string(),
            "FAKETIME_CACHE_DURATION=1", "FAKETIME_DONT_FAKE_MONOTONIC=1", "TZ=UTC"};
}

// Verifies SR-N7 and SR-N8.
TEST(Clocks, ThatStepInEveryProgramAndInTheReceiverChangeNothingInProtection) {
    const ScratchFolder folder;
    Railway railway{{.blocks = 1,
                     .environment = with_wall_clock_from(folder.write("clock", "+0")),
                     .gnss_time_steps = true}};
    const std::uint16_t gateway = railway.start_gateway("gateway");
    Relay relay{gateway, lte};
    railway.start_lineside({route_to(gateway, lte_limit)});
    railway.start_train({route_to(relay.port(), lte_limit)});
    ASSERT_TRUE(railway.sees("clear") && railway.records(EventKind::gnss, "trusted") && runs_for(1_s));
    const Instant began = steady_now();

    // Both dates lie outside the certificates' validity, and the train must connect again on each.
    for (const auto& [year, gnss_offset, aspect] :
         {std::tuple{"2097", -18_s, Aspect::caution}, {"1999", 3600_s, Aspect::clear}}) {
        railway.receiver().set_offset(gnss_offset);
        std::filesystem::rename(folder.write("next", fmt::format("@{}-06-01 12:00:00", year)),
                                folder / "clock");
        ASSERT_TRUE(runs_for(2.5_s));
        const std::size_t calls = relay.calls();
        relay.damage(Damage::corrupt);
        ASSERT_TRUE(comes_true([&] { return relay.calls() > calls; }));
        railway.show(aspect);
        ASSERT_TRUE(railway.sees(name_of(aspect)));
        for (const std::string& name :
             {std::string{"gateway"}, Railway::block(0), std::string{Railway::train}}) {
            EXPECT_TRUE(comes_true([&] {
                return railway.log_of(name).find(fmt::format("{}-06-01", year)) != std::string::npos;
            })) << name
                << " has not seen its clock step; install libfaketime";
        }
    }
    const Instant silenced = steady_now();
    relay.set_hole(true);
    ASSERT_TRUE(railway.sees("expired"));

    const std::vector<Moment> moments = railway.end_trip();
    expect_undisturbed(moments, began, silenced);
    expect_expiry_at(lte_limit, moments, silenced);
    EXPECT_TRUE(std::ranges::all_of(
        moments, [&](const Moment& moment) { return moment.at < began || moment.trusts_gnss; }));
}

// Verifies SR-N9.
TEST(Epoch, IsNewAtEachStartOfAUnitThatWasKilledThoughItsWallClockStandsStill) {
    const ScratchFolder folder;
    // Late enough for certificates that are yet to be made.
    std::string soon = to_iso8601(from_unix_ms(wall_clock_ms() + 3'600'000)).substr(0, 19);
    std::ranges::replace(soon, 'T', ' ');
    Railway railway{
        {.blocks = 1, .period = 0.1_s, .environment = with_wall_clock_from(folder.write("clock", soon))}};
    const FaultyGateway gateway{railway.stage().certify_gateway("gateway")};
    const Railway::Routes routes{route_to(gateway.port(), lte_limit)};
    const auto epochs_heard = [&] {
        std::set<telegram::Epoch> epochs;
        for (const Bytes& message : gateway.heard()) {
            if (const auto telegram = telegram::decode_telegram(message)) {
                epochs.insert(telegram->epoch);
            }
        }
        return epochs.size();
    };
    constexpr std::size_t units = 3;
    for (std::size_t start = 1; start <= 4; ++start) {
        railway.start_lineside(routes);
        railway.start_train(routes);
        ASSERT_TRUE(comes_true([&] { return epochs_heard() == units * start; })) << start;
    }
}

// Verifies SR-N10 and SR-N11.
TEST(LineRevision, ThatDiffersAtTheTracksideIsRestrictiveAndShownUntilItIsMended) {
    Railway railway{{.blocks = 1, .period = 0.25_s, .owner = crypto::SigningKey::generate().public_key()}};
    const Railway::Routes routes{route_to(railway.start_gateway("gateway"), 2_s)};
    LineData revised = railway.stage().line().data();
    ++revised.revision;
    const std::filesystem::path revised_file = railway.stage().folder() / "revised.json";
    write_line_file(revised_file, Line{revised});

    railway.start_block(0, routes, revised_file);
    railway.start_dispatcher(routes);
    railway.start_train(routes);
    ASSERT_TRUE(railway.sees("expired") && railway.records(EventKind::line_data, "mismatch"));
    const Instant mended = steady_now();
    railway.start_block(0, routes);
    EXPECT_TRUE(railway.sees("clear") && railway.records(EventKind::line_data, "match"));
    EXPECT_TRUE(std::ranges::none_of(
        railway.end_trip(), [&](const Moment& moment) { return moment.at < mended && moment.aspect; }));
}

}  // namespace
}  // namespace railward::test
