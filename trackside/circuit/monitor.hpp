#pragma once

#include <set>
#include <string>
#include <vector>

#include "common/criteria/records.hpp"
#include "common/records/alarm.hpp"
#include "trackside/circuit/evidence.hpp"
#include "trackside/circuit/residual.hpp"
#include "trackside/circuit/stream_check.hpp"

namespace railward::circuit {

/// What the signals count as while the samples cannot be believed.
enum class WithoutSamples : std::uint8_t { stop, trust_relay };
constexpr auto names_of(WithoutSamples /*tag*/) {
    return names("stop", "trust_relay");
}

struct Section {
    std::string id;
    Tuning tuning;
    /// From the receiver's first sight of a train until its front has surely passed the signal.
    Seconds entry_time = 3_s;
    WithoutSamples without_samples{};
    bool attaches_signal = true;  ///< to the alarm of a lost train
};

/// One track circuit in service: the receiver, compared with the track relay.
class Monitor {
public:
    struct Scan {
        Instant now;
        std::int64_t utc_ms = 0;
        std::span<const float> samples{};  ///< since the scan before
        std::optional<bool> relay_up{};    ///< none if it cannot be read
    };

    Monitor(Section section, const Criteria& criteria, const std::optional<Reference>& remembered = {});

    /// Whether the signals that protect the section are to count as Stop.
    bool step(const Scan& scan, std::vector<records::Record>& records);

    void apply(const Criteria& criteria) { criteria_ = criteria; }
    const Verdict& verdict() const { return verdict_; }
    const std::optional<Reference>& reference() const { return learner_.reference(); }

private:
    /// From when the receiver or the relay first shows a train until neither does.
    struct Occupation {
        Instant began;
        std::int64_t began_ms = 0;
        Instant last_shown;
        Passage passage;
        Instant inside_at;  ///< from then on, Stop cannot brake this train
        Residual residual{};
        bool relay_has_dropped = false;
        std::optional<Instant> disputed_since{};  ///< the relay is up, and the receiver has the train
        bool dispute_is_unbroken = false;
        bool is_alarmed = false;
        std::optional<records::Alarm> with_evidence{};  ///< follows the alarm at `evidence_due`
        Instant evidence_due{};
    };

    void receive(const Scan& scan);
    void take(const Measurement& now, const Scan& scan);
    void follow_train(const Scan& scan);
    void compare_with_relay(const Scan& scan, Occupation& train);
    void send_evidence(Occupation& train);
    void end_occupation(const Scan& scan);
    void judge_shunt();
    void report_equipment(const Scan& scan);
    Scan as_believed(Scan scan) const;
    bool is_hold_due(const Scan& scan) const;
    bool holds_signals(const Scan& scan);
    bool sees_train() const;

    void raise(std::string_view fault, records::Severity severity, const std::string& sentence);
    void clear(std::string_view fault);

    Section section_;
    Criteria criteria_;
    Meter meter_;
    Learner learner_;
    Detector detector_;
    StreamCheck stream_;
    Evidence evidence_;

    Verdict verdict_;
    bool is_clipped_ = false;
    bool was_trusted_ = false;
    std::deque<double> empty_levels_;  ///< of the last seconds before a train, oldest first
    std::optional<Occupation> occupation_;
    std::optional<Instant> started_;
    Instant relay_plausible_at_;
    std::optional<Instant> hold_due_at_;  ///< when the hold that is in force last was
    std::set<std::string, std::less<>> open_faults_;
    std::vector<records::Alarm> alarms_;  ///< of this scan
    std::vector<records::Record> passages_;
};

}  // namespace railward::circuit
