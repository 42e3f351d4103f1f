#include "tools/relays/calibration.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/json/value.hpp"

namespace railward::relays {
namespace {

constexpr double deviations = 5;
constexpr double least_scatter = 2;
/// A neighbouring relay shifts a reading by less than this.
constexpr double neighbours_reach = 10;
constexpr double widest_padding = 25;
constexpr double lone_padding = 10;
constexpr std::size_t fewest_for_noise = 20;
/// Shorter runs are the relay on its way, if the node streams.
constexpr std::size_t shortest_steady_run = 8;
constexpr std::size_t shortest_streamed_run = 40;

/// Readings in a row that stay close to their mean.
struct Run {
    Reading mean;
    RelayState state = RelayState::unknown;
    std::size_t count = 0;
};

double distance(const Reading& one, const Reading& other) {
    double widest = 0;
    for (std::size_t axis = std::max(one.first_axis, other.first_axis); axis <= z_axis; ++axis) {
        widest = std::max(widest, std::abs(one.flux[axis] - other.flux[axis]));
    }
    return widest;
}

// From the lower quartile of the steps between readings, which the relay's own moves do not disturb.
double noise_of(std::span<const Sample> samples) {
    constexpr double quartile_in_deviations = 0.4506;
    double noisiest = 0;
    for (std::size_t axis = 0; axis <= z_axis; ++axis) {
        std::vector<double> steps;
        for (std::size_t i = 1; i < samples.size(); ++i) {
            const auto& [before, after] = std::pair{samples[i - 1].reading, samples[i].reading};
            if (samples[i - 1].state == samples[i].state &&
                axis >= std::max(before.first_axis, after.first_axis)) {
                steps.push_back(std::abs(after.flux[axis] - before.flux[axis]));
            }
        }
        if (steps.size() >= fewest_for_noise) {
            const auto quartile = steps.begin() + std::ssize(steps) / 4;
            std::ranges::nth_element(steps, quartile);
            noisiest = std::max(noisiest, *quartile / quartile_in_deviations);
        }
    }
    return noisiest;
}

bool seldom_repeats(std::span<const Sample> samples) {
    std::size_t repeats = 0;
    for (std::size_t i = 1; i < samples.size(); ++i) {
        repeats += samples[i].reading == samples[i - 1].reading ? 1 : 0;
    }
    return samples.size() >= 100 && repeats < samples.size() / 20;
}

std::vector<Run> steady_runs(std::span<const Sample> samples, double scatter) {
    std::vector<Run> runs;
    for (const auto& [reading, state] : samples) {
        if (runs.empty() || runs.back().state != state || runs.back().mean.first_axis != reading.first_axis ||
            distance(runs.back().mean, reading) > scatter) {
            runs.push_back({reading, state});
        }
        Run& run = runs.back();
        ++run.count;
        for (std::size_t axis = 0; axis <= z_axis; ++axis) {
            run.mean.flux[axis] +=
                (reading.flux[axis] - run.mean.flux[axis]) / static_cast<double>(run.count);
        }
    }
    std::size_t streamed = 0;
    for (const Run& run : runs) {
        streamed += run.count >= shortest_streamed_run ? run.count : 0;
    }
    if (2 * streamed > samples.size()) {
        std::erase_if(runs, [](const Run& run) { return run.count < shortest_steady_run; });
    }
    return runs;
}

void absorb(Band& band, const Band& other) {
    for (std::size_t axis = 0; axis <= z_axis; ++axis) {
        band.axes[axis] = {std::min(band.axes[axis].low, other.axes[axis].low),
                           std::max(band.axes[axis].high, other.axes[axis].high)};
    }
}

/// The levels at which the runs lie, the first one first. It gives up after too many.
std::vector<Band> levels_of(const std::vector<Run>& runs, double reach) {
    std::vector<Band> levels;
    for (const Run& run : runs) {
        Band level{run.state};
        for (std::size_t axis = run.mean.first_axis; axis <= z_axis; ++axis) {
            level.axes[axis] = {run.mean.flux[axis], run.mean.flux[axis]};
        }
        levels.push_back(level);
        for (std::size_t grown = levels.size() - 1, other = 0; other < levels.size();) {
            if (other == grown || levels[other].state != run.state ||
                gap(levels[other], levels[grown]) > reach) {
                ++other;
                continue;
            }
            const std::size_t gone = std::max(other, grown);
            grown = std::min(other, grown);
            absorb(levels[grown], levels[gone]);
            levels.erase(levels.begin() + static_cast<std::ptrdiff_t>(gone));
            other = 0;
        }
        if (levels.size() > most_bands) {
            break;
        }
    }
    return levels;
}

void widen(std::vector<Band>& bands, double by) {
    for (Band& band : bands) {
        for (Interval<double>& range : band.axes) {
            range = {std::max(any_flux.low, json::rounded(range.low - by, 2)),
                     std::min(any_flux.high, json::rounded(range.high + by, 2))};
        }
    }
}

std::optional<double> narrowest_gap(const std::vector<Band>& bands) {
    std::optional<double> narrowest;
    for (const Band& one : bands) {
        for (const Band& other : bands) {
            if (one.state != other.state) {
                narrowest = std::min(narrowest.value_or(any_flux.width()), gap(one, other));
            }
        }
    }
    return narrowest;
}

}  // namespace

Learnt learn_bands(std::span<const Sample> samples, RelayState at_rest) {
    Learnt learnt{.node = {.is_noisy = seldom_repeats(samples)}, .noise = noise_of(samples)};
    const double scatter = std::max(least_scatter, deviations * learnt.noise);
    std::vector<Band> bands = levels_of(steady_runs(samples, scatter), std::max(scatter, neighbours_reach));
    if (bands.size() > most_bands) {
        return learnt;
    }
    RelayState next = at_rest;
    for (Band& band : bands) {
        if (band.state == RelayState::unknown) {
            band.state = std::exchange(next, state_of(at_rest == RelayState::down));
        }
    }
    widen(bands, scatter);
    learnt.gap = narrowest_gap(bands);
    if (learnt.gap && *learnt.gap < 0.1) {
        learnt.verdict = Verdict::overlap;
    } else {
        // Half of the room between the states is given to drift, and a band's hysteresis takes an eighth.
        const double padding = learnt.gap ? std::min(*learnt.gap / 4, widest_padding) : lone_padding;
        widen(bands, padding);
        learnt.node.hysteresis = json::rounded(padding / 2, 2);
        learnt.verdict = learnt.gap ? Verdict::apart : Verdict::one_state;
    }
    learnt.node.bands = std::move(bands);
    return learnt;
}

}  // namespace railward::relays
