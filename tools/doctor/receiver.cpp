#include "tools/doctor/receiver.hpp"

#include <unistd.h>

#include <array>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "locomotive/sensors/nmea_reader.hpp"
#include "tools/doctor/bystanders.hpp"

namespace railward::doctor {
namespace {

/// As long as the unit waits before it opens the port again, and the time that gpsd may take to wake a
/// receiver.
constexpr Seconds patience = 4_s;

struct Hearing {
    std::size_t bytes = 0;
    sensors::NmeaCounts counts{};
    std::optional<sensors::GnssFix> fix{};
};

Hearing listen_to(const Descriptor& port) {
    Hearing heard;
    sensors::NmeaReader reader;
    std::array<char, 4096> block{};
    const Instant end = steady_now() + patience;
    while (!heard.fix && steady_now() < end && port.wait_readable(end - steady_now())) {
        const ssize_t got = read(port.number(), block.data(), block.size());
        if (got <= 0) {
            break;
        }
        heard.bytes += got;
        for (const sensors::GnssEpoch& epoch : reader.feed({block.data(), slot(got)}, steady_now())) {
            heard.fix = epoch.fix ? epoch.fix : heard.fix;
        }
    }
    heard.counts = reader.counts();
    return heard;
}

std::string_view remedy_for_silence(const gnss_port::Address& address, const Hearing& heard) {
    if (std::holds_alternative<gnss_port::Gpsd>(address)) {
        return "check with gpsmon that gpsd has the receiver";
    }
    return heard.bytes == 0 ? "check the receiver's power and cable"
                            : "check the baud rate, and that the receiver is set to NMEA 0183";
}

Descriptor open_or_refuse(const gnss_port::Address& address) {
    try {
        return gnss_port::open(address);
    } catch (const std::runtime_error& error) {
        refuse("{}: {}; {}", describe(address), error.what(),
               std::holds_alternative<gnss_port::SerialPort>(address)
                   ? "check gnss.device, and that the unit's user is in the group dialout"
                   : "check that it runs, and its host and port");
    }
}

}  // namespace

void check_receiver(const Check& check, const gnss_port::Address& address) {
    const auto* serial = std::get_if<gnss_port::SerialPort>(&address);
    const auto* stream = std::get_if<gnss_port::TcpStream>(&address);
    if ((serial != nullptr && is_taken(check, serial->device)) ||
        (stream != nullptr && is_taken(check, stream->host, stream->port))) {
        return;
    }
    const std::string place = describe(address);
    const Hearing heard = listen_to(open_or_refuse(address));
    if (heard.counts.sound == 0) {
        refuse("{}: sent {} bytes and no sound NMEA sentence; {}", place, heard.bytes,
               remedy_for_silence(address, heard));
    }
    if (heard.fix) {
        check.say(Verdict::ok, "{} gives a fix at {:.6f}, {:.6f}", place, heard.fix->at.lat,
                  heard.fix->at.lon);
    } else {
        check.say(
            Verdict::warning,
            "{} is heard, but has no fix; check the antenna under open sky, and that RMC and GGA are sent",
            place);
    }
    // The first may have been joined in its middle.
    if (const std::uint64_t damaged = heard.counts.bad_checksum + heard.counts.malformed; damaged > 1) {
        check.say(Verdict::warning, "{}: {} of {} sentences were damaged; check the cable and its screen",
                  place, damaged, damaged + heard.counts.sound);
    }
}

}  // namespace railward::doctor
