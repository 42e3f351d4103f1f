#include "locomotive/position/calibration.hpp"

namespace railward::position {
namespace {

/// Creep, the coned tread and the map's own lengths, which no learning removes.
constexpr double least_tolerance = 0.007;
/// Older lessons fade, because wheels wear.
constexpr Metres memory = 50'000_m;
constexpr Seconds batch = 0.9_s;

}  // namespace

void Calibration::Lesson::add(const Lesson& other) {
    counted += other.counted;
    run += other.run;
    variance += other.variance;
    timing_shift += other.timing_shift;
}

void Calibration::learn(Instant at, const Lesson& lesson) {
    while (!waiting_.empty() && at - waiting_.front().since >= confirmation_time + batch) {
        confirm(waiting_.front().lesson);
        waiting_.erase(waiting_.begin());
    }
    if (waiting_.empty() || at - waiting_.back().since >= batch) {
        waiting_.push_back({at, {}});
    }
    waiting_.back().lesson.add(lesson);
}

void Calibration::confirm(const Lesson& lesson) {
    learned_.add(lesson);
    if (learned_.counted > memory) {
        learned_ = {learned_.counted / 2, learned_.run / 2, learned_.variance / 4, learned_.timing_shift / 2};
    }
    const Metres run_error = 4 * square_root(learned_.variance) + magnitude(learned_.timing_shift);
    const double error = least_tolerance + run_error / learned_.counted;
    const Interval<double> measured = around(learned_.run / learned_.counted, error);
    const Interval<double> stated = around(1.0, unlearned);
    if (measured.overlaps(stated)) {
        const Interval<double> both = common_part(measured, stated);
        scale_ = (both.low + both.high) / 2;
        tolerance_ = std::max(both.width() / 2, least_tolerance);
    }
}

}  // namespace railward::position
