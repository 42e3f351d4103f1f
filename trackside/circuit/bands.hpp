#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "common/units/quantity.hpp"
#include "trackside/circuit/lanes.hpp"

namespace railward::circuit {

using Hertz = Quantity<0, -1>;

/// A band's signal, moved down to 0 Hz. Its magnitude is the RMS, as a share of full scale.
using Phasor = std::complex<double>;

/// Three band-pass filters, each flat to 47 Hz either side of its centre and 60 dB down from 123 Hz. They mix
/// and filter in one sum, which is worked out only at the moments that are asked for.
class Bands {
public:
    static constexpr Seconds length = 0.048_s;
    static constexpr std::size_t count = 3;

    Bands(const std::array<Hertz, count>& centres, int sample_rate);

    std::size_t taps() const { return 2 * lanes * weights_.size(); }

    /// Over `taps()` samples, which begin `advance` later than those of the call before.
    std::array<Phasor, count> next(std::span<const float> samples, std::int64_t advance);

private:
    /// For four samples and the four that mirror them about the middle, where a cosine is even and a sine
    /// odd.
    struct Weights {
        Lanes of_sums{};
        Lanes of_differences{};
    };
    struct Mixer {
        double radians_per_sample = 0;
        Phasor phase = 1;
        std::int64_t advance = 0;
        Phasor turn = 1;  ///< over `advance` samples
    };

    std::vector<std::array<Weights, count>> weights_;
    std::array<Mixer, count> mixers_;
};

}  // namespace railward::circuit
