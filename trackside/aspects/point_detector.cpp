#include "trackside/aspects/point_detector.hpp"

namespace railward::trackside {

PointPosition PointDetector::step(Instant now, Pattern closed) {
    if (closed != closed_) {
        closed_ = closed;
        proven_at_ = now + proving_time;
    }
    if ((closed & trailed) != 0) {
        return PointPosition::trailed;
    }
    if (now < proven_at_ || (closed != left && closed != right)) {
        return PointPosition::no_end_position;
    }
    return closed == left ? PointPosition::left : PointPosition::right;
}

}  // namespace railward::trackside
