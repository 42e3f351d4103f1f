#pragma once

#include <deque>
#include <filesystem>

#include "common/crypto/ed25519.hpp"
#include "common/telegram/sender.hpp"
#include "locomotive/recorder/recorder.hpp"
#include "locomotive/unit/exchange.hpp"
#include "tests/bench/locomotive/ring.hpp"
#include "tools/simulator/sensors/sensors.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward::test {

/// A locomotive's logic and its recorder, carried round a ring at a steady speed in simulated time, past
/// trackside units that clear the way. Unlike a `Simulation`, it remembers nothing of the way that it has
/// come, so any growth is the unit's.
class RingRun {
public:
    static constexpr Seconds cycle_time = 0.1_s;

    RingRun(const Line& bare, const std::filesystem::path& trip_log);

    /// Whether the train knew its place and was under full supervision, with no brake.
    bool cycle();
    void finish() { recorder_.finish(); }
    Metres lap() const { return ring_.length; }
    Metres run() const { return speed_ * (now_ - Instant{}); }

private:
    struct Box {
        std::string id;
        telegram::Sender sender;
        telegram::Body state;
        bool is_heard = false;
    };

    void arrive(std::optional<Bytes> message);
    void deliver(const Bytes& from_train);

    Ring ring_;
    crypto::SigningKey key_ = crypto::SigningKey::generate();
    simulator::SkippedSignatures skipped_;
    locomotive::UnitSettings settings_;
    Line line_;
    position::TrackMap map_{line_};
    locomotive::LocomotiveUnit unit_;
    recorder::Recorder recorder_;
    simulator::Sensors sensors_;
    std::deque<Box> boxes_;
    Speed speed_;
    Instant now_;
    std::int64_t cycles_ = 0;
    locomotive::Exchange exchange_;
};

}  // namespace railward::test
