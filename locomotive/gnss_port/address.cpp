#include "locomotive/gnss_port/address.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <netdb.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <termios.h>

#include <cerrno>
#include <map>
#include <memory>
#include <system_error>

namespace railward::gnss_port {
namespace {

constexpr Seconds connect_patience = 1_s;

const std::map<int, speed_t>& baud_rates() {
    static const std::map<int, speed_t> rates{{4800, B4800},     {9600, B9600},    {19200, B19200},
                                              {38400, B38400},   {57600, B57600},  {115200, B115200},
                                              {230400, B230400}, {460800, B460800}};
    return rates;
}

[[noreturn]] void fail(int cause) {
    throw std::system_error{cause, std::generic_category()};
}

Descriptor open_serial(const SerialPort& serial) {
    Descriptor port{::open(serial.device.c_str(), O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
    // Two readers would each get half the bytes.
    if (port.is_open() && flock(port.number(), LOCK_EX | LOCK_NB) != 0) {
        fail(errno == EWOULDBLOCK ? EBUSY : errno);
    }
    termios mode{};
    if (!port.is_open() || tcgetattr(port.number(), &mode) != 0) {
        fail(errno);
    }
    cfmakeraw(&mode);
    mode.c_cflag = (mode.c_cflag | CLOCAL | CREAD) & ~(CSTOPB | CRTSCTS);
    // What was buffered before now is of unknown age.
    if (cfsetspeed(&mode, baud_rates().at(serial.baud)) != 0 ||
        tcsetattr(port.number(), TCSANOW, &mode) != 0 || tcflush(port.number(), TCIFLUSH) != 0) {
        fail(errno);
    }
    return port;
}

/// Returns 0, or why it failed.
int connect_in_time(const Descriptor& stream, const addrinfo& to) {
    if (!stream.is_open() ||
        (connect(stream.number(), to.ai_addr, to.ai_addrlen) != 0 && errno != EINPROGRESS)) {
        return errno;
    }
    int cause = ETIMEDOUT;
    socklen_t size = sizeof cause;
    if (stream.wait_writable(connect_patience)) {
        getsockopt(stream.number(), SOL_SOCKET, SO_ERROR, &cause, &size);
    }
    return cause;
}

Descriptor open_tcp(const TcpStream& tcp) {
    const addrinfo wanted{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    addrinfo* first = nullptr;
    if (const int cause = getaddrinfo(tcp.host.c_str(), std::to_string(tcp.port).c_str(), &wanted, &first);
        cause != 0) {
        throw std::runtime_error{gai_strerror(cause)};
    }
    const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> found{first, freeaddrinfo};
    int cause = 0;
    for (const addrinfo* to = first; to != nullptr; to = to->ai_next) {
        Descriptor stream{socket(to->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
        cause = connect_in_time(stream, *to);
        if (cause == 0) {
            return stream;
        }
    }
    fail(cause);
}

/// gpsd's own replies are JSON, which the NMEA reader passes over.
Descriptor open_gpsd(const Gpsd& gpsd) {
    json::Value watch = json::Value::object().set("enable", true).set("nmea", true);
    if (!gpsd.device.empty()) {
        watch.set("device", gpsd.device);
    }
    const std::string command = fmt::format("?WATCH={};\n", watch.compact());
    Descriptor stream = open_tcp({gpsd.host, gpsd.port});
    if (send(stream.number(), command.data(), command.size(), MSG_NOSIGNAL) != std::ssize(command)) {
        fail(errno);
    }
    return stream;
}

Gpsd read_gpsd(const json::Field& field) {
    constexpr std::size_t longest_device = 127;
    field.allow_keys({"host", "port", "device"});
    Gpsd gpsd;
    gpsd.host = field.text_or("host", gpsd.host);
    if (const auto port = field.find("port")) {
        gpsd.port = static_cast<std::uint16_t>(port->integer(1, 65535));
    }
    gpsd.device = field.text_or("device", "");
    if (gpsd.device.size() > longest_device) {
        field["device"].refuse("is too long; give the receiver's path as gpsd was given it");
    }
    return gpsd;
}

}  // namespace

Address read_address(const json::Field& field) {
    field.allow_keys({"host", "port", "device", "baud", "gpsd"});
    if (const auto gpsd = field.find("gpsd")) {
        if (field.keys().size() > 1) {
            field.refuse("has other keys beside gpsd; move its host, port and device inside it");
        }
        return read_gpsd(*gpsd);
    }
    const bool is_serial = field.find("device") || field.find("baud");
    if (is_serial == (field.find("host") || field.find("port"))) {
        field.refuse("must have either a host and a port, or a device and its baud rate, or gpsd");
    }
    if (!is_serial) {
        return TcpStream{field["host"].text(), static_cast<std::uint16_t>(field["port"].integer(1, 65535))};
    }
    SerialPort serial{field["device"].path()};
    if (const auto baud = field.find("baud")) {
        serial.baud =
            static_cast<int>(baud->integer(baud_rates().begin()->first, baud_rates().rbegin()->first));
        if (!baud_rates().contains(serial.baud)) {
            baud->refuse("is no standard rate; use the receiver's, such as 4800, 9600, 38400 or 115200");
        }
    }
    return serial;
}

json::Value to_json(const Address& address) {
    if (const auto* tcp = std::get_if<TcpStream>(&address)) {
        return json::Value::object().set("host", tcp->host).set("port", tcp->port);
    }
    if (const auto* gpsd = std::get_if<Gpsd>(&address)) {
        json::Value daemon = json::Value::object().set("host", gpsd->host).set("port", gpsd->port);
        if (!gpsd->device.empty()) {
            daemon.set("device", gpsd->device);
        }
        return json::Value::object().set("gpsd", std::move(daemon));
    }
    const auto& serial = std::get<SerialPort>(address);
    return json::Value::object().set("device", serial.device.string()).set("baud", serial.baud);
}

std::string describe(const Address& address) {
    if (const auto* gpsd = std::get_if<Gpsd>(&address)) {
        return fmt::format("gpsd on {} port {}", gpsd->host, gpsd->port);
    }
    const auto* tcp = std::get_if<TcpStream>(&address);
    return tcp ? fmt::format("{} port {}", tcp->host, tcp->port)
               : std::get<SerialPort>(address).device.string();
}

Descriptor open(const Address& address) {
    if (const auto* gpsd = std::get_if<Gpsd>(&address)) {
        return open_gpsd(*gpsd);
    }
    const auto* tcp = std::get_if<TcpStream>(&address);
    return tcp ? open_tcp(*tcp) : open_serial(std::get<SerialPort>(address));
}

}  // namespace railward::gnss_port
