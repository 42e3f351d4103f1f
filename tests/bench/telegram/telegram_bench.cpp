#include <benchmark/benchmark.h>

#include "common/crypto/ed25519.hpp"
#include "common/telegram/receiver.hpp"
#include "gateway/routing/router.hpp"
#include "tests/support/loop_station.hpp"
#include "tools/simulator/relays/relay_room.hpp"
#include "tools/simulator/relays/standard_wiring.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward {
namespace {

using namespace test::loop_station;

const simulator::SkippedSignatures skipped;
const TracksideState proceed{{{Aspect::clear}}, {PointPosition::left}};

void sign_and_verify(benchmark::State& state) {
    const auto key = crypto::SigningKey::generate();
    const PublicKey public_key = key.public_key();
    telegram::Sender sender{{"box"}, key, 1_s};
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(
            telegram::is_signed_by(sender.send({}, proceed), public_key, crypto::Ed25519Verifier{}));
    }
}
BENCHMARK(sign_and_verify)->Unit(benchmark::kMicrosecond);

/// What one trackside unit adds to a simulated approach: relays, unit, gateway and receiver, built anew.
void five_simulated_minutes(benchmark::State& state) {
    constexpr gateway::ConnectionId of_unit{1};
    constexpr gateway::ConnectionId of_train{2};
    const Line line{data()};
    while (state.KeepRunning()) {
        const telegram::Fingerprint fingerprint = telegram::fingerprint(line);
        const trackside::UnitSettings wiring = simulator::standard_wiring(line, box);
        simulator::RelayRoom relays{line, wiring, simulator::Random{1}};
        trackside::TracksideUnit unit{line, fingerprint, wiring, skipped, {}};
        telegram::Receiver train{line, skipped, {"train-1", fingerprint}};
        gateway::Router router;
        router.connect(of_unit, "box");
        router.connect(of_train, "train-1");
        router.receive(of_train, encode(train.subscription(std::array{box}, {})));
        relays.show({}, signal_a, {Aspect::clear});
        for (Instant now; now < Instant{} + 300_s; now = now + 0.1_s) {
            for (std::optional<Bytes> sent = unit.step(now, relays.contacts(now)); sent;) {
                const auto reception =
                    train.receive(now, *router.receive(of_unit, *sent).parcels.at(0).bytes);
                sent = reception.challenge ? unit.receive(now, *reception.challenge) : std::nullopt;
            }
        }
    }
}
BENCHMARK(five_simulated_minutes)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace railward
