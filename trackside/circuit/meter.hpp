#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "trackside/circuit/bands.hpp"
#include "trackside/circuit/keying.hpp"

namespace railward::circuit {

/// The samples of one receiver. They run from -1 to 1.
struct Tuning {
    Hertz carrier;
    int sample_rate = 32000;
    double full_scale_mv = 0;        ///< the voltage of a sample of 1
    float largest_sample = 0.9995F;  ///< from here to 1, the converter is at its limit
};

inline constexpr int fastest_sample_rate = 384'000;

/// Whether it is 1,700, 2,000, 2,300 or 2,600 Hz, within the 5 Hz that variants of them keep to.
bool is_um71_carrier(Hertz carrier);
/// The least that holds the third harmonic's band.
int slowest_sample_rate(Hertz carrier);

/// What the signal held in one window. Powers are in mV².
struct Measurement {
    static constexpr Seconds period = 0.02_s;
    static constexpr int periods_in_window = 13;
    /// How far either side of `at` the samples lie that can show in it.
    static constexpr Seconds reach = (period * periods_in_window + Bands::length) / 2;

    Seconds at;          ///< the window's middle, from the first sample
    float level_mv = 0;  ///< RMS of the carrier's band, over the middle 0.1 s
    float harmonic = 0;  ///< P: the power around three times the carrier
    float brief = 0;     ///< the same, over the middle period alone
    float beside = 0;    ///< the power of a band 200 Hz lower, which only interference reaches
    float mains = 0;     ///< the part of P that repeats with the mains, as the band beside it does
    bool clipped = false;

    bool operator==(const Measurement&) const = default;
};

/// Turns samples into measurements, which do not depend on how the samples are divided among the calls.
class Meter {
public:
    struct Output {
        std::vector<Measurement> measurements;
        std::vector<Keying> keyings;
    };

    /// The sample rate must be from `slowest_sample_rate` to `fastest_sample_rate`.
    explicit Meter(const Tuning& tuning);

    /// What these samples complete, valid until the next call. One that is no number counts as clipped.
    const Output& add(std::span<const float> samples);

private:
    /// The bands are sampled this often in each period, which is also one period of the mains.
    static constexpr std::size_t steps_in_period = 5;

    /// Sums over one period.
    struct Period {
        double carrier = 0;
        double harmonic = 0;
        double beside = 0;
        Phasor harmonic_repeat;  ///< the correlation with the period before
        Phasor beside_repeat;
        std::size_t at_limit = 0;  ///< samples
    };

    std::int64_t start_of(std::int64_t step) const;
    void take_step(std::span<const float> samples);
    void close_period();
    Measurement measure() const;

    Tuning tuning_;
    Bands bands_;
    KeyingMeter keying_;

    std::vector<float> held_;     ///< ending with the samples that steps to come will need
    std::int64_t held_from_ = 0;  ///< the number of the first of them
    std::int64_t step_ = 0;
    std::array<Phasor, steps_in_period> last_harmonic_{};
    std::array<Phasor, steps_in_period> last_beside_{};
    Period period_;
    std::array<Period, Measurement::periods_in_window> window_{};  ///< oldest first
    std::int64_t clipped_until_step_ = 0;
    Output output_;
};

}  // namespace railward::circuit
