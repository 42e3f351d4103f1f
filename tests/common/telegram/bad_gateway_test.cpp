#include <gtest/gtest.h>

#include <map>

#include "common/telegram/receiver.hpp"
#include "common/telegram/sender.hpp"
#include "tests/support/loop_station.hpp"
#include "tools/simulator/random/random.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward::telegram {
namespace {

const simulator::SkippedSignatures zeros;

/// A dispatcher that keeps restarting with a drifting clock, behind a gateway that drops, delays, reorders
/// and repeats at random. Each telegram's serial tells the test when it was really sampled.
class BadGateway {
public:
    BadGateway(const Line& line, std::uint64_t seed) : random_(seed), train_(line, zeros, {"train-1"}) {
        restart();
    }

    void run(Seconds duration, double fault_rate, double restart_rate) {
        fault_rate_ = fault_rate;
        for (const Instant end = now_ + duration; now_ < end; now_ = now_ + random_.between(0_s, 0.2_s)) {
            if (random_.chance(restart_rate)) {
                restart();
            }
            if (desk_->due(desk_clock()) || random_.chance(0.1)) {
                const auto serial = static_cast<std::uint32_t>(sampled_.size());
                sampled_.push_back(now_);
                post(desk_->send(desk_clock(), Orders{serial, {}}));
            }
            while (!in_flight_.empty() && in_flight_.begin()->first <= now_) {
                arrive(in_flight_.extract(in_flight_.begin()).mapped());
            }
        }
    }

    Seconds age_of_newest() const { return now_ - newest_date_; }
    int dated() const { return dated_; }

private:
    void restart() {
        desk_.emplace(Identity{"desk", {}, Epoch{random_.bits()}}, zeros, 1_s);
        offset_ = random_.between(0_s, 20_s);
        rate_ = 1 + random_.between(-0.00099, 0.00099);
    }

    Instant desk_clock() const { return Instant{} + ((now_ - Instant{}) * rate_ + offset_); }

    void post(const Bytes& message) {
        if (!random_.chance(fault_rate_)) {
            in_flight_.emplace(now_, message);
            return;
        }
        for (std::uint64_t copies = random_.below(3); copies > 0; --copies) {
            in_flight_.emplace(now_ + random_.between(0_s, random_.chance(0.2) ? 60_s : 5_s), message);
        }
    }

    void arrive(const Bytes& message) {
        if (const std::optional<Bytes> answer = desk_->answer(desk_clock(), message)) {
            post(*answer);
        }
        const Reception reception = train_.receive(now_, message);
        if (reception.challenge) {
            post(*reception.challenge);
        }
        if (reception.delivery) {
            judge(std::get<Orders>(reception.delivery->body).serial, reception.delivery->sampled);
        }
    }

    void judge(std::int64_t serial, std::optional<Instant> date) {
        if (date) {
            EXPECT_LE(date->microseconds, sampled_.at(serial).microseconds + 2)
                << "it looks fresher than it is";
            EXPECT_GT(serial, newest_dated_) << "it is a repeat, or out of order";
            EXPECT_GE(serial, newest_seen_) << "a newer one was delivered undated";
            newest_dated_ = serial;
            newest_date_ = *date;
            ++dated_;
        }
        newest_seen_ = std::max(newest_seen_, serial);
    }

    simulator::Random random_;
    Receiver train_;
    std::optional<Sender> desk_;
    Seconds offset_;
    double rate_ = 1;
    double fault_rate_ = 0;
    Instant now_;
    std::multimap<Instant, Bytes> in_flight_;
    std::vector<Instant> sampled_;
    std::int64_t newest_dated_ = -1;
    std::int64_t newest_seen_ = -1;
    Instant newest_date_;
    int dated_ = 0;
};

// Verifies SR-L1, SR-L4 and SR-L6.
TEST(BadGateway, NeverMakesDataLookFresherOrTurnsItBackAndTheLinkRecovers) {
    const Line line{test::loop_station::data()};
    int dated = 0;
    for (std::uint64_t seed = 0; seed < 300 && !testing::Test::HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        BadGateway gateway{line, seed};
        gateway.run(200_s, seed % 2 == 0 ? 0.3 : 1, seed % 3 == 0 ? 0.02 : 0.002);
        dated += gateway.dated();
        gateway.run(70_s, 0, 0);
        EXPECT_LT(gateway.age_of_newest(), 3.5_s);
    }
    EXPECT_GT(dated, 10'000);
}

}  // namespace
}  // namespace railward::telegram
