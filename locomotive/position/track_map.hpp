#pragma once

#include "common/line/line.hpp"

namespace railward::position {

/// A line's geometry, made quick to search. It never changes, so threads may share it. The line must outlive it.
class TrackMap {
public:
    explicit TrackMap(const Line& line) : line_(&line) {}

    const Line& line() const { return *line_; }

private:
    const Line* line_;
};

}  // namespace railward::position
