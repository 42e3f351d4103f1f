#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "common/line/line.hpp"
#include "tools/init/plan.hpp"

// The folder from which a line's units are installed, as docs/setting-up.md describes it.
namespace railward::init {

/// All that one program needs, in a folder of its own.
struct Kit {
    std::string program;  ///< gateway, trackside, locomotive or dispatcher
    std::string id;
    std::filesystem::path folder;  ///< within the site's
    std::vector<std::string> to_fill_in{};
    std::size_t signals = 0;
    std::size_t points = 0;
};

struct Site {
    std::uint32_t revision = 1;
    std::vector<Kit> kits{};
    std::vector<std::string> warnings{};
};

/// Writes all of it or nothing, and never over a file. `progress` is told how many kits of how many are done,
/// and may throw to call it off.
Site make_site(const Line& line, const Plan& plan, const std::filesystem::path& folder,
               const std::function<void(std::size_t, std::size_t)>& progress);

/// What to do next, for a person. It is also left in the folder.
std::string instructions(const Site& site, const Plan& plan);

}  // namespace railward::init
