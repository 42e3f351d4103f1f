#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

namespace railward::simulator {

/// Seeded chance (SplitMix64). The standard distributions differ between libraries, so a seed would not
/// travel.
class Random {
public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    std::uint64_t bits() {
        std::uint64_t z = state_ += 0x9E3779B97F4A7C15U;
        z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
        z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
        return z ^ (z >> 31U);
    }

    /// A stream of its own, so that one part's draws do not shift another's.
    Random fork() { return Random{bits()}; }

    double share() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
    bool chance(double probability) { return share() < probability; }
    std::uint64_t below(std::uint64_t count) { return bits() % count; }

    template <class Q>
    Q between(Q low, Q high) {
        return low + (high - low) * share();
    }

    /// Normal, with mean 0 and deviation 1.
    double normal() {
        const double radius = std::sqrt(-2 * std::log(1 - share()));
        return radius * std::cos(2 * std::numbers::pi * share());
    }

private:
    std::uint64_t state_;
};

}  // namespace railward::simulator
