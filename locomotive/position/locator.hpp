#pragma once

#include <memory>

#include "common/line/lineside.hpp"
#include "locomotive/position/estimate.hpp"
#include "locomotive/position/installation.hpp"
#include "locomotive/position/track_map.hpp"
#include "locomotive/sensors/readings.hpp"

namespace railward::position {

/// Works out where the train is and how it moves, from the past alone. The map must outlive it.
class Locator {
public:
    Locator(const TrackMap& map, const Installation& installation, Metres train_length);
    Locator(Locator&& other) noexcept;
    Locator& operator=(Locator&& other) noexcept;
    ~Locator();

    /// Call it every cycle, and as often as wanted in between. It does not allocate.
    const Estimate& step(Instant now, const sensors::Readings& readings, const Lineside& lineside);

    void set_train_length(Metres length);

private:
    class Fusion;
    std::unique_ptr<Fusion> fusion_;
};

}  // namespace railward::position
