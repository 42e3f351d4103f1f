#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/units/interval.hpp"
#include "tools/simulator/circuit/contact.hpp"
#include "tools/simulator/random/random.hpp"

// A UM71 track circuit as its receiver's terminals see it. It shares no code with the receiver.
namespace railward::simulator {

inline constexpr double clean_residual_mv = 50;

struct Shunting {
    Interval<Seconds> during;
    Surface surface{};
    double residual_mv = clean_residual_mv;  ///< at its worst
    /// Over this time the residual grows from that of clean rail, and at the end it falls back. Without it,
    /// the train is at its worst throughout.
    Seconds onset{};
};

/// Voltages are RMS at the receiver, with the section empty.
struct CircuitScene {
    double carrier_hz = 2300;
    double shift_hz = 11;
    std::optional<int> code{};  ///< keyed at 10.3 + 1.1 n Hz, not every 64 periods
    bool phase_jumps = false;   ///< at each flip, as from two oscillators that run free
    double level_mv = 550;      ///< the weather moves it by up to 15 %
    double neighbour_mv = 100;  ///< of the next section; the parallel track's carrier has half of it
    double traction_mv = 40;    ///< of each of two locomotives' 50 Hz harmonics, at full power
    double noise_mv = 2;        ///< white; an arc makes it up to 30 times as much for a moment
    std::vector<Shunting> trains{};
    int sample_rate = 32000;
    double full_scale_mv = 2000;
    std::uint64_t seed = 1;
};

class Synthesiser {
public:
    explicit Synthesiser(CircuitScene scene);

    /// The next samples, as shares of full scale, clipped as a converter would. They do not depend on how
    /// many are asked for at a time.
    void fill(std::span<float> samples);

private:
    /// One period of a waveform, which is read at any frequency.
    using Wave = std::vector<float>;

    /// A phase of 2³² is a whole turn.
    struct Emitter {
        std::uint32_t step = 0;  ///< of the phase, in each sample
        std::uint32_t shift = 0;
        std::uint32_t keying_step = 0;
        std::uint32_t upper = 0;  ///< the phases of its two frequencies
        std::uint32_t lower = 0;
        std::uint32_t keying = 0;
    };
    /// A figure that goes evenly to one chance value after another.
    struct Wander {
        Interval<double> range;
        Interval<Seconds> pace;
        double value = 0;
        double slope = 0;
        Seconds left{};

        double next(Random& random);
    };

    Emitter emitter(double carrier_hz, std::optional<int> code);
    Wave traction_wave();
    void make_block();
    void add_carrier(Emitter& from, double level_mv);
    void shunt(Seconds now);
    void add_traction();
    void add_noise(Seconds now);

    CircuitScene scene_;
    Random random_;
    Wave carrier_wave_;
    Emitter own_;
    Emitter next_section_;
    Emitter next_track_;
    Wave first_locomotive_;
    Wave second_locomotive_;
    std::uint32_t mains_phase_ = 0;
    Wander weather_{{0.85, 1.15}, {600_s, 3600_s}, 1};
    Wander mains_hz_{{49.9, 50.1}, {20_s, 200_s}, 50};
    Wander first_power_{{0, 1}, {2_s, 60_s}, 0.3};
    Wander second_power_{{0, 1}, {2_s, 60_s}, 0.3};
    Wander roughness_{{0.8, 1}, {0.1_s, 0.6_s}, 1};
    Seconds arc_until_;
    double arc_strength_ = 1;

    std::int64_t made_ = 0;      ///< samples
    std::vector<double> block_;  ///< in mV. Whatever changes slowly is steady through one
    std::size_t given_ = 0;      ///< of the block
    Seconds block_time_;
    struct Calibration {
        Contact clean;
        Contact worst;
    };
    std::vector<Calibration> contacts_;  ///< of each train
};

}  // namespace railward::simulator
