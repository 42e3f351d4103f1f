#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace railward::relays {

inline constexpr std::size_t longest_node_id = 32;
inline constexpr double largest_reading = 1e6;

/// The flux density along x, y and z, in the node's own unit, which is usually the microtesla.
using Flux = std::array<double, 3>;
inline constexpr std::size_t z_axis = 2;
inline constexpr std::array<std::string_view, 3> axis_names{"x", "y", "z"};

struct Reading {
    Flux flux{};
    std::size_t first_axis = 0;  ///< `z_axis` if the node gave z alone

    bool operator==(const Reading&) const = default;
};

struct Message {
    std::string_view node;
    Reading reading;
};

/// Letters, digits, '-', '_' and '.'.
bool is_node_id(std::string_view text);

/// "ID:z" or "ID:x,y,z". None for anything else.
std::optional<Message> parse_message(std::string_view line);

/// Calls `take` with each line of a datagram, since a node may end its message with one or send several.
template <class Take>
void for_each_line(std::string_view datagram, const Take& take) {
    constexpr std::string_view padding{"\r\n\0", 3};
    datagram = datagram.substr(0, datagram.find_last_not_of(padding) + 1);
    for (std::size_t end = 0; end != std::string_view::npos; datagram.remove_prefix(end + 1)) {
        end = datagram.find('\n');
        take(datagram.substr(0, end));
    }
}

}  // namespace railward::relays
