#include "tools/line_check/line_check.hpp"

#include "tools/line_check/checks.hpp"

namespace railward::line_check {
namespace {

struct Check {
    std::string_view name;
    Warnings (*run)(const Line&, const Settings&);
    bool needs_train = false;
};

constexpr auto checks = std::to_array<Check>({
    {"track_gap", gaps_in_track},
    {"zero_limit", limits_of_zero},
    {"signal_direction", signals_without_direction},
    {"short_block", blocks_too_short, true},
    {"crossing_speed", crossings_too_fast},
    {"approach_for_speed", approaches_too_short_for_line_speed},
    {"approach_for_stop", approaches_too_short_to_stop, true},
    {"radio_hole", approaches_in_radio_holes},
});

}  // namespace

Report check(const Line& line, const Settings& settings) {
    Report report;
    for (const auto& [name, run, needs_train] : checks) {
        if (needs_train && !settings.train) {
            report.skipped.push_back(name);
            continue;
        }
        for (Warning& warning : run(line, settings)) {
            warning.check = name;
            report.warnings.push_back(std::move(warning));
        }
    }
    return report;
}

}  // namespace railward::line_check
