#include "locomotive/supervision/imposed_limit.hpp"

#include <algorithm>

namespace railward::supervision {

void ImposedLimit::impose(Target limit, Metres run, const Movement& movement, const Curves& curves,
                          Outlook& outlook) {
    if (movement.highest <= limit.speed) {
        applies_at_ = -Metres::infinite();
    } else if (limit.speed < speed_) {
        applies_at_ = run + std::min(curves.slowing_distance(limit.speed), outlook.horizon);
    }
    speed_ = limit.speed;
    if (run >= applies_at_) {
        outlook.lower_ceiling(limit);
    } else {
        limit.distance = applies_at_ - run;
        outlook.add(limit);
    }
}

}  // namespace railward::supervision
