#include "tools/simulator/train/air_brake.hpp"

#include <algorithm>
#include <cmath>

namespace railward::simulator {
namespace {

constexpr Speed pressure_wave = 250_mps;

}  // namespace

AirBrake::AirBrake(const RollingStock& stock, Metres length, Seconds time_step)
    : service_share_(stock.service_share()) {
    // A brake that is declared quicker than the air can travel is controlled by wire.
    const Seconds travel = std::min(length / pressure_wave, stock.emergency_build_up());
    // Half of the travel and half of the filling make the equivalent dead time.
    const auto share_in_a_step = [&](Seconds build_up) {
        return time_step / std::max(time_step, 2 * build_up - travel);
    };
    emergency_fill_ = share_in_a_step(stock.emergency_build_up());
    service_fill_ = service_share_ * share_in_a_step(stock.service_build_up());
    release_ = service_fill_ / 2;

    for (std::size_t i = 0; i < parts_.size(); ++i) {
        const double middle = (static_cast<double>(i) + 0.5) / static_cast<double>(parts_.size());
        parts_[i].steps_behind = static_cast<std::size_t>(std::lround(travel * middle / time_step));
    }
    history_.resize(parts_.back().steps_behind + 1);
}

void AirBrake::settle_at(double service) {
    std::ranges::fill(history_, Pipe{service});
    force_ = service * service_share_;
    for (Part& part : parts_) {
        part.cylinder = force_;
    }
}

void AirBrake::step(double service, bool vented) {
    newest_ = newest_ == 0 ? history_.size() - 1 : newest_ - 1;
    history_[newest_] = {service, vented};
    force_ = 0;
    for (Part& part : parts_) {
        const std::size_t then = newest_ + part.steps_behind;
        const Pipe& pipe = history_[then < history_.size() ? then : then - history_.size()];
        const double wanted = pipe.vented ? 1 : pipe.service * service_share_;
        part.cylinder +=
            std::clamp(wanted - part.cylinder, -release_, pipe.vented ? emergency_fill_ : service_fill_);
        force_ += part.cylinder / static_cast<double>(parts_.size());
    }
}

}  // namespace railward::simulator
