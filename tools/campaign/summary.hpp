#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "tools/campaign/trial.hpp"

namespace railward::campaign {

/// Measured values of one kind.
class Sample {
public:
    void add(double value) { values_.push_back(value); }
    void sort();

    /// These need `sort`. An empty sample has no quantile.
    std::optional<double> quantile(double share) const;
    std::optional<double> median() const { return quantile(0.5); }
    std::optional<double> share_up_to(double value) const;
    const std::vector<double>& values() const { return values_; }

private:
    std::vector<double> values_;
};

struct Counts {
    std::uint64_t runs = 0;
    std::uint64_t overruns = 0;
    std::uint64_t good_drivers = 0;  ///< who follow the permitted speed, with healthy sensors and link
    std::uint64_t false_brakes = 0;
    std::uint64_t needless_warnings = 0;
    std::uint64_t interval_misses = 0;
    std::uint64_t unfinished = 0;
    Sample undershoot;  ///< metres short of a stop, for drivers who ignore the warning
};

struct Summary {
    Counts all;
    std::array<Counts, names_of(Hazard{}).size()> by_hazard;
    Sample reference_undershoot;
    Sample reference_draw_up;
    Sample draw_up;  ///< metres before a red signal at which a good driver ends, in any train
    Sample interval_width;
    Sample tunnel_growth_pct;
    std::vector<Result> failures;  ///< the first few

    bool passed() const { return failures.empty(); }
};

Summary summarise(std::span<const Result> results);

/// The figures in words, for the terminal and the report.
struct Row {
    std::string measure;
    std::string value;
};
std::vector<Row> rows_of(const Summary& summary);
std::string_view failure_of(const Result& result);

}  // namespace railward::campaign
