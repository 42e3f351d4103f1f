#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "common/units/instant.hpp"

namespace railward::depot {

struct SessionLimits {
    Seconds idle = 3600_s;
    Seconds longest = 43'200_s;
};

/// Who is logged in. They are kept in memory alone, so a restart ends them all.
class Sessions {
public:
    static constexpr std::size_t most_for_one_user = 100;

    struct Holder {
        std::string name;
        std::string secret;  ///< the account's, at log-in: the session ends when that changes
    };

    explicit Sessions(SessionLimits limits) : limits_(limits) {}

    /// Returns the session's token. Past the limit, the user's longest unused session ends.
    std::string open(Holder holder, Instant now);
    /// None once it has expired.
    std::optional<Holder> find(std::string_view token, Instant now) const;
    /// Starts its idle time afresh.
    void touch(std::string_view token, Instant now);
    void close(std::string_view token);

private:
    struct Session {
        Holder holder;
        Instant opened;
        Instant used;
    };
    bool has_expired(const Session& session, Instant now) const;

    SessionLimits limits_;
    std::map<std::string, Session> by_digest_;
};

/// Limits the guessing of passwords. One address cannot lock a user out of another.
class Throttle {
public:
    /// Counts an attempt, or else returns how long the caller must wait for one.
    std::optional<Seconds> attempt(std::string_view name, std::string_view address, Instant now);
    /// Takes back an attempt that had the right password.
    void forgive(std::string_view name, std::string_view address);

private:
    /// When each allowance will be whole again. One that is whole has no entry.
    std::map<std::string, Instant> whole_at_;
};

}  // namespace railward::depot
