#include <gtest/gtest.h>

#include <algorithm>
#include <deque>
#include <iostream>

#include "common/telegram/receiver.hpp"
#include "common/telegram/sender.hpp"
#include "tests/support/loop_station.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward::telegram {
namespace {

const simulator::SkippedSignatures zeros;
constexpr Seconds age_limit = 6_s;

/// One direction of a GSM-R data call: 4,800 bit/s with ten bits to a byte, and half a second on the way.
class Channel {
public:
    void send(Instant now, Bytes message) {
        constexpr std::size_t framing = 70;  // WebSocket, TLS, TCP, IP and PPP
        free_at_ = std::max(free_at_, now) + Seconds{static_cast<double>(message.size() + framing) / 480};
        on_the_way_.emplace_back(free_at_ + 0.5_s, std::move(message));
    }

    /// Empty if nothing has arrived.
    Bytes take(Instant now) {
        Bytes message;
        if (!on_the_way_.empty() && on_the_way_.front().first <= now) {
            message = std::move(on_the_way_.front().second);
            on_the_way_.pop_front();
        }
        return message;
    }

private:
    Instant free_at_;
    std::deque<std::pair<Instant, Bytes>> on_the_way_;
};

/// A train that hears block signals, which all send at the same moment, for ten minutes.
class Call {
public:
    Call(std::size_t units, Seconds period)
        : line_(line_with(units)), train_(line_, zeros, {"train-1", {}, {}, age_limit}), sampled_(units) {
        for (const Unit& unit : line_.data().units) {
            units_.emplace_back(Identity{unit.id}, zeros, period);
        }
    }

    /// From when every unit has first been dated.
    Seconds oldest_age() {
        Seconds oldest;
        for (Instant now; now < Instant{} + 600_s; now = now + 0.02_s) {
            step(now);
            const std::optional<Instant> earliest = std::ranges::min(sampled_);
            oldest = std::max(oldest, now - earliest.value_or(now));
        }
        return std::ranges::min(sampled_) ? oldest : Seconds::infinite();
    }

private:
    static Line line_with(std::size_t units) {
        LineData data{.tracks = test::loop_station::data().tracks};
        for (std::uint32_t i = 0; i < units; ++i) {
            data.units.push_back({"block-" + std::to_string(i), Role::trackside, PublicKey{}});
            data.signals.push_back({.id = std::to_string(i), .unit = UnitIndex{i}});
        }
        return Line{data};
    }

    void step(Instant now) {
        const Bytes challenge = up_.take(now);
        for (Sender& unit : units_) {
            if (unit.due(now)) {
                down_.send(now, unit.send(now, TracksideState{{{Aspect::clear}}, {}}));
            }
            if (auto answer = challenge.empty() ? std::nullopt : unit.answer(now, challenge)) {
                down_.send(now, *answer);
            }
        }
        const Reception reception = train_.receive(now, down_.take(now));
        if (reception.challenge) {
            up_.send(now, *reception.challenge);
        }
        if (reception.delivery) {
            sampled_.at(slot(reception.delivery->unit)) = reception.delivery->sampled;
        }
    }

    Line line_;
    Receiver train_;
    std::vector<Sender> units_;
    std::vector<std::optional<Instant>> sampled_;
    Channel up_;
    Channel down_;
};

Seconds oldest_age(std::size_t units, Seconds period) {
    const Seconds oldest = Call{units, period}.oldest_age();
    std::cout << units << " units, period " << period.si() << " s: " << oldest.si() << " s\n";
    return oldest;
}

TEST(GsmR, KeepsAspectsFreshWithTheDocumentedPeriods) {
    EXPECT_LT(oldest_age(2, 1_s), age_limit);
    EXPECT_LT(oldest_age(4, 2_s), age_limit);
    EXPECT_LT(oldest_age(5, 2.5_s), age_limit);
}

TEST(GsmR, IsNotChokedByChallengesWhenItIsNearlyFull) {
    EXPECT_LT(oldest_age(5, 2_s), 2 * age_limit);
}

}  // namespace
}  // namespace railward::telegram
