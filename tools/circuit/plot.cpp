#include "tools/circuit/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "tools/circuit/spectrum.hpp"
#include "tools/svg/drawing.hpp"

namespace railward::circuit {
namespace {

using svg::Axis;
using svg::line;
using svg::text;

// The layout, in pixels. A panel's `low` is its bottom.
constexpr int width = 1000;
constexpr int height = 940;
constexpr Interval<double> across{90, 880};
constexpr double findings_top = 80;
constexpr double findings_pitch = 19;
constexpr Interval<double> level_panel{370, 190};
constexpr Interval<double> criterion_panel{580, 410};
constexpr Interval<double> spectrum_panel{880, 680};

struct Point {
    double x;
    double y;
};
using Curve = std::vector<Point>;

double decibels(double ratio) {
    return 10 * std::log10(std::max(ratio, 1e-12));
}

Interval<double> widened(Interval<double> range, const Curve& curve) {
    for (const Point point : curve) {
        range = {std::min(range.low, point.y), std::max(range.high, point.y)};
    }
    return range;
}

/// Keeps the highest and the lowest point of each column of pixels, so that nothing brief is lost.
std::string draw_curve(const Curve& curve, const Axis& x, const Axis& y, std::string_view style) {
    std::string points;
    for (auto first = curve.begin(); first != curve.end();) {
        const double column = std::floor(x(first->x));
        const auto end = std::find_if(first, curve.end(), [&](Point at) { return x(at.x) >= column + 1; });
        const auto [least, most] = std::ranges::minmax_element(first, end, {}, &Point::y);
        for (const auto at : {std::min(least, most), std::max(least, most)}) {
            points += fmt::format("{:.1f},{:.1f} ", x(at->x), y(std::max(at->y, y.values().low)));
        }
        first = end;
    }
    return fmt::format("<polyline class='{}' points='{}'/>\n", style, points);
}

std::string draw_spells(const Spells& spells, const Axis& x, Interval<double> rows, std::string_view style) {
    std::string path;
    for (const auto& [from, to] : spells) {
        path += fmt::format("M{0:.1f} {1}h{2:.1f}V{3}H{0:.1f}z", x(from.si()), rows.low,
                            std::max(1.0, x(to.si()) - x(from.si())), rows.high);
    }
    return fmt::format("<path class='{}' d='{}'/>\n", style, path);
}

std::string draw_grid(const Axis& x, const Axis& y, std::string_view heading, std::string_view unit) {
    const auto [bottom, top] = y.pixels();
    std::string svg =
        text(across.low, top - 9, "heading", heading) + svg::upright_text((bottom + top) / 2, unit);
    for (const double tick : x.ticks()) {
        svg += line(x(tick), top, x(tick), bottom, "grid");
    }
    for (const double tick : y.ticks()) {
        svg += line(across.low, y(tick), across.high, y(tick), "grid");
        svg += text(across.low - 8, y(tick) + 4, "end", fmt::format("{:g}", tick + 0.0));
    }
    return svg + line(across.low, bottom, across.high, bottom, "axis");
}

std::string draw_ticks(const Axis& x, double bottom, std::string_view title) {
    std::string svg;
    for (const double tick : x.ticks()) {
        svg += text(x(tick), bottom + 19, "middle", fmt::format("{:g}", tick));
    }
    return svg + text((across.low + across.high) / 2, bottom + 40, "middle", title);
}

std::string draw_key(double y, std::string_view style, std::string_view label) {
    return line(across.high + 8, y, across.high + 24, y, style) +
           text(across.high + 29, y + 4, "note", label);
}

std::string draw_findings(const Analysis& analysis, const Axis& x) {
    std::string svg;
    double top = findings_top;
    const auto row = [&](std::string_view label, const Spells& spells, std::string_view style) {
        const Spell whole{0_s, Seconds{x.values().high}};
        svg += text(across.low - 8, top + 12, "end", label) +
               draw_spells({whole}, x, {top, top + 14}, "lane") +
               draw_spells(spells, x, {top, top + 14}, style);
        top += findings_pitch;
    };
    row("By level", analysis.level_occupied, "by-level");
    row("By harmonic", analysis.harmonic_occupied, "by-harmonic");
    row("Occupied", analysis.occupied, "occupied");
    row("Poor shunt", analysis.poor_shunt, "poor");
    return svg;
}

std::string draw_level(const Recording& recording, const Analysis& analysis, const Axis& x) {
    Curve level;
    for (const Measurement& now : recording.measurements()) {
        level.push_back({now.at.si(), now.level_mv});
    }
    const Criteria& criteria = analysis.criteria;
    const Axis y{widened({0, criteria.clear_above_mv * 1.2}, level), 7, level_panel};
    std::string svg = draw_spells(analysis.clipped, x, level_panel, "clipped") +
                      draw_grid(x, y, analysis.clipped.empty() ? "Level" : "Level (red: clipped)", "mV RMS");
    double label_y = level_panel.low + 10;
    for (const auto& [mv, name] : {std::pair{criteria.poor_shunt_mv, "poor shunt"},
                                   {criteria.occupied_below_mv, "occupied"},
                                   {criteria.clear_above_mv, "clear"}}) {
        label_y = std::min(label_y - 13, y(mv) + 4);
        svg += line(across.low, y(mv), across.high, y(mv), "limit") +
               text(across.high + 8, label_y, "note", fmt::format("{:g} {}", mv, name));
    }
    return svg + draw_curve(level, x, y, "level");
}

std::string draw_criterion(const Recording& recording, const Analysis& analysis, const Axis& x) {
    Curve criterion;
    Curve limit;
    if (const auto& reference = analysis.reference) {
        const double mean = std::max(reference->mean, 1e-9);
        for (const Measurement& now : recording.measurements()) {
            criterion.push_back({now.at.si(), decibels(now.harmonic / mean)});
            limit.push_back({now.at.si(), decibels(threshold(*reference, now, analysis.criteria) / mean)});
        }
    }
    const Interval<double> range = widened(widened({-3, 6}, criterion), limit);
    const Axis y{{std::max(range.low, -20.0), range.high}, 6, criterion_panel};
    return draw_spells({analysis.reference_stretch}, x, criterion_panel, "reference") +
           draw_grid(x, y,
                     analysis.reference ? "Third-harmonic criterion (shaded: the reference)"
                                        : "Third-harmonic criterion: no reference could be learned",
                     "C1 (dB)") +
           draw_curve(limit, x, y, "threshold") + draw_curve(criterion, x, y, "criterion") +
           draw_key(criterion_panel.high + 10, "criterion", "C1") +
           draw_key(criterion_panel.high + 28, "threshold", "Threshold") +
           draw_ticks(x, criterion_panel.low, "Time (s)");
}

/// Of the snippets that `wanted` picks, up to a little past the third harmonic.
template <class Wanted>
Curve spectrum_of(const Recording& recording, Wanted wanted) {
    std::vector<const Snippet*> picked;
    for (const Snippet& snippet : recording.snippets()) {
        if (snippet.samples.size() == Snippet::size &&
            wanted(Spell{snippet.from, snippet.from + recording.time_of(Snippet::size)})) {
            picked.push_back(&snippet);
        }
    }
    const Tuning& tuning = recording.tuning();
    Curve curve;
    for (const double power : mean_spectrum(picked)) {
        const double hertz = static_cast<double>(curve.size()) * tuning.sample_rate / Snippet::size;
        if (hertz <= 9000) {
            curve.push_back({hertz, decibels(power * tuning.full_scale_mv * tuning.full_scale_mv)});
        }
    }
    return curve;
}

std::string draw_spectrum(const Recording& recording, const Analysis& analysis) {
    const Spells& trains =
        analysis.harmonic_occupied.empty() ? analysis.occupied : analysis.harmonic_occupied;
    const Curve empty = spectrum_of(recording, [&](Spell snippet) {
        return std::ranges::none_of(analysis.occupied, [&](Spell one) { return one.overlaps(snippet); });
    });
    const Curve occupied = spectrum_of(recording, [&](Spell snippet) {
        return std::ranges::any_of(
            trains, [&](Spell one) { return one.contains(snippet.low) && one.contains(snippet.high); });
    });
    const Interval<double> range = widened(widened({0, 40}, empty), occupied);
    const Axis x{{0, 9000}, 9, across};
    const Axis y{{std::max(range.low, -60.0), range.high}, 7, spectrum_panel};
    std::string svg = draw_grid(x, y, "Spectrum", "dB over 1 mV");
    for (const auto& [multiple, name] : {std::pair{1, "Carrier"}, {3, "Third harmonic"}}) {
        const double at = x(multiple * recording.tuning().carrier.si());
        svg += line(at, spectrum_panel.high, at, spectrum_panel.low, "limit") +
               text(at, spectrum_panel.high - 7, "middle note", name);
    }
    return svg + draw_curve(occupied, x, y, "train") + draw_curve(empty, x, y, "empty") +
           draw_key(spectrum_panel.high + 10, "train", "With a train") +
           draw_key(spectrum_panel.high + 28, "empty", "Empty") +
           draw_ticks(x, spectrum_panel.low, "Frequency (Hz)");
}

constexpr std::string_view styles = R"(<style>
text { font: 13px sans-serif; fill: #1b1f24 }
polyline { fill: none; stroke-linejoin: round }
.title { font-size: 20px; font-weight: bold } .heading { font-weight: bold } .note { font-size: 12px; fill: #57606a }
.middle { text-anchor: middle } .end { text-anchor: end; font-size: 12px }
.grid { stroke: #e1e4e8 } .axis { stroke: #57606a } .limit { stroke: #57606a; stroke-dasharray: 3 4 }
.lane { fill: #f0f2f4 } .by-level { fill: #1f62b5 } .by-harmonic { fill: #c2410c } .occupied { fill: #1b1f24 }
.poor { fill: #d9a400 } .reference { fill: #e3f1e4 } .clipped { fill: #fbdcdc }
.level { stroke: #1f62b5; stroke-width: 1.6 } .criterion { stroke: #c2410c; stroke-width: 1.4 }
.threshold { stroke: #57606a } .train { stroke: #c2410c } .empty { stroke: #1f62b5; opacity: 0.65 }
</style>
)";

}  // namespace

std::string plot(const Recording& recording, const Analysis& analysis) {
    const std::string name = std::filesystem::path{recording.name()}.filename();
    const Axis x{{0, recording.length().si()}, 15, across};
    return svg::opening(width, height, "Track circuit: " + name, styles) +
           text(across.low, 34, "title", name) + text(across.low, 57, "", describe(analysis.keying)) +
           draw_findings(analysis, x) + draw_level(recording, analysis, x) +
           draw_criterion(recording, analysis, x) + draw_spectrum(recording, analysis) + "</svg>\n";
}

}  // namespace railward::circuit
