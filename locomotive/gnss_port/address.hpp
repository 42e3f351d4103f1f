#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <variant>

#include "common/base/descriptor.hpp"
#include "common/json/field.hpp"
#include "common/json/value.hpp"

namespace railward::gnss_port {

struct TcpStream {
    std::string host;
    std::uint16_t port = 0;
};

/// 8 data bits, no parity, 1 stop bit and no flow control, as NMEA 0183 has it.
struct SerialPort {
    std::filesystem::path device;
    int baud = 9600;
};

/// Where the receiver's sentences come from.
using Address = std::variant<TcpStream, SerialPort>;

/// `{"host": "10.0.0.7", "port": 10110}` or `{"device": "/dev/ttyUSB0", "baud": 9600}`.
Address read_address(const json::Field& field);
json::Value to_json(const Address& address);
std::string describe(const Address& address);

/// A descriptor whose reads never wait. Throws a `std::runtime_error` that says why there is none.
Descriptor open(const Address& address);

}  // namespace railward::gnss_port
