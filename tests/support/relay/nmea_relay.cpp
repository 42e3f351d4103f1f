#include "tests/support/relay/nmea_relay.hpp"

#include <unistd.h>

#include <array>
#include <cmath>

#include "common/base/clock.hpp"
#include "locomotive/sensors/nmea_reader.hpp"
#include "tests/support/loopback/loopback.hpp"

namespace railward::test {

NmeaRelay::NmeaRelay(std::uint16_t receiver_port)
    : receiver_(connect_to_loopback(receiver_port)),
      server_(from_unix_ms(wall_clock_ms()).date.value()),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void NmeaRelay::run(const std::stop_token& stop) {
    sensors::NmeaReader reader;
    std::array<char, 4096> block{};
    while (!stop.stop_requested()) {
        if (!receiver_.wait_readable(0.1_s)) {
            continue;
        }
        const ssize_t got = read(receiver_.number(), block.data(), block.size());
        if (got <= 0) {
            return;
        }
        for (sensors::GnssEpoch& epoch : reader.feed({block.data(), slot(got)}, steady_now())) {
            if (auto& fix = epoch.fix) {
                fix->time_of_day =
                    Seconds{std::fmod((fix->time_of_day + one_day).si() + offset_s_, one_day.si())};
                server_.send(*fix);
            }
        }
    }
}

}  // namespace railward::test
