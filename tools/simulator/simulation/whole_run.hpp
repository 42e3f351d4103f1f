#pragma once

#include "tools/simulator/simulation/outcome.hpp"
#include "tools/simulator/simulation/timeline.hpp"

namespace railward::simulator {

/// Steps until the watched train's run is over, and finishes its timeline.
inline Outcome run_to_the_end(Simulation& simulation, Timeline& timeline) {
    Observer observer{simulation};
    do {
        simulation.step();
        observer.observe();
        timeline.follow();
    } while (!observer.is_over());
    timeline.finish();
    return observer.outcome();
}

}  // namespace railward::simulator
