#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "common/records/alarm.hpp"
#include "common/telegram/messages.hpp"
#include "common/units/instant.hpp"
#include "gateway/archive/changes.hpp"
#include "gateway/depot/live/limits.hpp"

namespace railward::depot {

/// What the gateway's line data makes of a telegram. Only a valid one is shown.
enum class Signature : std::uint8_t { malformed, unknown_line, no_key, invalid, valid };
constexpr auto names_of(Signature /*tag*/) {
    return names("malformed", "unknown_line", "no_key", "invalid", "valid");
}

/// What has happened on the link to one unit since it was last asked.
struct News {
    std::optional<railward::Role> role{};  ///< by its certificate
    std::optional<bool> connected{};
    Bytes telegram{};  ///< the newest, or empty
    Instant arrived{};
};

struct UnitStatus {
    railward::Role role{};
    bool connected = false;
    std::optional<Instant> heard{};
    Signature signature{};
    std::optional<telegram::Telegram> telegram{};  ///< the last, if it is valid
};

/// The newest word of every unit, and the alarms that follow from it. It has no clock and no thread.
class Board {
public:
    /// The subject of the alarms that it raises.
    static constexpr std::string_view subject = "link";

    using Units = std::map<std::string, UnitStatus, std::less<>>;
    /// A unit and a fault.
    using Faults = std::set<std::pair<std::string, std::string>>;

    /// `expected` are the units that the archive has heard before. Of those that have never been heard,
    /// silence is no fault: they may not have been installed yet.
    Board(const gateway::KnownLines& lines, std::set<std::string> expected, LiveLimits limits, Instant now);

    /// Takes newer line data, which must outlive it.
    void follow(const gateway::KnownLines& lines);
    const gateway::KnownLines& lines() const { return *lines_; }

    void take(const std::string& unit, const News& news);

    /// Those of every line, and any other that has connected.
    const Units& units() const { return units_; }
    bool is_stale(const UnitStatus& unit, Instant now) const;
    /// Whether a dispatcher has declared that this train, which is silent, is gone.
    bool is_removed(const std::string& train, Instant now) const;

    /// What must be raised and cleared, given the alarms of its subject that are `open`.
    std::vector<std::pair<std::string, records::Alarm>> alarm_changes(const Faults& open, Instant now) const;

private:
    std::optional<bool> is_silent(const std::string& id, const UnitStatus& unit, Instant now) const;

    const gateway::KnownLines* lines_ = nullptr;
    std::set<std::string> expected_;
    std::set<std::string> retired_;  ///< listed only by revisions that have been superseded
    LiveLimits limits_;
    Instant started_;
    Units units_;
};

}  // namespace railward::depot
