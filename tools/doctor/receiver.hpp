#pragma once

#include "locomotive/gnss_port/address.hpp"
#include "tools/doctor/report.hpp"

namespace railward::doctor {

/// Listens to a GNSS receiver until it gives a fix, or for a few seconds.
void check_receiver(const Check& check, const gnss_port::Address& address);

}  // namespace railward::doctor
