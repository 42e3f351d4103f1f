#include "trackside/circuit/stream_check.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace railward::circuit {
namespace {

constexpr Seconds first_sample_within = 5_s;
constexpr Seconds longest_silence = 1_s;
constexpr Seconds longest_clipping = 2_s;
constexpr Seconds counting_time = 10_s;
constexpr double rate_tolerance = 0.12;

/// A live signal has noise, so so many samples never come twice. A stuck converter's or buffer's do.
bool ends_with_a_repeat(std::span<const float> samples) {
    constexpr std::size_t run = 64;
    return samples.size() > run && memmem(samples.data(), samples.size_bytes() - sizeof(float),
                                          samples.last(run).data(), run * sizeof(float)) != nullptr;
}

}  // namespace

void StreamCheck::step(const Scan& scan) {
    const std::optional<StreamFault> found = present_fault(scan);
    if (found) {
        fault_ = found;
        sound_since_.reset();
    } else if (!sound_since_ && scan.arrived > 0) {
        sound_since_ = scan.now;
    }
    is_trusted_ = sound_since_ && scan.now - *sound_since_ >= settling_time;
    if (is_trusted_) {
        fault_.reset();
    }
}

std::optional<StreamFault> StreamCheck::present_fault(const Scan& scan) {
    if (scan.arrived > 0 || !missing_after_) {
        missing_after_ = scan.now + (scan.arrived > 0 ? longest_silence : first_sample_within);
    }
    if (scan.now > *missing_after_) {
        counting_since_.reset();
        return StreamFault::no_samples;
    }
    count(scan);
    unchecked_ += scan.arrived;
    if (std::cmp_greater(unchecked_, sample_rate_ / 2)) {
        unchecked_ = 0;
        repeats_ = ends_with_a_repeat(
            scan.recent.last(std::min<std::size_t>(scan.recent.size(), 2L * sample_rate_)));
    }
    if (!scan.clipped) {
        unclipped_at_ = scan.now;
    }
    if (repeats_) {
        return StreamFault::frozen;
    }
    if (scan.now - unclipped_at_ > longest_clipping) {
        return StreamFault::clipped;
    }
    return is_off_rate_ ? std::optional{StreamFault::wrong_rate} : std::nullopt;
}

/// Samples that come too slowly grow ever older; at any wrong rate the carrier lies outside its band.
void StreamCheck::count(const Scan& scan) {
    counted_ += scan.arrived;
    if (scan.arrived == 0 || (counting_since_ && scan.now - *counting_since_ < counting_time)) {
        return;
    }
    if (counting_since_) {
        const double due = (scan.now - *counting_since_).si() * sample_rate_;
        is_off_rate_ = std::abs(static_cast<double>(counted_) / due - 1) > rate_tolerance;
    }
    counting_since_ = scan.now;
    counted_ = 0;
}

}  // namespace railward::circuit
