#include "tools/relays/field_plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <vector>

namespace railward::relays {
namespace {

using simulator::CoilPair;
using simulator::FedCoils;
using simulator::FluxDensity;
using simulator::Spot;

// Places are in millimetres, and the layout in pixels.
constexpr int half_width = 120;
constexpr int half_height = 70;
constexpr int pixels_per_mm = 3;
constexpr int width = 960;
constexpr int height = 860;
constexpr double left = 80;
constexpr double right = left + 2 * half_width * pixels_per_mm;
constexpr double map_top = 84;
constexpr double map_bottom = map_top + 2 * half_height * pixels_per_mm;
constexpr double chart_top = 560;
constexpr double chart_bottom = 800;
constexpr double legend_left = right + 24;

struct Shade {
    double from;  ///< microtesla
    std::string_view colour;
};
constexpr std::array<Shade, 8> shades{{{0, "#f7fafd"},
                                       {25, "#e3eef8"},
                                       {50, "#c9def1"},
                                       {100, "#a3c8e6"},
                                       {250, "#74acd8"},
                                       {500, "#4a8cc5"},
                                       {1000, "#2b6aab"},
                                       {2000, "#154a86"}}};

constexpr std::array<std::string_view, 3> trace_colours{"#c2571a", "#1a7f64", "#1f2328"};
constexpr std::array<std::string_view, 3> fed_words{"coil 1-3", "coil 2-4", "both coils"};

constexpr std::string_view styles = R"(<style>
text { font: 13px system-ui, sans-serif; fill: #1f2328 } .title { font-size: 20px; font-weight: 600 }
.middle { text-anchor: middle } .end { text-anchor: end } .strong { font-weight: 600 }
.halo { text-anchor: middle; font-weight: 600; paint-order: stroke; stroke: white; stroke-width: 3px }
path { fill: none } .grid { stroke: #d8dee4 } .frame { fill: none; stroke: #57606a }
.flux { stroke: #1f2328; stroke-opacity: 0.4 } .sensor { stroke: #cf222e; stroke-dasharray: 5 4 }
</style>
)";

double millimetres(Metres length) {
    return length.si() * 1000;
}
double across(double x) {
    return left + (x + half_width) * pixels_per_mm;
}
double down(double z) {
    return map_top + (half_height - z) * pixels_per_mm;
}

std::string label(double x, double y, std::string_view style, std::string_view words) {
    return fmt::format("<text x='{:.1f}' y='{:.1f}' class='{}'>{}</text>\n", x, y, style, words);
}

std::string box(double x, double y, double wide, double high, std::string_view attributes) {
    return fmt::format("<rect x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}' {}/>\n", x, y, wide, high,
                       attributes);
}

/// The field at every millimetre of the section's upper half.
class FieldMap {
public:
    FieldMap(const CoilPair& coils, FedCoils fed) {
        for (int z = 0; z <= half_height + 1; ++z) {
            for (int x = -half_width; x <= half_width + 1; ++x) {
                grid_.push_back(coil_field(coils, fed, {Metres{x / 1000.0}, 0_m, Metres{z / 1000.0}}));
            }
        }
    }

    static bool covers(double x, double z) { return std::abs(x) <= half_width && z >= 0 && z <= half_height; }

    FluxDensity at(double x, double z) const {
        constexpr std::size_t row = 2 * half_width + 2;
        const double u = x - std::floor(x);
        const double v = z - std::floor(z);
        const auto corner = static_cast<std::size_t>(std::floor(z) * row + std::floor(x) + half_width);
        return (grid_[corner] * (1 - u) + grid_[corner + 1] * u) * (1 - v) +
               (grid_[corner + row] * (1 - u) + grid_[corner + row + 1] * u) * v;
    }

private:
    std::vector<FluxDensity> grid_;
};

/// Each row of pixels as strokes. The lower half is the mirror image of the upper.
std::string draw_strength(const FieldMap& map) {
    std::array<std::string, shades.size()> strokes;
    constexpr int columns = 2 * half_width * pixels_per_mm;
    for (int row = 0; row < half_height * pixels_per_mm; ++row) {
        const auto shade_at = [&](int column) {
            const double strength =
                map.at((column + 0.5) / pixels_per_mm - half_width, (row + 0.5) / pixels_per_mm).magnitude();
            return std::ranges::upper_bound(shades, strength, {}, &Shade::from) - shades.begin() - 1;
        };
        for (int begin = 0, end = 1; end <= columns; ++end) {
            if (end == columns || shade_at(end) != shade_at(begin)) {
                strokes[shade_at(begin)] +=
                    fmt::format("M{} {}h{}", left + begin, down(0) - row - 0.5, end - begin);
                begin = end;
            }
        }
    }
    std::string svg;
    for (std::size_t i = 0; i < shades.size(); ++i) {
        svg += fmt::format("<path d='{}' stroke='{}' stroke-width='1.4'/>\n", strokes[i], shades[i].colour);
    }
    return svg;
}

/// One way from `x`, `z`, until it leaves the picture or has come round to the plane that it started in.
std::string draw_field_line(const FieldMap& map, double x, double z, double step) {
    const double start = x;
    std::string path = fmt::format("M{:.1f} {:.1f}", across(x), down(z));
    for (int i = 1; i < 2000 && FieldMap::covers(x, z) && (x - start) * step >= 0; ++i) {
        if (i % 4 == 0) {
            path += fmt::format("L{:.1f} {:.1f}", across(x), down(z));
        }
        const FluxDensity here = map.at(x, z) * (step / 2 / map.at(x, z).magnitude());
        if (!FieldMap::covers(x + here.x, z + here.z)) {
            break;
        }
        const FluxDensity midway = map.at(x + here.x, z + here.z);
        x += midway.x / midway.magnitude() * step;
        z += midway.z / midway.magnitude() * step;
    }
    return fmt::format("<path d='{}L{:.1f} {:.1f}' class='flux'/>\n", path, across(x), down(z));
}

std::string draw_section(const CoilPair& coils, FedCoils fed) {
    const FieldMap map{coils, fed};
    const double offset = millimetres(coils.spacing) / 2;
    const double middle = std::array{-offset, offset, 0.0}[static_cast<std::size_t>(fed)];
    std::string half = draw_strength(map);
    for (const double share : {0.15, 0.35, 0.55, 0.72, 0.86, 0.98}) {
        for (const double step : {-0.5, 0.5}) {
            half += draw_field_line(map, middle, share * millimetres(coils.inner_radius), step);
        }
    }
    const double length = millimetres(coils.length);
    const double outer = millimetres(coils.outer_radius);
    const double depth = outer - millimetres(coils.inner_radius);
    std::string names;
    for (const auto& [coil, x] : {std::pair{FedCoils::first, -offset}, std::pair{FedCoils::second, offset}}) {
        half += box(across(x - length / 2), down(outer), length * pixels_per_mm, depth * pixels_per_mm,
                    fed == coil || fed == FedCoils::both ? "fill='#e3a264' stroke='#7a4513'"
                                                         : "fill='#d0d7de' stroke='#57606a'");
        names += label(across(x), down(depth / 2 - outer) + 4, "middle strong",
                       fed_words[static_cast<std::size_t>(coil)]);
    }
    return fmt::format("<g id='half'>{}</g>\n<use href='#half' transform='matrix(1 0 0 -1 0 {})'/>\n{}", half,
                       2 * down(0), names);
}

std::string draw_scales() {
    std::string svg = box(left, map_top, right - left, map_bottom - map_top, "class='frame'");
    for (int z = -60; z <= 60; z += 20) {
        svg += label(left - 8, down(z) + 4, "end", std::to_string(z));
    }
    for (int x = -half_width; x <= half_width; x += 20) {
        svg += label(across(x), map_bottom + 18, "middle", std::to_string(x));
        svg += label(across(x), chart_bottom + 18, "middle", std::to_string(x));
        svg += fmt::format("<path d='M{} {}V{}' class='grid'/>\n", across(x), chart_top, chart_bottom);
    }
    svg += label(across(0), chart_bottom + 42, "middle", "x, along the coils' axis (mm)");
    svg += fmt::format("<g transform='rotate(-90)'>{}{}</g>\n",
                       label(-down(0), 28, "middle", "z, above the axis (mm)"),
                       label(-(chart_top + chart_bottom) / 2, 28, "middle", "Flux density (µT)"));
    svg += label(legend_left, map_top + 12, "strong", "Flux density");
    for (std::size_t i = 0; i < shades.size(); ++i) {
        const double y = map_top + 24 * static_cast<double>(shades.size() - i);
        svg += box(legend_left, y, 22, 24, fmt::format("fill='{}'", shades[i].colour));
        svg += label(
            legend_left + 30, y + 17, "",
            i == 0 ? fmt::format("under {} µT", shades[1].from) : fmt::format("from {} µT", shades[i].from));
    }
    return svg;
}

/// For each way of feeding the coils, at every millimetre of the sensor's line.
using Traces = std::array<std::vector<FluxDensity>, 3>;

/// The chart has four ticks either side of zero.
double level_of(double flux, double tick) {
    return (chart_top + chart_bottom - flux / (4 * tick) * (chart_bottom - chart_top)) / 2;
}

std::string draw_traces(const Traces& traces, double tick) {
    std::string svg;
    double legend_y = chart_top + 8;
    for (const auto& [axis, name, dashes] :
         {std::tuple{&FluxDensity::z, 'z', "none"}, std::tuple{&FluxDensity::x, 'x', "6 3"}}) {
        for (std::size_t fed = 0; fed < traces.size(); ++fed) {
            std::string path = fmt::format("M{} {}h24", legend_left, legend_y);
            for (int i = 0; i <= 2 * half_width; ++i) {
                path += fmt::format("{}{} {:.1f}", i == 0 ? 'M' : 'L', across(i - half_width),
                                    level_of(traces[fed][i].*axis, tick));
            }
            svg += fmt::format("<path d='{}' stroke='{}' stroke-width='2' stroke-dasharray='{}'/>\n", path,
                               trace_colours[fed], dashes);
            svg += label(legend_left + 30, legend_y + 4, "", fmt::format("{}, {}", name, fed_words[fed]));
            legend_y += 22;
        }
    }
    return svg;
}

std::string draw_readings(const CoilPair& coils, const Spot& sensor) {
    Traces traces;
    double strongest = 0;
    for (std::size_t fed = 0; fed < traces.size(); ++fed) {
        for (int x = -half_width; x <= half_width; ++x) {
            const FluxDensity& field = traces[fed].emplace_back(
                coil_field(coils, static_cast<FedCoils>(fed), {Metres{x / 1000.0}, sensor.y, sensor.z}));
            strongest = std::max({strongest, std::abs(field.x), std::abs(field.z)});
        }
    }
    const double decade = std::pow(10, std::floor(std::log10(strongest / 4)));
    const double tick = std::ceil(strongest / 4 / decade) * decade;
    std::string svg =
        label(left, chart_top - 12, "strong",
              fmt::format("What a sensor gains at z = {:g} mm when the relay is fed", millimetres(sensor.z)));
    for (int i = -4; i <= 4; ++i) {
        const double y = level_of(i * tick, tick);
        svg +=
            fmt::format("<path d='M{} {:.1f}H{}' class='{}'/>\n", left, y, right, i == 0 ? "frame" : "grid");
        svg += label(left - 8, y + 4, "end", fmt::format("{:g}", i * tick));
    }
    return svg + draw_traces(traces, tick);
}

}  // namespace

std::string plot_field(const CoilPair& coils, FedCoils fed, Spot sensor) {
    const std::string title =
        fmt::format("The field of a relay with {} fed", fed_words[static_cast<std::size_t>(fed)]);
    std::string svg = fmt::format(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {0} {1}' width='{0}' height='{1}' role='img'>\n"
        "<title>{2}</title>\n{3}<rect width='{0}' height='{1}' fill='white'/>\n",
        width, height, title, styles);
    svg += label(left, 36, "title", title);
    svg +=
        label(left, 60, "",
              fmt::format("{:g} turns at {:g} mA in each coil. Summed from circular loops, without the iron.",
                          coils.turns, coils.amperes * 1000));
    svg += draw_section(coils, fed) + draw_scales() + draw_readings(coils, sensor);
    const double x = across(millimetres(sensor.x));
    const double y = down(millimetres(sensor.z));
    svg += fmt::format("<path d='M{} {:.1f}H{}M{:.1f} {}V{}' class='sensor'/>\n", left, y, right, x,
                       chart_top, chart_bottom);
    svg += box(x - 6, y - 4, 12, 8, "fill='#cf222e' stroke='white'");
    svg += label(x, y - 10, "halo",
                 fmt::format("sensor: {:.0f} µT", coil_field(coils, fed, sensor).magnitude()));
    return svg + "</svg>\n";
}

}  // namespace railward::relays
