#pragma once

#include <optional>

#include "common/units/instant.hpp"

namespace railward::crossing {

/// For how long something has been so without a break.
class Spell {
public:
    void follow(Instant now, bool is_so) {
        now_ = now;
        if (!is_so) {
            since_.reset();
        } else if (!since_) {
            since_ = now;
        }
    }
    void end() { since_.reset(); }

    bool is_on() const { return since_.has_value(); }
    bool has_lasted(Seconds time) const { return since_ && now_ >= *since_ + time; }
    Seconds length() const { return since_ ? now_ - *since_ : 0_s; }

private:
    std::optional<Instant> since_;
    Instant now_;
};

}  // namespace railward::crossing
