#include "tools/simulator/sensors/sensor_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "common/json/misspelt.hpp"

namespace railward::simulator {
namespace {

using Kind = SensorFault::Kind;

constexpr double longest_s = 86'400;

/// Small sizes are the hard ones, so each doubling is as likely as the next.
double draw_size(Random& random, double least, double most) {
    return least * std::pow(most / least, random.share());
}

/// Half of them lie along the track, where the map is no help.
double draw_bearing(Random& random) {
    return random.chance(0.5) ? 180.0 * static_cast<double>(random.below(2)) : random.between(0.0, 360.0);
}

SensorFault draw_fault(Random& random, Kind kind, Seconds from) {
    switch (kind) {
        case Kind::jump:
            return {kind, from, random.between(0.5_s, 15_s), draw_size(random, 5, 300), draw_bearing(random)};
        case Kind::drift:
            return {kind,
                    from,
                    random.between(5_s, 120_s),
                    draw_size(random, 2, 10),
                    draw_bearing(random),
                    random.chance(0.3)};
        case Kind::tunnel:
            return {kind, from, random.between(5_s, 120_s), draw_size(random, 0.1, 3), draw_bearing(random)};
        case Kind::slide:
        case Kind::slip:
            return {kind, from, random.between(3_s, 40_s), random.between(0.1, 0.3), 0, random.chance(0.3)};
        default:
            return {kind, from, random.between(1_s, 120_s)};
    }
}

/// A receiver drifts one way at a time. Two drifts would add up to one of any speed, however slow.
bool drift_at_once(const SensorFault& a, const SensorFault& b) {
    return a.kind == Kind::drift && b.kind == Kind::drift && (a.is_active(b.from) || b.is_active(a.from));
}

SensorFault read_fault(const json::Field& field) {
    json::refuse_misspelt(field, {"kind"});
    SensorFault fault{field["kind"].choice<Kind>(), {}, {}};
    switch (fault.kind) {
        case Kind::jump:
            field.allow_keys({"kind", "from_s", "for_s", "by_m", "bearing_deg"});
            fault.size = field["by_m"].number(0, 10'000);
            break;
        case Kind::drift:
        case Kind::tunnel:
            field.allow_keys({"kind", "from_s", "for_s", "at_mps", "bearing_deg", "steady"});
            fault.size = field["at_mps"].number(0, 50);
            break;
        case Kind::slide:
        case Kind::slip:
            field.allow_keys({"kind", "from_s", "for_s", "by_pct", "steady"});
            fault.size = field["by_pct"].number(0, 100) / 100;
            break;
        default:
            field.allow_keys({"kind", "from_s", "for_s"});
    }
    fault.from = Seconds{field["from_s"].number(0, longest_s)};
    fault.lasting = Seconds{field.number_or("for_s", longest_s, 0, longest_s)};
    fault.bearing = field.number_or("bearing_deg", 0, -360, 360);
    fault.steady = field.flag_or("steady", false);
    return fault;
}

std::string describe_size(const SensorFault& fault) {
    switch (fault.kind) {
        case Kind::jump:
            return fmt::format(" of {:.0f} m at {:.0f}°", fault.size, fault.bearing);
        case Kind::drift:
        case Kind::tunnel:
            return fmt::format(" of {:.1f} m/s at {:.0f}°", fault.size, fault.bearing);
        case Kind::slide:
        case Kind::slip:
            return fmt::format(" of {:.0f} %", 100 * fault.size);
        default:
            return "";
    }
}

}  // namespace

SensorPlan draw_healthy_sensors(Random& random) {
    constexpr std::array periods{0.2_s, 0.5_s, 1_s, 1_s};
    return {.fix_period = periods.at(random.below(periods.size())),
            .latency = random.between(0.02_s, 0.17_s),
            .noise = random.between(0.1_m, 0.4_m),
            .wander = random.between(0.4_m, 1_m),
            .speed_noise = random.between(0.02_mps, 0.08_mps),
            .wheel_error = random.between(-0.03, 0.03)};
}

SensorPlan draw_faulty_sensors(Random& random, Seconds from, Seconds until) {
    constexpr std::array kinds{Kind::outage, Kind::outage, Kind::jump,  Kind::jump,
                               Kind::frozen, Kind::drift,  Kind::drift, Kind::tunnel,
                               Kind::slide,  Kind::slide,  Kind::slide, Kind::slip};
    SensorPlan plan = draw_healthy_sensors(random);
    for (std::uint64_t left = 1 + random.below(5); left > 0; --left) {
        const Kind kind = kinds.at(random.below(kinds.size()));
        const SensorFault fault = draw_fault(random, kind, random.between(from, until));
        if (std::ranges::none_of(plan.faults,
                                 [&](const SensorFault& other) { return drift_at_once(fault, other); })) {
            plan.faults.push_back(fault);
        }
    }
    return plan;
}

SensorPlan read_sensor_plan(const json::Field& field) {
    field.allow_keys(
        {"fix_period_s", "latency_s", "noise_m", "wander_m", "speed_noise_mps", "wheel_error_pct", "faults"});
    SensorPlan plan;
    plan.fix_period = Seconds{field.number_or("fix_period_s", plan.fix_period.si(), 0.1, 10)};
    plan.latency = Seconds{field.number_or("latency_s", plan.latency.si(), 0, 1)};
    plan.noise = Metres{field.number_or("noise_m", plan.noise.si(), 0, 100)};
    plan.wander = Metres{field.number_or("wander_m", plan.wander.si(), 0, 100)};
    plan.speed_noise = Speed{field.number_or("speed_noise_mps", plan.speed_noise.si(), 0, 10)};
    plan.wheel_error = field.number_or("wheel_error_pct", 0, -20, 20) / 100;
    if (const auto faults = field.find("faults")) {
        for (const json::Field& fault : faults->items()) {
            plan.faults.push_back(read_fault(fault));
        }
    }
    return plan;
}

std::string describe(const SensorFault& fault) {
    return fmt::format("{}{}{} from {:.0f} s for {:.0f} s", fault.steady ? "steady " : "",
                       name_of(fault.kind), describe_size(fault), fault.from.si(), fault.lasting.si());
}

}  // namespace railward::simulator
