#pragma once

#include <sys/types.h>

#include <vector>

#include "common/units/quantity.hpp"

// What a benchmark reads off a running process. A megabyte is a million bytes.
namespace railward::test {

double resident_mb(pid_t process);
/// The most that has been resident since the process began.
double peak_mb(pid_t process);
/// Of all its threads, in the kernel too.
Seconds processor_time(pid_t process);

/// The value that `share` of them lie below. There must be one.
double quantile(std::vector<double> values, double share);

}  // namespace railward::test
