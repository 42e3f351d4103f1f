#include "trackside/circuit/evidence.hpp"

#include <algorithm>

#include "common/json/value.hpp"
#include "trackside/circuit/sample_format.hpp"

namespace railward::circuit {
namespace {

std::optional<double> to_a_tenth(std::optional<double> figure) {
    return figure ? std::optional{json::rounded(*figure, 1)} : std::nullopt;
}

}  // namespace

Evidence::Evidence(const Tuning& tuning)
    : tuning_(tuning), kept_(std::lround(length.si() * std::min(tuning.sample_rate, 48'000))) {}

void Evidence::add(std::span<const float> samples) {
    if (samples_.size() >= 2 * kept_) {
        samples_.erase(samples_.begin(), samples_.end() - static_cast<std::ptrdiff_t>(kept_));
    }
    samples_.insert(samples_.end(), samples.begin(), samples.end());
    seen_ += samples.size();
}

void Evidence::add(const Moment& moment) {
    moments_.push_back(moment);
    if (moment.at - moments_.front().at > length) {
        moments_.pop_front();
    }
}

std::span<const float> Evidence::samples() const {
    return std::span{samples_}.last(std::min(kept_, samples_.size()));
}

Bytes Evidence::wav() const {
    return to_wav(samples(), tuning_.sample_rate);
}

std::string Evidence::trace() const {
    const Seconds start{static_cast<double>(seen_ - samples().size()) / tuning_.sample_rate};
    // A moment is measured this long after its time, and holds the relay as it was then.
    const auto lag = static_cast<std::size_t>(std::lround(Measurement::reach / Measurement::period));
    json::Value rows = json::Value::list();
    for (std::size_t i = 0; i < moments_.size(); i += 2) {
        if (const auto& [at, level_mv, criterion_db, threshold_db, relay_up_later] = moments_[i];
            at >= start) {
            rows.add(json::Value::list()
                         .add(json::rounded((at - start).si(), 2))
                         .add(std::lround(level_mv))
                         .add(to_a_tenth(criterion_db))
                         .add(to_a_tenth(threshold_db))
                         .add(moments_[i - std::min(i, lag)].relay_up ? 1 : 0));
        }
    }
    return json::Value::object()
        .set("carrier_hz", tuning_.carrier.si())
        .set("full_scale_mv", tuning_.full_scale_mv)
        .set("trace", std::move(rows))
        .compact();
}

}  // namespace railward::circuit
