#include "trackside/circuit/detector.hpp"

#include <utility>

namespace railward::circuit {

bool Detector::Spell::lasts(bool is_so, Seconds time) {
    periods_ = is_so ? periods_ + 1 : 0;
    return is_so && periods_ >= std::round(time / Measurement::period);
}

const Verdict& Detector::step(const Measurement& now, const std::optional<Reference>& reference,
                              const Criteria& criteria) {
    auto& [level_occupied, harmonic, occupied, poor_shunt] = verdict_;
    level_occupied =
        level_occupied ? now.level_mv <= criteria.clear_above_mv : now.level_mv < criteria.occupied_below_mv;
    if (!std::exchange(has_begun_, true)) {
        occupied.holds = level_occupied;
    }
    // Clipping makes a third harmonic of its own, so it can neither find a train nor let one go.
    if (!now.clipped) {
        judge_harmonic(reference && now.harmonic > threshold(*reference, now, criteria), criteria);
    }

    // An excess keeps an occupation at once, before it has persisted. Otherwise the section would be clear
    // between the level losing a train and the harmonic being sure of it.
    const bool seen = level_occupied || harmonic.evident;
    occupied.evident = seen || (now.clipped && occupied.holds);
    const bool released = no_evidence_.lasts(!occupied.evident, Seconds{criteria.release_s});
    occupied.holds = level_occupied || harmonic.holds || (occupied.holds && !released);

    poor_shunt.evident = seen && now.level_mv > criteria.poor_shunt_mv;
    poor_shunt.holds = high_residual_.lasts(poor_shunt.evident, poor_shunt_time) && occupied.holds;
    return verdict_;
}

void Detector::judge_harmonic(bool exceeds, const Criteria& criteria) {
    const bool persists = excess_.lasts(exceeds, Seconds{criteria.persistence_s});
    const bool released = no_excess_.lasts(!exceeds, Seconds{criteria.release_s});
    verdict_.harmonic = {persists || (verdict_.harmonic.holds && !released), exceeds};
}

}  // namespace railward::circuit
