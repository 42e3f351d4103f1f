#pragma once

#include <string_view>

#include "locomotive/cab/view.hpp"

namespace railward::test {

/// The signals N, P2, 17 (which has no name) and 666 (named in markup), and the points 1, 3, 5 and one more
/// that is named in markup.
const Line& station_line();

/// What a view refers to.
struct Scene {
    supervision::Status status;
    position::Estimate estimate;
    TrainData train;
    cab::Health health;

    cab::View view() const { return {status, estimate, train, health}; }
};

/// A healthy freight train under full supervision on `station_line`, but for what the JSON object changes.
/// tests/browser/cab_stand.ts lists its keys.
Scene read_scene(std::string_view changes);

}  // namespace railward::test
