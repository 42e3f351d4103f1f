#pragma once

#include <cmath>
#include <string>
#include <utility>

#include "common/trip/contents.hpp"

namespace railward::test {

/// Makes up a trip, half a second at a time. The train runs north at 72 km/h, in good health, until told
/// otherwise.
class TripStory {
public:
    /// 2026-03-01T12:00:00Z
    static constexpr std::int64_t noon_ms = 1'772'366'400'000;
    static constexpr double degree_m = 111'200;

    explicit TripStory(std::string unit = "M62-1", std::string driver = "D-4711") {
        log.header = {.unit = std::move(unit),
                      .epoch = 7,
                      .started_ms = noon_ms,
                      .driver = std::move(driver),
                      .software = "0.1.0",
                      .line_name = "Test line",
                      .line_revision = 1,
                      .line_fingerprint = "00000000000000aa"};
    }

    /// Records `now` for so long.
    TripStory& run(double seconds) {
        for (long step = std::lround(seconds * 2); step > 0; --step) {
            log.samples.push_back(now);
            const double metres = now.speed_kmh.value_or(0) / 3.6 / 2;
            now.at_ms += 500;
            now.odometer_m = *now.odometer_m + metres;
            now.lat = now.lat ? std::optional{*now.lat + metres / degree_m} : std::nullopt;
        }
        return *this;
    }

    /// It belongs to the next sample.
    TripStory& event(std::string kind, std::string state, std::string sentence = "Something happened",
                     std::optional<trip::Reason> reason = {}) {
        log.events.push_back({now.at_ms, std::move(kind), std::move(state), std::move(sentence),
                              std::move(reason), log.samples.size()});
        return *this;
    }

    TripStory& mode(const std::string& name) {
        now.mode = name;
        return event("mode", name);
    }

    TripStory& alert(const std::string& kind, const std::string& sentence, trip::Reason reason) {
        now.alert = kind;
        now.hold_epv = kind != "emergency_brake";
        return event(kind, "applied", sentence, std::move(reason));
    }

    TripStory& end_alert() {
        now.hold_epv = true;
        return event("alert_ended", std::exchange(now.alert, "none"), "Warning ended");
    }

    TripStory& warn_of_signal(const std::string& name = "N") {
        return alert("warning", "Warning: signal " + name + " at Stop, 842 m ahead, at 72 km/h",
                     {"signal_at_stop", name, 842, 0, 72, 203, 10, 0.9});
    }

    TripStory& brake_for_signal(const std::string& name = "N") {
        return alert("emergency_brake",
                     "Emergency brake: signal " + name + " at Stop, 642 m ahead, at 72 km/h",
                     {"signal_at_stop", name, 642, 0, 72, 3, std::nullopt, 0.4});
    }

    /// Warned at 20 s, braked at 30 s, and standing at 40 s.
    TripStory& ignore_a_red_signal(const std::string& name = "N") {
        run(20).warn_of_signal(name).run(10).brake_for_signal(name).run(10);
        now.speed_kmh = 0;
        return event("standstill", "standstill", "Stopped 442 m before signal " + name).run(5);
    }

    TripStory& end() {
        log.duration_ms = now.at_ms;
        return *this;
    }

    trip::Contents log;
    trip::Sample now{.mode = "full",
                     .alert = "none",
                     .hold_epv = true,
                     .permitted_kmh = 80,
                     .speed_kmh = 72,
                     .odometer_m = 0,
                     .position = "located",
                     .track = "main",
                     .direction = "forward",
                     .offset_m = 0,
                     .lat = 57,
                     .lon = 24,
                     .signal = "s1",
                     .aspect = "clear",
                     .signal_distance_m = 900,
                     .gnss = "trusted",
                     .wheel = "good",
                     .link_up = true,
                     .epv_held = true,
                     .brake_demand = 0};
};

}  // namespace railward::test
