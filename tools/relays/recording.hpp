#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "trackside/relays/bands.hpp"

namespace railward::relays {

inline constexpr std::size_t largest_recording = 64 * mebibyte;

struct Sample {
    Reading reading;
    RelayState state = RelayState::unknown;  ///< if the recording says
};

struct Recording {
    std::map<std::string, std::vector<Sample>> nodes;  ///< each one's in order
    std::size_t malformed = 0;                         ///< datagrams, which are left out
};

/// Adds a file of datagrams, one to a line, or a table with the columns node, z and perhaps x, y and state.
void read_recording(const std::filesystem::path& file, Recording& recording);

/// The datagrams of station A's simulated nodes, while each of its routes is worked.
std::string simulated_recording();

}  // namespace railward::relays
