#include "tools/curve/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/svg/drawing.hpp"

namespace railward::curve {
namespace {

using svg::Axis;
using svg::line;
using svg::text;
using svg::upright_text;

constexpr int samples = 200;

// The layout, in pixels.
constexpr int width = 1000;
constexpr int height = 660;
constexpr double left = 70;
constexpr double right = 970;
constexpr double legend_top = 88;
constexpr double speed_top = 140;
constexpr double speed_bottom = 490;
constexpr double gradient_top = 520;
constexpr double gradient_bottom = 600;

struct Sample {
    double metres;
    double kmh;
};

struct Trace {
    Distance at_speed;
    std::vector<Sample> points{};
};

std::vector<Trace> trace(const Approach& approach) {
    const Speed top = approach.motion.speed;
    const Speed limit = approach.goal.limit.value_or(0_mps);
    const Speed bottom = limit < top ? limit : 0_mps;
    std::vector<Trace> traces;
    for (const Distance& distance : distances(approach, top)) {
        traces.push_back({distance});
    }
    for (int i = 0; i <= samples; ++i) {
        const Speed speed = bottom + (top - bottom) * i / samples;
        const std::vector<Distance> found = distances(approach, speed);
        for (std::size_t k = 0; k < found.size() && is_finite(found[k].value); ++k) {
            traces[k].points.push_back({found[k].value.si(), to_kmh(speed)});
        }
    }
    std::erase_if(traces, [](const Trace& one) { return one.at_speed.colour.empty(); });
    return traces;
}

Axis distance_axis(const std::vector<Trace>& traces) {
    Interval<double> range{0, 10};
    for (const Trace& one : traces) {
        for (const Sample& point : one.points) {
            range = {std::min(range.low, point.metres), std::max(range.high, point.metres * 1.02)};
        }
    }
    return {range, 14, {right, left}};
}

std::string draw_distances(const Axis& x) {
    std::string svg;
    for (const double tick : x.ticks()) {
        svg += line(x(tick), speed_top, x(tick), speed_bottom, "grid");
        svg += line(x(tick), gradient_top, x(tick), gradient_bottom, "grid");
        svg += text(x(tick), gradient_bottom + 20, "middle", fmt::format("{:g}", tick));
    }
    return svg + text((left + right) / 2, gradient_bottom + 44, "middle", "Distance before the target (m)");
}

std::string draw_scale(const Axis& y, std::string_view title) {
    std::string svg;
    for (const double tick : y.ticks()) {
        svg += line(left, y(tick), right, y(tick), tick == 0 ? "axis" : "grid");
        svg += text(left - 8, y(tick) + 4, "end", fmt::format("{:g}", tick));
    }
    return svg + upright_text((y(y.values().low) + y(y.values().high)) / 2, title);
}

std::string draw_marks(const Approach& approach, const Axis& x, const Axis& y) {
    const double speed = to_kmh(approach.motion.speed);
    std::string svg = line(left, y(speed), x(0), y(speed), "mark");
    svg += text(x(0) - 8, y(speed) - 7, "end", fmt::format("Train at {:g} km/h", speed));
    svg += line(x(0), speed_top, x(0), gradient_bottom, "target");
    svg += text(x(0), speed_top - 6, "middle", "Target");
    if (approach.goal.limit > 0_mps) {
        const double limit = to_kmh(*approach.goal.limit);
        svg += line(left, y(limit), right, y(limit), "mark");
        svg += text(left + 8, y(limit) + 17, "", fmt::format("Limit of {:g} km/h", limit));
    }
    return svg;
}

std::string draw_trace(const Trace& one, std::size_t place, const Axis& x, const Axis& y) {
    const auto& [key, label, colour, value] = one.at_speed;
    // Without a service brake command SBI lies on EBI, and dashes let both be seen.
    std::string svg = fmt::format("<g stroke='{}' class='{}'>\n<polyline points='", colour,
                                  key == "sbi_m" ? "curve dashed" : "curve");
    for (const Sample& point : one.points) {
        svg += fmt::format("{:.1f},{:.1f} ", x(point.metres), y(point.kmh));
    }
    svg += "'/>\n";
    if (is_finite(value)) {
        svg += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='4' fill='{}' stroke='none'/>\n", x(value.si()),
                           y(one.points.back().kmh), colour);
    }
    const std::size_t column = place / 2;
    const double key_x = left + 320 * static_cast<double>(column);
    const double key_y = legend_top + 21 * static_cast<double>(place % 2);
    svg += line(key_x, key_y - 4, key_x + 26, key_y - 4, "") + "</g>\n";
    return svg + text(key_x + 34, key_y, "",
                      is_finite(value) ? fmt::format("{}: {:.1f} m", label, value.si()) : std::string{label});
}

/// A profile as steps across the whole picture.
std::string steps(const braking::GradientProfile& profile, Metres target, const Axis& x, const Axis& y) {
    const Metres start = target - Metres{x.values().high};
    std::string path = fmt::format("M{} {:.1f}V{:.1f}", left, y(0), y(profile.lowest({start, start}).value));
    for (const auto& [from, gradient] : profile.changes()) {
        if (const double before = (target - from).si(); x.values().contains(before)) {
            path += fmt::format("H{:.1f}V{:.1f}", x(before), y(gradient.value));
        }
    }
    return path + fmt::format("H{}V{:.1f}", right, y(0));
}

std::string draw_gradients(const Approach& approach, const Axis& x) {
    const Metres target = approach.goal.at;
    const Stretch shown{target - Metres{x.values().high}, target - Metres{x.values().low}};
    const auto under_train = approach.track.under_train(approach.train.length);
    Interval<double> range{std::min(-2.0, under_train.lowest(shown).value),
                           std::max(2.0, approach.track.lowest({shown.low, shown.low}).value)};
    for (const auto& [from, gradient] : approach.track.changes()) {
        if (shown.contains(from)) {
            range.high = std::max(range.high, gradient.value);
        }
    }
    const Axis y{range, 3, {gradient_bottom, gradient_top}};
    return fmt::format("<path class='track' d='{}'/>\n", steps(approach.track, target, x, y)) +
           draw_scale(y, "Gradient (‰)") +
           fmt::format("<path class='lowest' d='{}'/>\n", steps(under_train, target, x, y)) +
           text(left, gradient_top - 7, "note",
                "Shaded: the track, uphill positive. Line: the lowest gradient under the train, which the "
                "curves use.");
}

constexpr std::string_view styles = R"(<style>
text { font: 13px sans-serif; fill: #1b1f24 }
path, polyline { fill: none }
.title { font-size: 20px; font-weight: bold } .note { font-size: 12px; fill: #57606a }
.failure { font-size: 15px; font-weight: bold; fill: #c62828 }
.middle, .failure { text-anchor: middle } .end { text-anchor: end }
.grid { stroke: #e1e4e8 } .axis { stroke: #57606a } .mark { stroke: #57606a; stroke-dasharray: 2 4 }
.target { stroke: #57606a; stroke-width: 2 } .curve { stroke-width: 2.2 } .dashed { stroke-dasharray: 7 6 }
.track { fill: #8fa6bd; opacity: 0.45 } .lowest { stroke: #34506b; stroke-width: 1.6 }
</style>
)";

}  // namespace

std::string plot(const Approach& approach) {
    const std::vector<Trace> traces = trace(approach);
    const Speed fastest = std::max({approach.motion.speed, approach.goal.limit.value_or(0_mps), 5_kmh});
    const Axis x = distance_axis(traces);
    const Axis y{{0, to_kmh(fastest) * 1.08}, 10, {speed_bottom, speed_top}};

    std::string svg = svg::opening(width, height, "Braking curves: " + approach.train.name, styles);
    svg += text(left, 34, "title", approach.train.name) + text(left, 57, "", describe(approach));
    svg += draw_distances(x) + draw_scale(y, "Speed (km/h)") + draw_gradients(approach, x);
    svg += draw_marks(approach, x, y);
    for (std::size_t i = 0; i < traces.size(); ++i) {
        svg += draw_trace(traces[i], i, x, y);
    }
    if (!is_finite(traces.back().at_speed.value)) {
        svg += text((left + right) / 2, speed_bottom - 48, "failure", failure(approach));
    }
    return svg + "</svg>\n";
}

}  // namespace railward::curve
