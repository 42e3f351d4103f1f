#pragma once

#include "common/units/instant.hpp"
#include "tools/simulator/crossing/barrier.hpp"
#include "tools/simulator/crossing/diagram.hpp"
#include "trackside/crossing/inputs.hpp"
#include "trackside/crossing/wiring.hpp"

namespace railward::simulator {

/// A whole crossing that is worked by the relays of `crossing_diagram`. It starts at rest, and closes within
/// 19 s of a train's coming.
class RelayCrossing {
public:
    /// What trains and people do to it.
    struct Surroundings {
        bool train_in_a = false;
        bool train_on_road = false;
        bool train_in_b = false;
        bool point_for_siding = false;
        bool crank_in = false;
        crossing::Controls controls{};
    };

    /// How `contacts` are wired: examples/crossing/crossing.json.
    static std::string_view wiring_text();
    static crossing::Wiring wiring();

    RelayCrossing();

    void step(Seconds elapsed);

    /// One of `crossing_breakdowns`, by its id. Throws if there is none.
    void inject(std::string_view breakdown);
    void mend_all();

    /// Whether the relay is up, or the lamp, bell or motor has current.
    bool is_on(std::string_view load) const { return circuits[circuits.diagram().state(load)]; }
    /// For the inputs of an I/O module, from 0. Those of the lamps flash.
    std::vector<bool> contacts() const;
    const std::array<Barrier, 2>& barriers() const { return barriers_; }

    Surroundings surroundings;
    Circuits circuits{crossing_diagram()};

private:
    void tick(Seconds elapsed);

    std::array<Barrier, 2> barriers_;
    Instant now_;
};

}  // namespace railward::simulator
