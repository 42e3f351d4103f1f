#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "common/io/modbus_client.hpp"
#include "tools/doctor/report.hpp"

// The programs that run on this computer, and must not be disturbed. A device may serve one client only, and
// drop its unit for the doctor.
namespace railward::doctor {

/// The process that runs `program` with this very file.
std::optional<int> find_process(std::string_view program, const std::filesystem::path& settings);

// Each says so if the device is another program's.
bool is_taken(const Check& check, const std::filesystem::path& serial_port);
bool is_taken(const Check& check, const std::string& host, std::uint16_t port);
bool is_taken(const Check& check, const io::ModbusSettings& module);

}  // namespace railward::doctor
