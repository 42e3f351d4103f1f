#pragma once

#include <deque>
#include <string>
#include <vector>

#include "trackside/circuit/meter.hpp"

namespace railward::circuit {

/// Samples that are kept for a spectrum.
struct Snippet {
    static constexpr std::size_t size = 8192;

    Seconds from;
    std::vector<float> samples{};
};

/// A signal as the receiver has measured it, in one pass. The criteria are applied afterwards, because the
/// reference may lie anywhere in it.
class Recording {
public:
    static constexpr Seconds longest = 25 * 3600_s;

    /// Refuses a sample rate that does not suit the carrier. `name` is for messages.
    Recording(std::string name, const Tuning& tuning);

    /// Refuses to grow beyond `longest`.
    void add(std::span<const float> samples);

    const std::string& name() const { return name_; }
    const Tuning& tuning() const { return tuning_; }
    Seconds length() const { return time_of(samples_); }
    Seconds time_of(std::size_t samples) const {
        return Seconds{static_cast<double>(samples) / tuning_.sample_rate};
    }
    const std::deque<Measurement>& measurements() const { return measurements_; }
    const std::vector<Keying>& keyings() const { return keyings_; }
    /// Some hundreds at most, evenly spread. The last may be short.
    const std::vector<Snippet>& snippets() const { return snippets_; }

private:
    void keep_snippets(std::span<const float> samples);

    std::string name_;
    Tuning tuning_;
    Meter meter_;
    std::size_t samples_ = 0;
    std::deque<Measurement> measurements_;
    std::vector<Keying> keyings_;
    std::vector<Snippet> snippets_;
    std::size_t snippet_spacing_ = Snippet::size;
};

}  // namespace railward::circuit
