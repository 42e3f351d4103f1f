#pragma once

#include "common/base/error.hpp"
#include "common/io/modbus_client.hpp"

namespace railward::doctor {

/// `fault` is as a `ModbusClient` gives it.
[[noreturn]] inline void refuse_module(const io::ModbusSettings& module, const std::string& fault) {
    if (fault.find("Illegal") != std::string::npos) {
        refuse("{}; it lacks an address that is wired, so check those against its manual, counting from 0",
               fault);
    }
    refuse("{}; check its power, and {}", fault,
           module.serial ? "the device, baud rate, parity and unit_id in io"
                         : "the host, port and unit_id in io");
}

}  // namespace railward::doctor
