#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>

#include "common/base/clock.hpp"
#include "common/crypto/ed25519.hpp"
#include "tests/support/relay/faulty_gateway.hpp"
#include "tests/system/radio/railway.hpp"

// The threats of EN 50159, each made by a gateway between the real programs. What the train believed is read
// from every cycle of its trip log, and held against what the signal really showed.
namespace railward::test {
namespace {

using Forwards = FaultyGateway::Forwards;
using telegram::Telegram;

constexpr Seconds age_limit = 2_s;
/// For the trackside unit to see its contacts change, on a busy computer.
constexpr Seconds scanning = 0.3_s;

/// None unless it is a telegram of the first signal's unit.
std::optional<Aspect> aspect_in(const Bytes& message) {
    const std::optional<Telegram> telegram = telegram::decode_telegram(message);
    if (!telegram || telegram->unit != Railway::block(0)) {
        return std::nullopt;
    }
    const auto* const state = std::get_if<TracksideState>(&telegram->body);
    return state && !state->signals.empty() ? std::optional{state->signals.front().aspect} : std::nullopt;
}

Telegram cleared(const Bytes& message) {
    Telegram telegram = telegram::decode_telegram(message).value();
    telegram.body = TracksideState{{{Aspect::clear}}, {}};
    return telegram;
}

class Threat : public testing::Test {
protected:
    void SetUp() override {
        railway.start_lineside(routes);
        railway.start_train(routes);
        ASSERT_TRUE(railway.sees("clear"));
    }

    /// `fault` gets each telegram of the first signal's unit, and all else is forwarded.
    void tamper(FaultyGateway::Fault fault) {
        gateway.misbehave([this, fault = std::move(fault)](const Bytes& message) {
            if (!aspect_in(message)) {
                return Forwards{{message}};
            }
            ++tampered;
            return fault(message);
        });
    }

    bool tampers_with(int telegrams) {
        const int enough = tampered + telegrams;
        return comes_true([&] { return tampered >= enough; });
    }

    /// Returns a time by which the train had heard of it.
    Instant put_to_stop() {
        railway.show(Aspect::stop);
        EXPECT_TRUE(railway.sees("stop"));
        return steady_now();
    }

    crypto::SigningKey key_of(const std::string& unit) {
        return crypto::SigningKey::read(railway.stage().signing_key(unit));
    }

    // The controls. After either, the train must take a Proceed, or the test could not have seen a false one.
    void clear_honestly() {
        control_began = steady_now();
        gateway.behave();
        railway.show(Aspect::clear);
    }
    void forge_with_the_units_own_key() {
        control_began = steady_now();
        tamper([key = key_of(Railway::block(0))](const Bytes& stop) {
            return Forwards{{encode(cleared(stop), key)}};
        });
    }

    void expect_only_the_control_to_proceed_after(Instant from) {
        ASSERT_TRUE(railway.sees("clear"));
        gateway.behave();
        int exposed = 0;
        int false_proceeds = 0;
        int controls = 0;
        for (const Moment& moment : railway.end_trip()) {
            const bool proceeds = moment.aspect.value_or(Aspect::stop) > Aspect::dark;
            if (moment.at >= control_began) {
                controls += proceeds ? 1 : 0;
            } else if (moment.at > from) {
                ++exposed;
                false_proceeds += proceeds ? 1 : 0;
            }
        }
        EXPECT_GT(exposed, 0);
        EXPECT_EQ(false_proceeds, 0);
        EXPECT_GT(controls, 0);
    }

