#pragma once

#include "locomotive/supervision/curves.hpp"
#include "locomotive/supervision/outlook.hpp"

namespace railward::supervision {

/// A limit that begins without notice, as when the position is lost. To brake a faster train at once would be
/// needless, so its driver is given the distance to slow down in.
class ImposedLimit {
public:
    /// `limit.speed` is infinite while there is none.
    void impose(Target limit, Metres run, const Movement& movement, const Curves& curves, Outlook& outlook);

private:
    Speed speed_ = Speed::infinite();
    Metres applies_at_;
};

}  // namespace railward::supervision
