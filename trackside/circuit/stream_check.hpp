#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "common/base/names.hpp"
#include "common/units/instant.hpp"

namespace railward::circuit {

enum class StreamFault : std::uint8_t { no_samples, frozen, clipped, wrong_rate };
constexpr auto names_of(StreamFault /*tag*/) {
    return names("no_samples", "frozen", "clipped", "wrong_rate");
}

/// Tells whether live samples can be believed.
class StreamCheck {
public:
    /// Until samples have been sound for this long, the criteria may not yet have found a train that is
    /// there.
    static constexpr Seconds settling_time = 2.5_s;

    struct Scan {
        Instant now;
        std::size_t arrived = 0;        ///< samples, since the scan before
        std::span<const float> recent;  ///< those of the last seconds, ending with the newest
        bool clipped = false;           ///< the newest measurement
    };

    explicit StreamCheck(int sample_rate) : sample_rate_(sample_rate) {}

    void step(const Scan& scan);

    bool is_trusted() const { return is_trusted_; }
    /// It lasts until the stream is trusted again. At the start there is neither trust nor a fault.
    std::optional<StreamFault> fault() const { return fault_; }

private:
    std::optional<StreamFault> present_fault(const Scan& scan);
    void count(const Scan& scan);

    int sample_rate_;
    std::optional<Instant> missing_after_;
    std::optional<Instant> sound_since_;
    Instant unclipped_at_;
    std::size_t unchecked_ = 0;  ///< samples since the last search for a repeat
    bool repeats_ = false;
    std::optional<Instant> counting_since_;
    std::size_t counted_ = 0;
    bool is_off_rate_ = false;
    bool is_trusted_ = false;
    std::optional<StreamFault> fault_;
};

}  // namespace railward::circuit
