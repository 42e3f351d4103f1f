#include "common/base/clock.hpp"

#include <cerrno>
#include <chrono>
#include <ctime>
#include <system_error>

namespace railward {

Instant steady_now() {
    timespec now{};
    if (clock_gettime(CLOCK_BOOTTIME, &now) != 0) {
        throw std::system_error(errno, std::generic_category(), "the steady clock cannot be read");
    }
    return {std::int64_t{now.tv_sec} * 1'000'000 + now.tv_nsec / 1000};
}

std::int64_t wall_clock_ms() {
    using namespace std::chrono;
    return duration_cast<milliseconds>(system_clock::now().time_since_epoch()).count();
}

}  // namespace railward
