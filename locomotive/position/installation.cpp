#include "locomotive/position/installation.hpp"

namespace railward::position {
namespace {

WheelSensor read_wheel(const json::Field& field) {
    field.allow_keys({"diameter_m", "pulses_per_turn", "counter_bits", "timing_error_s"});
    WheelSensor wheel{
        .diameter = Metres{field["diameter_m"].number(0.3, 2.5)},
        .pulses_per_turn = static_cast<std::uint32_t>(field["pulses_per_turn"].integer(32, 1024))};
    if (const auto bits = field.find("counter_bits")) {
        wheel.counter_bits = static_cast<std::uint32_t>(bits->integer(16, 32));
    }
    wheel.timing_error = Seconds{field.number_or("timing_error_s", wheel.timing_error.si(), 0, 0.1)};
    return wheel;
}

}  // namespace

Installation read_installation(const json::Field& field) {
    field.allow_keys({"locomotive_length_m", "antenna_from_cab_a_m", "gnss_latency_s", "wheel"});
    Installation read;
    read.locomotive_length = Metres{field["locomotive_length_m"].number(3, 400)};
    read.antenna_from_cab_a = Metres{field["antenna_from_cab_a_m"].number(0, read.locomotive_length.si())};
    read.gnss_latency = Seconds{field.number_or("gnss_latency_s", read.gnss_latency.si(), 0, 1)};
    if (const auto wheel = field.find("wheel")) {
        read.wheel = read_wheel(*wheel);
    }
    return read;
}

json::Value to_json(const Installation& installation) {
    json::Value written = json::Value::object()
                              .set("locomotive_length_m", installation.locomotive_length.si())
                              .set("antenna_from_cab_a_m", installation.antenna_from_cab_a.si())
                              .set("gnss_latency_s", installation.gnss_latency.si());
    if (const auto& wheel = installation.wheel) {
        written.set("wheel", json::Value::object()
                                 .set("diameter_m", wheel->diameter.si())
                                 .set("pulses_per_turn", wheel->pulses_per_turn)
                                 .set("counter_bits", wheel->counter_bits)
                                 .set("timing_error_s", wheel->timing_error.si()));
    }
    return written;
}

}  // namespace railward::position
