#include "gateway/trips/words.hpp"

#include <fmt/core.h>

#include <cmath>

namespace railward::trips {
namespace {

bool lies_ahead(const trip::Reason& reason) {
    return reason.distance_m.value_or(0) >= 0.5;
}

std::string say_margin(double metres) {
    return metres > -0.5 ? fmt::format(", with a margin of {:.0f} m at worst", std::abs(metres))
                         : fmt::format(", with no margin: at worst {:.0f} m too late", -metres);
}

std::string say_age(const trip::Reason& reason) {
    const bool is_aspect = reason.cause.starts_with("signal_") || reason.cause == "passed_stop";
    return fmt::format("; {} was {:.1f} s old", is_aspect ? "the aspect" : "its report",
                       *reason.aspect_age_s);
}

}  // namespace

bool is_brake(const trip::Event& event) {
    return event.kind == "emergency_brake" || event.kind == "service_brake";
}

bool is_alert(const trip::Event& event) {
    return is_brake(event) || event.kind == "warning" || event.kind == "overspeed";
}

std::string say_duration(std::int64_t milliseconds) {
    const std::int64_t seconds = (milliseconds + 500) / 1000;
    if (seconds < 10) {
        return fmt::format("{:.1f} s", static_cast<double>(milliseconds) / 1000);
    }
    if (seconds < 120) {
        return fmt::format("{} s", seconds);
    }
    return seconds < 3600 ? fmt::format("{} min {} s", seconds / 60, seconds % 60)
                          : fmt::format("{} h {} min", seconds / 3600, seconds / 60 % 60);
}

std::string say_distance(double metres) {
    return metres < 2000 ? fmt::format("{:.0f} m", metres) : fmt::format("{:.1f} km", metres / 1000);
}

// The locomotive's own words are used, since it may know causes that this program does not. Its sentence is
// "Warning: TARGET, 640 m ahead, at 60 km/h", and a name within the target may hold any of those marks.
std::string target_of(const trip::Event& alert) {
    const std::string& text = alert.sentence;
    const std::size_t colon = text.find(": ");
    if (colon == std::string::npos) {
        return alert.reason ? alert.reason->cause : "an unrecorded reason";
    }
    const std::size_t first = colon + 2;
    const std::string name = alert.reason ? alert.reason->target : "";
    const std::size_t named = text.find(name, first);
    const std::size_t end = text.find(", ", named == std::string::npos ? first : named + name.size());
    return text.substr(first, end == std::string::npos ? end : end - first);
}

std::string explain(const trip::Event& alert, const trip::Sample& then) {
    const trip::Reason reason = alert.reason.value_or(trip::Reason{});
    std::string text = alert.sentence.substr(0, alert.sentence.find(": ")) + ": " + target_of(alert);
    if (lies_ahead(reason)) {
        text += fmt::format(", {:.0f} m ahead", *reason.distance_m);
    }
    if (const auto speed = reason.speed_kmh ? reason.speed_kmh : then.speed_kmh) {
        text +=
            std::abs(*speed) < 0.5 ? ", at standstill" : fmt::format(", at {:.0f} km/h", std::abs(*speed));
    }
    if (reason.margin_m && lies_ahead(reason)) {
        text += say_margin(*reason.margin_m);
    }
    if (reason.aspect_age_s) {
        text += say_age(reason);
    }
    return text + ".";
}

}  // namespace railward::trips
