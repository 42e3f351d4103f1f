#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/records/alarm.hpp"
#include "common/records/relay_events.hpp"
#include "common/units/instant.hpp"

namespace railward::relays {

/// The time of a step: the steady clock for judging, and UTC for the record.
struct Moment {
    Instant now;
    std::int64_t utc_ms = 0;

    /// To the nearest 10 ms.
    std::int64_t stamp(Instant at) const {
        return (utc_ms + (at.microseconds - now.microseconds) / 1000 + 5) / 10 * 10;
    }
};

/// What steps add to, until the caller takes it away.
struct Findings {
    std::vector<records::RelayEvent> events;
    std::vector<records::Alarm> alarms;  ///< raised or cleared
};

/// An alarm that is raised once, and cleared only if it was raised.
class AlarmLamp {
public:
    bool is_lit() const { return alarm_.has_value(); }
    const std::optional<records::Alarm>& alarm() const { return alarm_; }

    /// Takes the place of one for another fault.
    void raise(records::Alarm alarm, Findings& findings) {
        if (alarm_ && alarm_->fault == alarm.fault) {
            return;
        }
        clear(findings);
        findings.alarms.push_back(alarm_.emplace(std::move(alarm)));
    }

    void clear(Findings& findings) {
        if (alarm_) {
            alarm_->raised = false;
            findings.alarms.push_back(std::move(*alarm_));
            alarm_.reset();
        }
    }

private:
    std::optional<records::Alarm> alarm_;
};

/// Counts something that is no fault until it comes too often.
class Tally {
public:
    /// How many there have now been, each within `span` of the one before.
    unsigned add(Instant now, Seconds span) {
        count_ = is_quiet_for(now, span) ? 1 : count_ + 1;
        last_ = now;
        return count_;
    }
    bool is_quiet_for(Instant now, Seconds span) const { return count_ == 0 || now - last_ > span; }

private:
    unsigned count_ = 0;
    Instant last_;
};

}  // namespace railward::relays
