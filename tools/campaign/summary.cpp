#include "tools/campaign/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace railward::campaign {
namespace {

constexpr std::size_t most_failures_kept = 50;

void count(Counts& counts, const Result& result) {
    const bool good_driver = result.driver_follows && result.healthy;
    const auto one_if = [](bool condition) { return condition ? 1U : 0U; };
    ++counts.runs;
    counts.overruns += one_if(result.overrun);
    counts.good_drivers += one_if(good_driver);
    counts.false_brakes += one_if(result.false_brake());
    counts.needless_warnings += one_if(good_driver && result.warned);
    counts.interval_misses += one_if(result.interval_miss);
    counts.unfinished += one_if(result.unfinished);
    if (result.stopped_short && !result.driver_follows) {
        counts.undershoot.add(result.stopped_short->si());
    }
}

void sample(Summary& summary, const Result& result) {
    if (result.mean_width) {
        summary.interval_width.add(result.mean_width->si());
    }
    if (result.growth) {
        summary.tunnel_growth_pct.add(100 * *result.growth);
    }
    if (!result.stopped_short) {
        return;
    }
    const double metres = result.stopped_short->si();
    if (result.series == Series::reference_ignoring) {
        summary.reference_undershoot.add(metres);
    } else if (result.series == Series::reference_following) {
        summary.reference_draw_up.add(metres);
    } else if (result.hazard == Hazard::signal_at_stop && result.driver_follows && result.healthy) {
        summary.draw_up.add(metres);
    }
}

std::string spread(const Sample& sample, std::string_view unit, int places = 0) {
    if (sample.values().empty()) {
        return "no such run";
    }
    return fmt::format("median {1:.{0}f} {2}, from {3:.{0}f} to {4:.{0}f} ({5} runs)", places,
                       *sample.median(), unit, sample.values().front(), sample.values().back(),
                       sample.values().size());
}

}  // namespace

void Sample::sort() {
    std::ranges::sort(values_);
}

std::optional<double> Sample::quantile(double share) const {
    if (values_.empty()) {
        return std::nullopt;
    }
    return values_[static_cast<std::size_t>(std::lround(share * static_cast<double>(values_.size() - 1)))];
}

std::optional<double> Sample::share_up_to(double value) const {
    if (values_.empty()) {
        return std::nullopt;
    }
    return static_cast<double>(std::ranges::upper_bound(values_, value) - values_.begin()) /
           static_cast<double>(values_.size());
}

Summary summarise(std::span<const Result> results) {
    Summary summary;
    for (const Result& result : results) {
        count(summary.all, result);
        count(summary.by_hazard.at(slot(result.hazard)), result);
        sample(summary, result);
        if (result.failed() && summary.failures.size() < most_failures_kept) {
            summary.failures.push_back(result);
        }
    }
    for (Sample* each : {&summary.all.undershoot, &summary.reference_undershoot, &summary.reference_draw_up,
                         &summary.draw_up, &summary.interval_width, &summary.tunnel_growth_pct}) {
        each->sort();
    }
    for (Counts& counts : summary.by_hazard) {
        counts.undershoot.sort();
    }
    return summary;
}

std::vector<Row> rows_of(const Summary& summary) {
    const Counts& all = summary.all;
    const auto of = [](std::uint64_t some, std::uint64_t runs) {
        return fmt::format("{} of {}", some, runs);
    };
    const auto close = summary.draw_up.share_up_to(50);
    return {
        {"Overruns", of(all.overruns, all.runs)},
        {"Good drivers braked", of(all.false_brakes, all.good_drivers)},
        {"Good drivers warned", of(all.needless_warnings, all.good_drivers)},
        {"True front outside its interval", of(all.interval_misses, all.runs)},
        {"Runs that did not end", of(all.unfinished, all.runs)},
        {"Stopped short, reference train", spread(summary.reference_undershoot, "m")},
        {"Stopped short, all trains and faults", spread(all.undershoot, "m")},
        {"Drew up to a red signal, reference train", spread(summary.reference_draw_up, "m")},
        {"Drew up to a red signal, other trains",
         spread(summary.draw_up, "m") + (close ? fmt::format("; {:.0f} % within 50 m", 100 * *close) : "")},
        {"Interval's width, healthy sensors", spread(summary.interval_width, "m", 1)},
        {"Its growth each way without GNSS", spread(summary.tunnel_growth_pct, "%", 2)}};
}

std::string_view failure_of(const Result& result) {
    if (result.overrun) {
        return "overrun";
    }
    if (result.false_brake()) {
        return "false_brake";
    }
    if (result.interval_miss) {
        return "interval_miss";
    }
    return result.unfinished ? "unfinished" : "none";
}

}  // namespace railward::campaign
