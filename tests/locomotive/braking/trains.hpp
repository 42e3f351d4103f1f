#pragma once

#include <initializer_list>

#include "locomotive/braking/curve.hpp"

namespace railward::braking::test {

inline constexpr PtrBrakes m62_with_3000_t{PtrKind::freight, {116.5}, {3000}, 156, {20}, 0.33,
                                           Shoes::cast_iron};

/// Brakes at a plain 1 m/s². With no rotating mass, 10 ‰ adds 0.0981 m/s².
inline constexpr GammaBrakes plain_brakes{1_mps2, 0.8_mps2, 2_s, 3_s, 1, 1, 0, 0.0};

inline GradientProfile profile(std::initializer_list<GradientChange> changes) {
    GradientProfile track;
    for (const auto& [from, gradient] : changes) {
        track.add(from, gradient);
    }
    return track;
}

inline GradientProfile uniform(Permil gradient) {
    return profile({{0_m, gradient}});
}

inline GradientProfile hills() {
    return profile({{0_m, 0_permil},
                    {3600_m, -18_permil},
                    {3900_m, 12_permil},
                    {4500_m, -7_permil},
                    {4700_m, 4_permil},
                    {5010_m, -25_permil}});
}

}  // namespace railward::braking::test
