#pragma once

#include <array>
#include <optional>

#include "locomotive/sensors/readings.hpp"

namespace railward::sensors {

/// Takes the steps back out of a receiver's time, such as that of a leap second. Left in, a short one would
/// make every later fix look late, and a long one would have fixes refused for a while.
///
/// A fix that is held up has its usual time, and comes late. One whose clock was set comes on its usual beat,
/// with too early a time. Only the second is mended. A step forward does no harm.
class StepFilter {
public:
    /// The same fix, with the time that it would have had without those steps.
    std::optional<GnssFix> mend(std::optional<GnssFix> fix);

private:
    void take(const GnssFix& fix);
    /// The receiver's, once it has shown it.
    Seconds period() const;

    std::optional<GnssFix> last_;
    std::array<Seconds, 4> spacings_{};
    int repeats_ = 0;  ///< of the last fix, on the beat
    Seconds offset_;
};

}  // namespace railward::sensors
