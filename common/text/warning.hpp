#pragma once

#include <cstdio>
#include <string>
#include <tuple>

namespace railward {

/// For a file that is read although it may be meant otherwise.
inline void warn_of_doubt(const std::string& message) {
    // Not fmt::print, which throws: a unit must start even if nobody can hear it.
    std::ignore = std::fputs(("Warning: " + message + "\n").c_str(), stderr);
}

}  // namespace railward
