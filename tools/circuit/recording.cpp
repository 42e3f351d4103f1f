#include "tools/circuit/recording.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace railward::circuit {
namespace {

constexpr std::size_t most_snippets = 512;

Tuning checked(const Tuning& tuning, const std::string& name) {
    if (tuning.sample_rate < slowest_sample_rate(tuning.carrier)) {
        refuse(
            "{}: is sampled too slowly: a sample rate of {} Hz cannot hold the third harmonic at {:g} Hz; "
            "record at {} Hz or more, such as 32000",
            name, tuning.sample_rate, 3 * tuning.carrier.si(), slowest_sample_rate(tuning.carrier));
    }
    if (tuning.sample_rate > fastest_sample_rate) {
        refuse("{}: its sample rate of {} Hz is over the limit of {} Hz; resample it", name,
               tuning.sample_rate, fastest_sample_rate);
    }
    return tuning;
}

}  // namespace

Recording::Recording(std::string name, const Tuning& tuning)
    : name_(std::move(name)), tuning_(checked(tuning, name_)), meter_(tuning_) {}

void Recording::add(std::span<const float> samples) {
    if (time_of(samples_ + samples.size()) > longest) {
        refuse("{}: is longer than the limit of {:g} hours; split it", name_, longest / 3600_s);
    }
    const Meter::Output& output = meter_.add(samples);
    measurements_.insert(measurements_.end(), output.measurements.begin(), output.measurements.end());
    keyings_.insert(keyings_.end(), output.keyings.begin(), output.keyings.end());
    keep_snippets(samples);
}

void Recording::keep_snippets(std::span<const float> samples) {
    while (!samples.empty()) {
        if (snippets_.size() == most_snippets && samples_ % snippet_spacing_ == 0) {
            for (std::size_t i = 1; i < most_snippets / 2; ++i) {
                snippets_[i] = std::move(snippets_[2 * i]);
            }
            snippets_.resize(most_snippets / 2);
            snippet_spacing_ *= 2;
        }
        const std::size_t place = samples_ % snippet_spacing_;
        if (place == 0) {
            snippets_.push_back({length()});
        }
        const bool wanted = place < Snippet::size;
        const auto part =
            samples.first(std::min(samples.size(), (wanted ? Snippet::size : snippet_spacing_) - place));
        if (wanted) {
            snippets_.back().samples.insert(snippets_.back().samples.end(), part.begin(), part.end());
        }
        samples_ += part.size();
        samples = samples.subspan(part.size());
    }
}

}  // namespace railward::circuit
