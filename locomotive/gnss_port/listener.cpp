#include "locomotive/gnss_port/listener.hpp"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <utility>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"
#include "locomotive/sensors/nmea_reader.hpp"

namespace railward::gnss_port {
namespace {

constexpr std::chrono::milliseconds retry_pause{200};
constexpr Seconds stop_check_period = 0.1_s;

}  // namespace

Listener::Listener(Address address, Seconds silence)
    : address_(std::move(address)),
      silence_(silence),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

std::optional<sensors::GnssFix> Listener::take() {
    const std::scoped_lock lock{mutex_};
    return std::exchange(newest_, std::nullopt);
}

void Listener::run(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
        try {
            read_until_stopped(open(address_), stop);
        } catch (const std::runtime_error& error) {
            if (std::exchange(trouble_, error.what()) != error.what()) {
                log::warning("no NMEA from the GNSS receiver at {}: {}", describe(address_), trouble_);
            }
            std::this_thread::sleep_for(retry_pause);
        }
    }
}

void Listener::read_until_stopped(const Descriptor& port, const std::stop_token& stop) {
    sensors::NmeaReader reader;
    std::array<char, 4096> block{};
    Instant heard = steady_now();
    while (!stop.stop_requested()) {
        if (steady_now() - heard > silence_) {
            throw std::runtime_error{"it is silent or garbled; check its cable and baud rate"};
        }
        if (!port.wait_readable(stop_check_period)) {
            continue;
        }
        const ssize_t got = read(port.number(), block.data(), block.size());
        if (got <= 0) {
            throw std::runtime_error{got == 0 ? "it has hung up" : std::strerror(errno)};
        }
        const Instant arrived = steady_now();
        const std::uint64_t sound_before = reader.counts().sound;
        for (const sensors::GnssEpoch& epoch : reader.feed({block.data(), slot(got)}, arrived)) {
            if (epoch.fix) {
                const std::scoped_lock lock{mutex_};
                newest_ = epoch.fix;
            }
        }
        if (reader.counts().sound != sound_before) {
            heard = arrived;
            if (!std::exchange(trouble_, "").empty()) {
                log::info("the GNSS receiver at {} is heard", describe(address_));
            }
        }
    }
}

}  // namespace railward::gnss_port
