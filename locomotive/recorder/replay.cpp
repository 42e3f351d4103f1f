#include "locomotive/recorder/replay.hpp"

#include <deque>

#include "common/base/error.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/trip/chain.hpp"
#include "locomotive/recorder/arrival_record.hpp"
#include "locomotive/recorder/cycle_record.hpp"
#include "locomotive/recorder/decision.hpp"
#include "locomotive/recorder/setup.hpp"

namespace railward::recorder {
namespace {

/// What a replayed unit sends goes nowhere.
class NoSigner final : public crypto::Signer {
public:
    crypto::Signature sign(ByteView /*message*/) const override { return {}; }
};

Line line_of(const trip::Contents& opening, const std::string& origin) {
    const std::optional<std::string> text = trip::unpack_line(opening.packed_line);
    if (!text) {
        refuse("{}: does not hold its line whole, so it cannot be replayed", origin);
    }
    return line_from_text(*text, origin + ", its line");
}

/// The logic, started as it was on the locomotive.
class Rerun {
public:
    Rerun(const trip::Contents& opening, const std::string& origin)
        : setup_(read_setup(json::Field::parse(opening.settings, origin + ", its settings"))),
          line_(line_of(opening, origin)),
          map_(line_),
          unit_(map_, setup_.unit,
                {telegram::fingerprint(line_), signer_, verifier_, setup_.epoch, {}, [this] {
                     return next_nonce();
                 }}) {}

    /// A message waits for its cycle's record, which holds the nonce that it may call for.
    void hold(const trip::RecordView& arrival) { arrivals_.push_back(arrival); }

    std::optional<std::string> run_cycle(const trip::RecordView& record, const Onlooker& onlooker) {
        const Instant now = instant_of(record);
        const std::optional<RecordedCycle> cycle = reader_.read(now, record.payload);
        if (!cycle || record.at_us < std::exchange(last_cycle_us_, record.at_us)) {
            return "its inputs are not ones that this Railward can read";
        }
        nonces_.assign(cycle->nonces.begin(), cycle->nonces.end());
        for (const trip::RecordView& held : std::exchange(arrivals_, {})) {
            const std::optional<locomotive::Arrival> arrival = read_arrival(held, instant_of(held));
            if (!arrival) {
                return "the reconnection before it is not one that this Railward can read";
            }
            hand_over(*arrival);
        }
        const supervision::Status& status = unit_.step(now, cycle->inputs);
        const std::vector<Bytes> sent = unit_.transmit(cycle->transmitted);
        if (onlooker) {
            onlooker(now, status, unit_);
        }
        return difference({status, unit_.estimate(), sent}, cycle->figures);
    }

private:
    void hand_over(const locomotive::Arrival& arrival) {
        if (arrival.message) {
            unit_.receive(arrival.at, *arrival.message);
        } else if (arrival.age_limit) {
            unit_.change_age_limit(arrival.at, *arrival.age_limit);
        } else {
            unit_.reconnected();
        }
    }

    Instant instant_of(const trip::RecordView& record) const {
        return {setup_.first_cycle.microseconds + record.at_us};
    }

    /// A challenge that the unit did not make then gets any nonce, and shows among the messages sent.
    telegram::Nonce next_nonce() {
        if (nonces_.empty()) {
            return {};
        }
        const telegram::Nonce next = nonces_.front();
        nonces_.pop_front();
        return next;
    }

    Setup setup_;
    Line line_;
    position::TrackMap map_;
    NoSigner signer_;
    crypto::Ed25519Verifier verifier_;
    locomotive::LocomotiveUnit unit_;
    CycleReader reader_;
    std::vector<trip::RecordView> arrivals_;
    std::deque<telegram::Nonce> nonces_;
    std::int64_t last_cycle_us_ = 0;
};

class Player {
public:
    Player(std::string origin, Onlooker onlooker)
        : origin_(std::move(origin)), onlooker_(std::move(onlooker)) {}

    /// False once the replay can go no further.
    bool play(std::uint64_t number, const trip::RecordView& record) {
        if (!rerun_) {
            trip::read_record(record, opening_);
            if (record.kind == trip::Kind::settings) {
                rerun_.emplace(opening_, origin_);
            } else if (record.kind == trip::Kind::sample) {
                refuse("{}: holds no inputs, so it cannot be replayed; logs of version 1 did not keep them",
                       origin_);
            }
        } else if (record.kind == trip::Kind::message || record.kind == trip::Kind::reconnection) {
            rerun_->hold(record);
            result_.messages += record.kind == trip::Kind::message ? 1 : 0;
        } else if (record.kind == trip::Kind::cycle) {
            play_cycle(number, record);
        } else if (record.kind == trip::Kind::gap) {
            result_.gap_record = number;
        }
        return !result_.difference && !result_.gap_record;
    }

    Replay result() {
        result_.recorded_by = opening_.header ? opening_.header->software : "";
        result_.replayed_by = RAILWARD_VERSION;
        return result_;
    }

private:
    void play_cycle(std::uint64_t number, const trip::RecordView& record) {
        const Seconds at = Instant{record.at_us} - Instant{};
        if (const auto words = rerun_->run_cycle(record, onlooker_)) {
            result_.difference = {number, at,
                                  fmt::format("{}: {}", trip::describe_record(number, record), *words)};
        } else {
            ++result_.cycles;
            result_.until = at;
        }
    }

    std::string origin_;
    Onlooker onlooker_;
    trip::Contents opening_;
    std::optional<Rerun> rerun_;
    Replay result_;
};

}  // namespace

Replay replay(std::span<const Bytes> blocks, const std::string& origin, std::uint64_t last_record,
              const Onlooker& onlooker) {
    Player player{origin, onlooker};
    std::uint64_t number = 0;
    for (const Bytes& bytes : blocks) {
        for (const trip::RecordView& record : trip::split_block(bytes).records) {
            if (++number > last_record || !player.play(number, record)) {
                return player.result();
            }
        }
    }
    return player.result();
}

}  // namespace railward::recorder
