#include "tools/curve/profile_file.hpp"

#include <algorithm>
#include <vector>

#include "common/base/error.hpp"
#include "common/table/table.hpp"

namespace railward::curve {
namespace {

using braking::GradientChange;

std::vector<GradientChange> read_changes(const std::filesystem::path& file) {
    const auto table = table::Table::read(file, {"start_m", "permil"});
    const table::Column start = table.column({"start_m"});
    const table::Column permil = table.column({"permil"});
    std::vector<GradientChange> changes;
    Metres last_start = -Metres::infinite();
    for (const table::Row& row : table.rows()) {
        const GradientChange change{Metres{row[start].number(-furthest_m, furthest_m)},
                                    {row[permil].number(-steepest_permil, steepest_permil)}};
        if (change.from <= last_start) {
            row[start].refuse(
                fmt::format("is {}, which is not beyond the {} of the row above; give each start "
                            "once, in the order of travel",
                            change.from.si(), last_start.si()));
        }
        last_start = change.from;
        if (changes.empty() || changes.back().gradient != change.gradient) {
            changes.push_back(change);
        }
    }
    if (changes.empty()) {
        refuse("{}: has no gradients; add rows of start_m,permil, or leave out --profile for level track",
               file.string());
    }
    return changes;
}

}  // namespace

ProfileWindow read_profile(const std::filesystem::path& file, Metres target) {
    const std::vector<GradientChange> changes = read_changes(file);
    const auto beyond = std::ranges::lower_bound(changes, target, std::less{}, &GradientChange::from);
    const auto first = beyond - std::min(beyond - changes.begin(), changes_before_target);
    ProfileWindow window;
    if (first != changes.begin()) {
        window.known_from = first->from;
    }
    for (auto change = first; change != changes.end(); ++change) {
        window.track.add(change->from, change->gradient);
    }
    return window;
}

}  // namespace railward::curve
