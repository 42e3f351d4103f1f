#include "locomotive/position/acceleration_gauge.hpp"

namespace railward::position {
namespace {

constexpr Seconds spacing = 0.19_s;
constexpr std::size_t quick_samples = 4;
constexpr Acceleration mean_error = 0.01_mps2;
/// The quick figure is noisy, so it counts only by what it exceeds this.
constexpr Acceleration quick_noise = 0.15_mps2;
/// The shares by which each sample moves the mean, and lets a past extreme fade.
constexpr double smoothing = 0.4;
constexpr double fading = 0.2;

}  // namespace

void AccelerationGauge::add(Instant at, Speed speed) {
    if (!past_.empty() && at - past_.back().at < spacing) {
        return;
    }
    if (past_.size() >= quick_samples) {
        const auto since = [&](const Past& past) { return (speed - past.speed) / (at - past.at); };
        mean_ += (since(past_.front()) - mean_) * smoothing;
        const Acceleration quick = since(past_[past_.size() - quick_samples]);
        const Acceleration low = std::min(mean_ - mean_error, quick + quick_noise);
        const Acceleration high = std::max(mean_ + mean_error, quick - quick_noise);
        recent_ = {std::min(low, recent_.low + (low - recent_.low) * fading),
                   std::max(high, recent_.high + (high - recent_.high) * fading)};
    }
    if (full(past_)) {
        past_.erase(past_.begin());
    }
    past_.push_back({at, speed});
}

}  // namespace railward::position
