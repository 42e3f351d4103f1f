#include "trackside/aspects/debouncer.hpp"

namespace railward::trackside {

Pattern Debouncer::step(Instant now, Pattern sample) {
    if (!taken_) {
        taken_ = sample;
    } else if (settles_at_) {
        if (now >= *settles_at_) {
            // If it looks as if nothing moved, this may be a chattering contact caught at the wrong moment.
            wary_until_ = sample == *taken_ ? std::optional{now + bounce_time} : std::nullopt;
            settles_at_.reset();
            taken_ = sample;
        }
    } else if (sample != *taken_) {
        if (wary_until_ && now <= *wary_until_) {
            wary_until_.reset();
            taken_ = sample;
        } else {
            settles_at_ = now + bounce_time;
        }
    }
    return *taken_;
}

}  // namespace railward::trackside
