#pragma once

#include <cstddef>
#include <cstring>

// Four samples at a time, which every 64-bit processor does in one instruction. Each lane is exact on its
// own, so the result is the same on all of them.
namespace railward::circuit {

using Lanes = float __attribute__((vector_size(16)));
inline constexpr std::size_t lanes = sizeof(Lanes) / sizeof(float);

inline Lanes load(const float* from) {
    Lanes four;
    std::memcpy(&four, from, sizeof four);
    return four;
}

inline Lanes reversed(Lanes four) {
    return Lanes{four[3], four[2], four[1], four[0]};
}

inline double total(Lanes sums) {
    return double{sums[0]} + sums[1] + sums[2] + sums[3];
}

}  // namespace railward::circuit
