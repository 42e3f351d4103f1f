#pragma once

#include <set>

#include "common/records/alarm.hpp"
#include "trackside/crossing/passages.hpp"
#include "trackside/crossing/terminals.hpp"

namespace railward::crossing {

/// Watches a working crossing. It runs the logic beside the real controller, and drives nothing.
class Monitor {
public:
    explicit Monitor(Wiring wiring);

    /// Returns the state for trains, and adds alarms and passages to `records`. Call it at least every 100 ms
    /// while the module answers.
    CrossingState step(Instant now, std::int64_t utc_ms, const Reading& reading,
                       std::vector<records::Record>& records);

    const Wiring& wiring() const { return wiring_; }
    Faults faults() const { return logic_.outputs().faults; }
    bool has_point_fault() const;

private:
    /// An alarm of the crossing itself, or of one of its sections or points.
    struct Topic {
        std::string_view fault;
        std::string_view part{};
    };

    CrossingState watch(Instant now, const Reading& reading);
    void start_afresh();
    bool is_closed(const Equipment& equipment) const;
    CrossingState state(const Equipment& equipment) const;
    void report_freezing();
    void report_faults();
    void report_points(Instant now, const Inputs& inputs);
    void report_counters();
    void report(Passages::Timed timed);
    void raise(Topic topic, records::Severity severity, std::string_view sentence);
    void clear(Topic topic);
    records::Alarm alarm_on(Topic topic) const;

    Wiring wiring_;
    Terminals terminals_;
    Controller logic_;
    Passages passages_;

    std::optional<Instant> read_at_;
    Spell unreadable_;
    Spell reading_;
    bool has_lost_the_trains_ = true;  ///< since the last start or gap, a train may be going either way
    Spell alarm_;
    std::vector<Spell> undetected_;  ///< of each point
    std::vector<bool> was_occupied_;

    std::set<std::pair<std::string, std::string>> open_alarms_;
    std::int64_t utc_ms_ = 0;
    std::vector<records::Record> records_;
};

}  // namespace railward::crossing
