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

/// A gpsd daemon, which is asked to pass on its receiver's NMEA, or to make NMEA of a binary protocol.
struct Gpsd {
    std::string host = "127.0.0.1";
    std::uint16_t port = 2947;
    std::string device{};  ///< as gpsd names it; empty if it has only one
};

/// Where the receiver's sentences come from.
using Address = std::variant<TcpStream, SerialPort, Gpsd>;

/// `{"host": "10.0.0.7", "port": 10110}`, `{"device": "/dev/ttyUSB0", "baud": 9600}` or `{"gpsd": {}}`.
Address read_address(const json::Field& field);
json::Value to_json(const Address& address);
std::string describe(const Address& address);

/// A descriptor whose reads never wait. Throws a `std::runtime_error` that says why there is none.
Descriptor open(const Address& address);

}  // namespace railward::gnss_port
