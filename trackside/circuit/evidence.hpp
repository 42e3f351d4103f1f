#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/base/bytes.hpp"
#include "trackside/circuit/meter.hpp"

namespace railward::circuit {

/// The last seconds of the signal and of what was made of it, for an alarm to carry.
class Evidence {
public:
    static constexpr Seconds length = 5_s;

    struct Moment {
        Seconds at;
        double level_mv = 0;
        std::optional<double> criterion_db{};
        std::optional<double> threshold_db{};
        bool relay_up = false;
    };

    explicit Evidence(const Tuning& tuning);

    void add(std::span<const float> samples);
    void add(const Moment& moment);

    std::span<const float> samples() const;
    /// Above 48 kHz it is shorter than `length`, to fit in a record.
    Bytes wav() const;
    /// JSON, with times that count from the first sample of `wav`.
    std::string trace() const;

private:
    Tuning tuning_;
    std::size_t kept_;  ///< samples
    std::size_t seen_ = 0;
    std::vector<float> samples_;  ///< up to twice as many, so that they are seldom moved
    std::deque<Moment> moments_;
};

}  // namespace railward::circuit
