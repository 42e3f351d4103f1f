#include "common/base/clock.hpp"

#include <chrono>
#include <ctime>

namespace railward {

Instant steady_now() {
    timespec now{};
    clock_gettime(CLOCK_BOOTTIME, &now);
    return {std::int64_t{now.tv_sec} * 1'000'000 + now.tv_nsec / 1000};
}

std::int64_t wall_clock_ms() {
    using namespace std::chrono;
    return duration_cast<milliseconds>(system_clock::now().time_since_epoch()).count();
}

}  // namespace railward
