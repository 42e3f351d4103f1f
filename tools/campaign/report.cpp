#include "tools/campaign/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace railward::campaign {
namespace {

constexpr std::string_view style = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2530; max-width: 860px; margin: 2em auto; padding: 0 1em }
h1 { margin-bottom: 0 } h2 { margin: 1.6em 0 .2em; font-size: 1.15em } p { margin: .3em 0; color: #4a5666 }
.verdict { margin: 1em 0; padding: .6em 1em; border-radius: 6px; font-weight: 600; color: #14532d; background: #dcf5e3 }
.verdict.failed { color: #8a1414; background: #fde2e2 }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: .25em .6em; border-bottom: 1px solid #dde3ea }
.figures :is(th, td):not(:first-child) { text-align: right }
svg { width: 100%; font-size: 13px } text { fill: #4a5666; text-anchor: middle } .count { text-anchor: end }
rect { fill: #2f6fb3 } rect.past { fill: #c62828 } path { stroke: #dde3ea } path.target { stroke: #c62828; stroke-width: 2 }
)";

/// The least of 1, 2, 5, 10, 20... that divides `range` into at most `parts`.
double round_step(double range, double parts) {
    for (int step = 1;; step *= 10) {
        for (const int factor : {1, 2, 5}) {
            if (range <= parts * step * factor) {
                return step * factor;
            }
        }
    }
}

/// Metres short of the target, which is at zero. The last bar also holds the longest hundredth of the stops.
std::string histogram(const Sample& sample) {
    if (sample.values().empty()) {
        return "<p>No such run was drawn.</p>\n";
    }
    const double least = std::min(0.0, sample.values().front());
    const double most = std::max(1.0, *sample.quantile(0.99));
    const double bin = round_step(most - least, 80);
    std::map<double, int> counts;
    int tallest = 0;
    for (const double value : sample.values()) {
        tallest = std::max(tallest, ++counts[bin * std::floor(std::min(value, most) / bin)]);
    }
    const double left = bin * std::floor(least / bin);
    const double right = counts.rbegin()->first + bin;
    const auto x = [&](double metres) { return 60 + 770 * (metres - left) / (right - left); };
    const auto y = [&](double count) { return 190 - 175 * count / tallest; };

    std::string svg = "<svg viewBox='0 0 860 235' role='img' aria-label='Runs by their stopping point'>\n";
    for (int count = 0; count <= tallest; count += static_cast<int>(round_step(tallest, 4))) {
        svg += fmt::format(
            "<path d='M60 {0:.1f}H830'/><text class='count' x='52' y='{0:.1f}' dy='4'>{1}</text>\n", y(count),
            count);
    }
    for (const auto& [from, count] : counts) {
        svg += fmt::format("<rect{} x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}'/>\n",
                           from < 0 ? " class='past'" : "", x(from), std::min(y(count), y(0) - 1),
                           0.9 * (x(bin) - x(0)), std::max(1.0, y(0) - y(count)));
    }
    const int tick = static_cast<int>(round_step(right - left, 10));
    for (int metres = tick * static_cast<int>(left / tick); metres <= right; metres += tick) {
        svg += fmt::format("<text x='{:.1f}' y='208'>{}</text>\n", x(metres), metres);
    }
    return svg + fmt::format(
                     "<path class='target' d='M{:.1f} 10V194'/><text x='445' y='230'>Runs, by metres "
                     "short of the target (the red line)</text></svg>\n",
                     x(0));
}

std::string metres_or_dash(std::optional<double> metres) {
    return metres ? fmt::format("{:.0f} m", *metres) : "–";
}

std::string hazard_table(const Summary& summary) {
    std::string html =
        "<table class='figures'><tr><th>Hazard<th>Runs<th>Overruns<th>Good drivers<th>Braked"
        "<th>Nearest stop<th>Median stop\n";
    for (std::size_t i = 0; i < summary.by_hazard.size(); ++i) {
        const Counts& counts = summary.by_hazard[i];
        std::string name{name_of(static_cast<Hazard>(i))};
        std::ranges::replace(name, '_', ' ');
        html += fmt::format("<tr><td>{}<td>{}<td>{}<td>{}<td>{}<td>{}<td>{}\n", name, counts.runs,
                            counts.overruns, counts.good_drivers, counts.false_brakes,
                            metres_or_dash(counts.undershoot.quantile(0)),
                            metres_or_dash(counts.undershoot.median()));
    }
    return html + "</table>\n";
}

std::string failure_table(const Plan& plan, const Summary& summary) {
    if (summary.passed()) {
        return "";
    }
    std::string html =
        "<h2>The first runs that failed</h2>\n<table><tr><th>Failure<th>Hazard<th>To see it again\n";
    for (const Result& result : summary.failures) {
        html += fmt::format("<tr><td>{}<td>{}<td><code>{}</code>\n", failure_of(result),
                            name_of(result.hazard), command_to_repeat(result.seed, plan.left_out));
    }
    return html + "</table>\n";
}

}  // namespace

std::string command_to_repeat(std::uint64_t seed, LeftOut left_out) {
    return fmt::format("railward campaign --run {}{}", seed,
                       left_out == LeftOut::nothing ? "" : fmt::format(" --without {}", name_of(left_out)));
}

std::string report(const Plan& plan, const Summary& summary) {
    std::string html = fmt::format(
        "<!doctype html>\n<html lang='en'><meta charset='utf-8'><meta name='viewport' "
        "content='width=device-width'>"
        "<title>Railward campaign</title><style>{}</style>\n<h1>Railward campaign</h1>\n"
        "<p>{} simulated approaches from seed {}{}. Trains, drivers, sensors and radio are all "
        "simulated.</p>\n"
        "<div class='verdict{}</div>\n<table>\n",
        style, plan.runs, plan.seed,
        plan.left_out == LeftOut::nothing ? ""
                                          : fmt::format(", with the {} left out", name_of(plan.left_out)),
        summary.passed() ? "'>No run failed." : " failed'>Some runs failed.");
    for (const auto& [measure, value] : rows_of(summary)) {
        html += fmt::format("<tr><td>{}<td>{}\n", measure, value);
    }
    html +=
        "</table>\n<p>A good driver follows the permitted speed, with healthy sensors and link. The "
        "reference "
        "train is an M62 with 3,000 t at 60 km/h on level track.</p>\n";
    html += "<h2>Where the reference train stopped when its driver ignored the warning</h2>\n" +
            histogram(summary.reference_undershoot);
    html +=
        "<h2>Where every train stopped whose driver ignored the warning</h2>\n"
        "<p>A lost link or a lost position stops a train early. The last bar holds all longer "
        "distances.</p>\n" +
        histogram(summary.all.undershoot);
    html += "<h2>How close good drivers drew up to a red signal</h2>\n" + histogram(summary.draw_up);
    return html + "<h2>By hazard</h2>\n" + hazard_table(summary) + failure_table(plan, summary) + "</html>\n";
}

}  // namespace railward::campaign
