#include "tools/locate/playback.hpp"

namespace railward::locate {

std::optional<Cycle> Playback::next() {
    if (left_.empty()) {
        return std::nullopt;
    }
    const journey::Epoch& epoch = left_.front();
    if (last_ && epoch.instant - *last_ > period_ * 1.01) {
        last_ = *last_ + period_;
        return Cycle{*last_};
    }
    left_ = left_.subspan(1);
    last_ = epoch.instant;
    return Cycle{epoch.instant, {.fix = epoch.fix}, &epoch};
}

}  // namespace railward::locate