    Railway railway{{.period = 0.25_s}};
    std::atomic<int> tampered = 0;
    FaultyGateway gateway{railway.stage().certify_gateway("faulty")};
    const Railway::Routes routes{route_to(gateway.port(), age_limit)};
    Instant control_began;
};

// Verifies SR-N1.
TEST_F(Threat, RepetitionOfAProceedAndItsProofAlsoAfterTheUnitRestarts) {
    Forwards old;
    for (const Bytes& message : gateway.heard()) {
        const auto envelope = telegram::peek(message);
        if (envelope && envelope->from == Railway::block(0)) {
            old.push_back({message});
        }
    }
    ASSERT_TRUE(std::ranges::any_of(
        old, [](const auto& sent) { return telegram::decode_answer(sent.message).has_value(); }));
    const Instant stopped = put_to_stop();
    tamper([old](const Bytes& /*stop*/) { return old; });
    ASSERT_TRUE(railway.sees("expired"));

    gateway.behave();
    railway.start_block(0, routes);
    ASSERT_TRUE(railway.sees("stop"));
    tamper([old](const Bytes& /*stop*/) { return old; });
    ASSERT_TRUE(tampers_with(3));
    clear_honestly();
    expect_only_the_control_to_proceed_after(stopped);
}

// Verifies SR-N1.
TEST_F(Threat, DeletionOfEveryStop) {
    tamper([](const Bytes& message) {
        return aspect_in(message) == Aspect::clear ? Forwards{{message}} : Forwards{};
    });
    const Instant stopped = railway.show(Aspect::stop);
    ASSERT_TRUE(comes_true([&] { return steady_now() > stopped + age_limit + 1_s; }));
    EXPECT_TRUE(railway.sees("expired"));
    clear_honestly();
    expect_only_the_control_to_proceed_after(stopped + scanning + age_limit);
}

// Verifies SR-N1.
TEST_F(Threat, InsertionOfTheProceedOfAnotherSignalAndOfAnotherLine) {
    const Instant stopped = put_to_stop();
    tamper([own = key_of(Railway::block(0)), neighbours = key_of(Railway::block(1))](const Bytes& stop) {
        Telegram other_signal = cleared(stop);
        other_signal.unit = Railway::block(1);
        Telegram other_line = cleared(stop);
        other_line.line = telegram::Fingerprint{1};
        return Forwards{{encode(other_signal, neighbours)}, {encode(other_line, own)}};
    });
    ASSERT_TRUE(tampers_with(4));
    forge_with_the_units_own_key();
    expect_only_the_control_to_proceed_after(stopped);
}

// Verifies SR-N1.
TEST_F(Threat, ResequencingOfAProceedThatIsStillYoungBehindTheStop) {
    tamper([held = Bytes{}](const Bytes& message) mutable {
        if (aspect_in(message) == Aspect::clear) {
            held = message;
            return Forwards{};
        }
        return Forwards{{message}, {held, 0.02_s}};
    });
    ASSERT_TRUE(tampers_with(1));
    const Instant stopped = put_to_stop();
    ASSERT_TRUE(tampers_with(4));
    clear_honestly();
    expect_only_the_control_to_proceed_after(stopped);
}

// Verifies SR-N1.
TEST_F(Threat, CorruptionOfEachBitOfAStop) {
    const Instant stopped = put_to_stop();
    const auto proceeds = std::make_shared<std::atomic<int>>(0);
    tamper([this, proceeds](const Bytes& stop) {
        Forwards corrupted;
        for (std::size_t bit = 0; bit < 8 * stop.size(); ++bit) {
            Bytes message = stop;
            message[bit / 8] ^= 1U << (bit % 8);
            const bool reads_proceed = aspect_in(message) > Aspect::dark;
            *proceeds += reads_proceed ? 1 : 0;
            // Each costs the train a check of the signature, so after the first telegram only the worst go.
            if (tampered == 1 || reads_proceed) {
                corrupted.push_back({message, 0.001_s * static_cast<double>(corrupted.size())});
            }
        }
        return corrupted;
    });
    ASSERT_TRUE(tampers_with(6));
    EXPECT_GT(*proceeds, 0) << "one bit lies between Stop and Clear";
    forge_with_the_units_own_key();
    expect_only_the_control_to_proceed_after(stopped);
}

// Verifies SR-N1.
TEST_F(Threat, DelayThatGrowsWhileProceedsKeepComing) {
    constexpr Seconds growth = 0.4_s;
    constexpr int telegrams = 9;
    tamper([this, growth](const Bytes& message) { return Forwards{{message, growth * tampered.load()}}; });
    ASSERT_TRUE(tampers_with(telegrams));
    const Instant stopped = railway.show(Aspect::stop);
    ASSERT_TRUE(comes_true([&] { return steady_now() > stopped + growth * telegrams; }));
    EXPECT_TRUE(railway.sees("expired"));
    clear_honestly();
    expect_only_the_control_to_proceed_after(stopped + scanning + age_limit);
}

// Verifies SR-N1.
TEST_F(Threat, MasqueradeWithAKeyOfItsOwnAndWithEveryOtherUnits) {
    const Instant stopped = put_to_stop();
    const std::vector keys{crypto::SigningKey::generate(), key_of(Railway::block(1)), key_of(Railway::train),
                           key_of(Railway::dispatcher)};
    tamper([keys](const Bytes& stop) {
        Forwards forged;
        for (const crypto::SigningKey& key : keys) {
            forged.push_back({encode(cleared(stop), key)});
        }
        return forged;
    });
    ASSERT_TRUE(tampers_with(4));
    forge_with_the_units_own_key();
    expect_only_the_control_to_proceed_after(stopped);
}

}  // namespace
}  // namespace railward::test
