#pragma once

#include "common/records/crossing_passage.hpp"
#include "trackside/crossing/controller.hpp"

namespace railward::crossing {

/// Times each train's warning and the barriers' travel, by what the real equipment does.
class Passages {
public:
    struct Timed {
        std::int64_t utc_ms = 0;
        records::CrossingPassage passage;
    };

    explicit Passages(std::size_t tracks) : on_road_(tracks) {}

    /// Returns the passages that are now complete. `logic` has had its step.
    std::vector<Timed> step(Instant now, std::int64_t utc_ms, const Controller& logic,
                            const Equipment& equipment, bool is_closed);
    /// After a time without inputs. What was measured before it is kept.
    void interrupt();

private:
    struct Train {
        Timed timed;
        std::optional<Instant> since;  ///< when it reached the road, or later when it left
    };

    void time_equipment(Instant now, const Controller& logic, const Equipment& equipment, bool is_closed);
    records::CrossingPassage arrival(const Controller& logic, std::size_t track);
    void follow_track(Instant now, std::int64_t utc_ms, const Controller& logic, std::size_t track);

    bool has_seen_rest_ = false;  ///< so that the alarm's beginning is known
    bool is_first_step_ = true;
    bool was_down_ = false;
    Spell alarm_;
    Spell closed_;
    Spell rising_;
    std::optional<Seconds> lowering_;
    std::optional<Seconds> exit_lowering_;
    std::vector<std::optional<Train>> on_road_;
    std::optional<Train> gone_;  ///< waits for the barriers to rise
    std::vector<Timed> complete_;
};

}  // namespace railward::crossing
