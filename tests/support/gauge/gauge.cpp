#include "tests/support/gauge/gauge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <stdexcept>

#include "common/base/files.hpp"

namespace railward::test {
namespace {

double status_mb(pid_t process, std::string_view field) {
    const std::string status = read_file(fmt::format("/proc/{}/status", process), mebibyte);
    const std::size_t at = status.find(field);
    if (at == std::string::npos) {
        throw std::runtime_error{"the process to be measured has ended"};
    }
    return std::stod(status.substr(at + field.size())) * 1024 / 1e6;
}

}  // namespace

double resident_mb(pid_t process) {
    return status_mb(process, "VmRSS:");
}

double peak_mb(pid_t process) {
    return status_mb(process, "VmHWM:");
}

Seconds processor_time(pid_t process) {
    clockid_t clock{};
    timespec used{};
    if (clock_getcpuclockid(process, &clock) != 0 || clock_gettime(clock, &used) != 0) {
        throw std::runtime_error{"the process to be measured has ended"};
    }
    return Seconds{static_cast<double>(used.tv_sec) + static_cast<double>(used.tv_nsec) / 1e9};
}

double quantile(std::vector<double> values, double share) {
    std::ranges::sort(values);
    const auto below = static_cast<std::size_t>(share * static_cast<double>(values.size()));
    return values.at(std::min(below, values.size() - 1));
}

}  // namespace railward::test
