#include <gmock/gmock.h>

#include <thread>

#include "common/base/clock.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/cluster_demo/cluster_trial.hpp"

// The real units, two gateways and three nats-servers, under a simulated train.
namespace railward::demo {
namespace {

class ClusterRun : public testing::Test {
protected:
    bool follow_until(const std::function<bool()>& done) {
        for (const Instant give_up = steady_now() + 60_s; !done();) {
            std::this_thread::sleep_for(std::chrono::milliseconds{100});
            for (const Remark& remark : trial.follow()) {
                story += fmt::format("{:.1f} s {}\n", remark.at.si(), remark.text);
            }
            if (steady_now() > give_up) {
                return false;
            }
        }
        return true;
    }

    void kill(Server server) {
        story += fmt::format("{:.1f} s {} is killed\n", trial.time().si(), name_of(server));
        trial.cluster().kill(server);
    }

    bool is_in_use(Server server) {
        return std::ranges::any_of(gateways, [&](Server gateway) {
            return gateway == server || trial.cluster().node_of(gateway) == server;
        });
    }

    test::ScratchFolder folder;
    ClusterTrial trial{test::program("railward").parent_path(), folder / ""};
    std::string story;
};

// Verifies SR-Z8.
TEST_F(ClusterRun, KillingEachOfTheFiveInTurnBrakesNothingAndLosesOrDoublesNoRecord) {
    ASSERT_TRUE(follow_until([&] { return trial.has_seen_clear() && trial.is_as_at_first(); })) << story;
    for (const Server server :
         {Server::nats_1, Server::nats_2, Server::nats_3, Server::gateway_2, Server::gateway_1}) {
        EXPECT_TRUE(is_in_use(server)) << story;
        kill(server);
        const Seconds back_at = trial.time() + ClusterTrial::age_limit + 0.5_s;
        ASSERT_TRUE(follow_until([&] { return trial.time() > back_at; })) << story;
        trial.cluster().start(server);
        ASSERT_TRUE(follow_until([&] { return trial.is_as_at_first(); })) << story;
    }
    trial.close_books();
    std::optional<Reckoning> books;
    follow_until([&] { return (books = trial.reckoning()) && books->is_exact(); });

    for (const Count& count :
         {books.value().trip_blocks, books->relay_events, books->alarms, books->aspects}) {
        EXPECT_GE(count.written, 3) << story;
        EXPECT_EQ(count.lost, 0) << story;
        EXPECT_EQ(count.doubled, 0) << story;
    }
    EXPECT_EQ(trial.upsets().lapses, 0) << story;
    EXPECT_EQ(trial.upsets().brakes, 0) << story;
    EXPECT_EQ(trial.rig().world().truth().epv_opened_at, std::nullopt);
    EXPECT_EQ(trial.rig().failure(), std::nullopt);
}

// Verifies SR-Z3.
TEST_F(ClusterRun, WithoutAnyNodeATrainAtAnotherGatewayThanItsSignalIsBraked) {
    ASSERT_TRUE(follow_until([&] {
        return trial.has_seen_clear() && trial.is_as_at_first() && trial.time() > 7_s;
    })) << story;
    for (const Server node : nats_nodes) {
        kill(node);
    }
    ASSERT_TRUE(follow_until([&] { return trial.upsets().brakes > 0; })) << story;
    EXPECT_EQ(trial.upsets().lapses, 1) << story;
}

TEST(ClusterDemo, CountsWhatIsLostAndWhatIsDoubled) {
    const Count count = compare({"a", "b", "b", "c"}, {"a", "a", "a", "b", "c"});
    EXPECT_EQ(count.written, 4);
    EXPECT_EQ(count.lost, 1);
    EXPECT_EQ(count.doubled, 2);
}

TEST(ClusterDemo, NamesTheFiveThatItCanKill) {
    const test::Finished refused = test::run_railward({"demo", "cluster", "--kill", "nats-4"});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.errors, testing::HasSubstr("give nats-1, nats-2, nats-3, gateway-1 or gateway-2"));
}

}  // namespace
}  // namespace railward::demo
