#include "locomotive/position/agreement.hpp"

namespace railward::position {
namespace {

/// By how much the error of healthy fixes changes within seconds.
constexpr Metres short_term_error = 3_m;
constexpr Seconds longest_gap = 6_s;
constexpr Seconds spacing = 0.75_s;

bool moved_alike(const Mark& earlier, const Mark& later, Metres allowed) {
    const Metres timing = magnitude(later.timing_shift - earlier.timing_shift);
    return widened(later.travel.since(earlier.travel), allowed + timing)
        .contains(later.along - earlier.along);
}

}  // namespace

bool Agreement::fits(const Mark& mark, Metres leeway) const {
    const Metres allowed = short_term_error + leeway;
    return holds() && mark.at - latest_.at <= longest_gap &&
           magnitude(mark.aside - latest_.aside) <= allowed && moved_alike(latest_, mark, allowed) &&
           std::ranges::all_of(marks_,
                               [&](const Mark& earlier) { return moved_alike(earlier, mark, allowed); });
}

void Agreement::add(const Mark& mark, Metres leeway) {
    if (!fits(mark, leeway)) {
        marks_.clear();
        proven_ = false;
        began_ = mark.at;
        began_along_ = mark.along;
    }
    if (marks_.empty() || mark.at - marks_.back().at >= spacing) {
        if (full(marks_)) {
            marks_.erase(marks_.begin());
        }
        marks_.push_back(mark);
    }
    latest_ = mark;
}

void Agreement::turn_round() {
    const auto turn = [](Mark& mark) {
        mark = {mark.at, -mark.along, -mark.aside, mark.error, mark.travel.reversed(), -mark.timing_shift};
    };
    std::ranges::for_each(marks_, turn);
    turn(latest_);
    began_along_ = -began_along_;
}

/// Each mark's interval holds the antenna, so their mean does, and it is steadier than any one of them.
Located Agreement::confirmed(const Travel& now) const {
    Located sum;
    double count = 0;
    for (const Mark& mark : marks_) {
        if (count > 0 && latest_.at - mark.at < confirmation_time) {
            break;
        }
        const auto [best, bounds] = mark.carried_to(now);
        sum.best += best;
        sum.bounds = {sum.bounds.low + bounds.low, sum.bounds.high + bounds.high};
        ++count;
    }
    return {sum.best / count, {sum.bounds.low / count, sum.bounds.high / count}};
}

}  // namespace railward::position
