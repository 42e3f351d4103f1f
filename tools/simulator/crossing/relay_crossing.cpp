#include "tools/simulator/crossing/relay_crossing.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/base/embedded.hpp"
#include "trackside/crossing/controller.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> crossing_examples();
}

namespace railward::simulator {
namespace {

constexpr Seconds longest_tick = 0.05_s;
constexpr Seconds time_to_settle = 60_s;
constexpr double stiffness = 1.8;

/// Looked up once, since a simulation asks for them at every tick.
template <class... Name>
auto states_called(Name... name) {
    return std::array{crossing_diagram().state(name)...};
}

}  // namespace

std::string_view RelayCrossing::wiring_text() {
    return embedded::crossing_examples().front().content;
}

crossing::Wiring RelayCrossing::wiring() {
    return crossing::read_wiring(json::Field::parse(wiring_text(), "the simulated crossing's wiring"));
}

RelayCrossing::RelayCrossing() {
    step(time_to_settle);
}

void RelayCrossing::step(Seconds elapsed) {
    const int ticks = static_cast<int>(std::ceil(elapsed / longest_tick - 1e-6));
    for (int i = 0; i < ticks; ++i) {
        tick(elapsed / ticks);
    }
}

void RelayCrossing::tick(Seconds elapsed) {
    static const auto conditions = states_called(
        "rails_a", "rails_road", "rails_b", "normal", "reverse", "crank", "leak", "tk", "kk", "tr_on",
        "tr_ei", "pp", "pp_ei", "pal", "down_1", "high_1", "up_1", "down_2", "high_2", "up_2");
    const auto& [in_a, on_road, in_b, for_siding, crank_in, controls] = surroundings;
    const auto& [one, two] = barriers_;
    const std::array<bool, conditions.size()> values{!in_a,
                                                     !on_road,
                                                     !in_b,
                                                     !for_siding,
                                                     for_siding,
                                                     crank_in,
                                                     circuits.has_earth_fault(),
                                                     controls.tk,
                                                     controls.kk,
                                                     controls.tr_on,
                                                     controls.tr_ei,
                                                     controls.pp,
                                                     controls.pp_ei,
                                                     controls.pal,
                                                     one.is_down(),
                                                     one.is_past_60(),
                                                     one.is_up(),
                                                     two.is_down(),
                                                     two.is_past_60(),
                                                     two.is_up()};
    for (std::size_t i = 0; i < conditions.size(); ++i) {
        circuits.set(conditions.at(i), values.at(i));
    }
    circuits.step(elapsed);

    static const std::array drives{states_called("M1D", "M1U", "HM"), states_called("M2D", "M2U", "HM")};
    for (std::size_t i = 0; i < barriers_.size(); ++i) {
        const auto [down, up, magnet] = drives.at(i);
        const std::size_t motor = circuits.diagram().circuits[circuits[down] ? down : up].load;
        barriers_.at(i).step(circuits.defect(motor) == Defect::stiff ? elapsed / stiffness : elapsed,
                             {circuits[down], circuits[up], circuits[magnet]});
    }
    now_ = now_ + elapsed;
}

void RelayCrossing::inject(std::string_view breakdown) {
    const auto found = std::ranges::find(crossing_breakdowns(), breakdown, &Breakdown::id);
    if (found == crossing_breakdowns().end()) {
        throw std::invalid_argument{"the crossing has no breakdown called " + std::string{breakdown}};
    }
    circuits.set_defect(circuits.diagram().part(found->part), found->defect);
}

void RelayCrossing::mend_all() {
    for (std::size_t part = 0; part < circuits.diagram().parts.size(); ++part) {
        circuits.set_defect(part, Defect::none);
    }
}

std::vector<bool> RelayCrossing::contacts() const {
    static const auto steady = states_called("AT", "RT", "BT", "WN", "WR", "ER", "DN", "UP", "SY", "BS", "EL",
                                             "MR", "FS", "crank", "LR", "tk", "KR", "TR", "PR");
    // Back contacts, so that a cut wire reads as out of use.
    static const auto at_back = states_called("crank", "KR", "PR");
    static const auto lamps = states_called("R1A", "R1B", "W1", "R2A", "R2B", "W2");
    const crossing::Flashes flashes = crossing::flashes_at(now_);
    const std::array phases{flashes.red_1, flashes.red_2, flashes.white};
    std::vector<bool> closed;
    closed.reserve(steady.size() + lamps.size());
    for (const std::size_t state : steady) {
        closed.push_back(circuits[state] != (std::ranges::find(at_back, state) != at_back.end()));
    }
    for (std::size_t i = 0; i < lamps.size(); ++i) {
        closed.push_back(circuits[lamps.at(i)] && phases.at(i % phases.size()));
    }
    return closed;
}

}  // namespace railward::simulator
