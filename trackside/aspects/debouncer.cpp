#include "trackside/aspects/debouncer.hpp"

namespace railward::trackside {

Pattern Debouncer::step(Instant now, Pattern sample, Pattern flashing) {
    const Pattern moved = sample ^ taken_.value_or(sample);
    const bool is_change = (moved & ~flashing) != 0;
    if (!taken_ || (moved != 0 && wary_until_ && now <= *wary_until_)) {
        wary_until_.reset();
        taken_ = sample;
    } else if (settles_at_ ? only_a_flash_ && is_change : moved != 0) {
        settles_at_ = now + bounce_time;
        only_a_flash_ = !is_change;
    } else if (settles_at_ && now >= *settles_at_) {
        // If it looks as if nothing moved, this may be a chattering contact caught at the wrong moment.
        wary_until_ = moved == 0 && !only_a_flash_ ? std::optional{now + bounce_time} : std::nullopt;
        settles_at_.reset();
        taken_ = sample;
    }
    return *taken_;
}

}  // namespace railward::trackside
