#include "locomotive/sensors/step_filter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace railward::sensors {
namespace {

constexpr Seconds day = 86'400_s;
/// Less than this is the rounding of a time, or the jitter of a serial line.
constexpr Seconds least_step = 0.05_s;
/// A cycle takes only the newest fix, and so may skip those of a fast receiver.
constexpr Seconds skipped = 0.15_s;
constexpr Speed standing = 0.4_mps;

}  // namespace

std::optional<GnssFix> StepFilter::mend(std::optional<GnssFix> fix) {
    if (fix && is_finite(fix->time_of_day)) {
        take(*fix);
        fix->time_of_day = Seconds{std::fmod((fix->time_of_day + offset_).si(), day.si())};
    }
    return fix;
}

void StepFilter::take(const GnssFix& fix) {
    const GnssFix last = last_.value_or(fix);
    const Seconds beat = period();
    const Seconds waited = fix.received - last.received;
    Seconds passed{std::remainder((fix.time_of_day - last.time_of_day).si(), day.si())};
    // A frozen receiver must stay unheard. But a leap second at standstill looks the same for one beat.
    if (last_ && passed == 0_s && fix.at == last.at) {
        repeats_ += waited > beat / 2 ? 1 : 0;
        return;
    }
    const bool may_have_leapt = std::exchange(repeats_, 0) == 1 && last.speed.value_or(0_mps) <= standing;
    const double beats = may_have_leapt ? 2 : 1;
    const bool is_on_beat =
        beat > 0_s && waited > beat * (beats - 0.5) && waited < beat * (beats + 0.5) + skipped;
    if (is_on_beat && passed < std::min(beat * beats, waited) - least_step) {
        const Seconds due = beat * std::round(waited / beat);
        offset_ = Seconds{std::fmod((offset_ + due - passed).si(), day.si())};
        // The beat is learned anew. If it was wrong, a growing backlog would be mended without end.
        spacings_ = {};
        passed = 0_s;
    }
    if (passed > 0_s) {
        std::ranges::rotate(spacings_, spacings_.end() - 1);
        spacings_.front() = passed;
    }
    last_ = fix;
}

Seconds StepFilter::period() const {
    return std::ranges::min(spacings_);
}

}  // namespace railward::sensors
