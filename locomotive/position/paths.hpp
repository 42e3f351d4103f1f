#pragma once

#include "common/line/lineside.hpp"
#include "locomotive/position/candidate.hpp"

// Keeps each candidate's path under its train, along only such ways as a train can go.
namespace railward::position {

/// How far the train reaches from the antenna, along a candidate's path.
struct Extent {
    Metres ahead;
    Metres behind;
    Metres cab_behind;  ///< zero unless the active cab is at the trailing end
};

/// The same tracks the other way, with every distance negated.
void turn_round(const Line& line, Path& path);

/// For a train that now moves the other way. `extent` is the new one. False if a way had to be left out.
bool turn_round(const Line& line, const Extent& extent, Candidates& candidates);

/// Extends, splits, trims and merges the candidates. False if one was left out for lack of room.
bool lay_paths(const Line& line, const Lineside& lineside, const Extent& extent, Candidates& candidates);

/// Whether the antenna is certainly beyond the end of the mapped track.
bool has_left_the_line(const Line& line, const Candidate& candidate);

}  // namespace railward::position
