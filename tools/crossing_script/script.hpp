#pragma once

#include <filesystem>
#include <functional>

#include "tools/simulator/crossing/driven_crossing.hpp"

// The scripts of `railward crossing run`.
namespace railward::crossing_script {

inline constexpr Seconds longest_run = 604'800_s;

struct Event {
    Seconds at;
    std::size_t input = 0;  ///< by its place among the names that a script may use
    bool is_on = false;     ///< occupied, on, pressed or failed
};

std::vector<Event> read_script(const std::filesystem::path& file);

using Listener = std::function<void(Seconds at, std::string_view output, std::string_view value)>;

/// Tells every output at time zero, and then each change. The layout is a `single_track`.
void play(const std::vector<Event>& script, const crossing::Layout& layout, Seconds until,
          const Listener& tell);

}  // namespace railward::crossing_script
