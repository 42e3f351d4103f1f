#include "tests/support/proving_ground/drive.hpp"

#include <algorithm>

namespace railward::test::proving_ground {
namespace {

using position::State;
using simulator::Effort;

constexpr Seconds cycle = 0.1_s;
constexpr Acceleration most_change_in_a_cycle = 0.07_mps2;
/// A wheel must turn by two pulses before it is seen to turn at all.
constexpr Speed least_seen_speed = 0.4_mps;

}  // namespace

Drive::Drive(const Outing& outing)
    : outing_(outing),
      lineside_(line(), 3_s),
      sensors_(outing.sensors, outing.installation, simulator::Random{outing.seed}),
      locator_(map(), outing.installation, outing.train_length),
      antenna_(outing.start),
      speed_(outing.speed) {
    set_points_for(outing.via);
    sense(Effort::coasting);
}

void Drive::set_points_for(TrackIndex via) {
    points_ = points_set_for(via);
    route_.clear();
    for (const TrackIndex track : {west, via, east}) {
        route_.push_back({{track, Direction::forward}, route_.empty() ? 0_m : end_of(line(), route_.back())});
    }
}

void Drive::run(Seconds duration, Acceleration wanted) {
    const bool brakes = wanted.si() * speed_.si() < 0;
    const Effort effort = brakes ? Effort::braking : Effort::powering;
    for (const Instant end = now_ + duration; now_ < end;) {
        acceleration_ += std::clamp(wanted - acceleration_, -most_change_in_a_cycle, most_change_in_a_cycle);
        Speed reached = speed_ + acceleration_ * cycle;
        if (reached.si() * speed_.si() < 0 || (brakes && speed_ == 0_mps)) {
            reached = 0_mps;
            acceleration_ = 0_mps2;
        }
        antenna_ += (speed_ + reached) / 2 * cycle;
        speed_ = reached;
        now_ = now_ + cycle;
        sense(wanted == 0_mps2 ? Effort::coasting : effort);
    }
}

void Drive::stop(Acceleration deceleration) {
    while (speed_ != 0_mps) {
        run(cycle, speed_ > 0_mps ? -deceleration : deceleration);
    }
}

void Drive::sense(Effort effort) {
    const double towards_a = outing_.cab_a_faces_east ? 1 : -1;
    sensors::Readings readings = sensors_.read({now_, line().where(place_at(line(), route_, antenna_)),
                                                antenna_ * towards_a, speed_ * towards_a, effort});
    readings.cab = cab_;
    if (outing_.points_reported) {
        lineside_.report(UnitIndex{}, points_, now_);
    }
    lineside_.advance_to(now_);
    if (tamper) {
        tamper(now_, readings);
    }
    estimate_ = &locator_.step(now_, readings, lineside_);
    check();
}

std::optional<Stretch> Drive::front_error() const {
    const position::Installation& fitted = outing_.installation;
    const Metres to_front = cab_ == sensors::Cab::a ? fitted.antenna_from_cab_a
                                                    : fitted.locomotive_length - fitted.antenna_from_cab_a;
    const Place front = place_at(line(), route_, antenna_ + (faces_east() ? to_front : -to_front));
    const DirectedTrack on{front.track, faces_east() ? Direction::forward : Direction::backward};
    std::optional<Stretch> nearest;
    for (const position::Hypothesis& hypothesis : estimate_->hypotheses) {
        const auto step = std::ranges::find(hypothesis.path, on, &PathStep::on);
        if (step != hypothesis.path.end() && !(nearest && nearest->contains(0_m))) {
            const Metres truth = step->start + line().along(on, front.offset);
            nearest = {hypothesis.front_bounds.low - truth, hypothesis.front_bounds.high - truth};
        }
    }
    return nearest;
}

void Drive::check() {
    const auto count = [](int& cycles, bool happened) { cycles += happened ? 1 : 0; };
    const position::Motion& motion = estimate_->motion;
    const bool known = estimate_->state != State::unknown;
    ++record_.cycles;
    if (known) {
        const std::optional<Stretch> error = front_error();
        count(record_.position_misses, !error || !error->contains(0_m));
        record_.widths.push_back(estimate_->hypotheses.front().front_bounds.width());
        record_.located_after = record_.located_after.value_or(time());
    }
    const bool moves = magnitude(speed_) > least_seen_speed;
    if (motion.known && moves) {
        const Speed truth = faces_east() ? speed_ : -speed_;
        const Speed miss = std::max(truth - motion.speed_bounds.high, motion.speed_bounds.low - truth);
        count(record_.speed_misses, miss > 0_mps);
        record_.worst_speed_miss = std::max(record_.worst_speed_miss, miss);
    }
    count(record_.false_standstills, motion.standstill && moves);
    if (record_.located_after) {
        count(record_.unknown, !known);
        count(record_.distrusted, estimate_->gnss != position::GnssHealth::trusted);
        count(record_.without_grip, estimate_->wheel != position::WheelHealth::good);
    }
}

Record drive_at_random(std::uint64_t seed, bool with_faults,
                       const std::function<void(Drive&, const Outing&)>& prepare) {
    constexpr Seconds duration = 200_s;
    constexpr Speed top_speed = 120_kmh;
    simulator::Random random{seed};
    const Outing outing{.sensors = with_faults ? simulator::draw_faulty_sensors(random, 10_s, duration)
                                               : simulator::draw_healthy_sensors(random),
                        .start = random.between(400_m, 9'000_m),
                        .speed = random.chance(0.1) ? 0_mps : random.between(20_kmh, top_speed),
                        .train_length = random.between(18_m, 390_m),
                        .via = random.chance(0.5) ? loop : main_line,
                        .points_reported = random.chance(0.7),
                        .seed = random.bits()};
    Drive drive{outing};
    if (prepare) {
        prepare(drive, outing);
    }
    while (drive.time() < duration) {
        const Seconds phase = random.between(5_s, 50_s);
        const std::uint64_t choice = random.below(3);
        if (choice == 0 && drive.speed() > 0_mps) {
            drive.run(phase, -random.between(0.1_mps2, 1.3_mps2));
        } else if (choice == 1) {
            const Acceleration pull = random.between(0.05_mps2, 0.7_mps2);
            drive.run(std::min(phase, (top_speed - drive.speed()) / pull), pull);
        } else {
            drive.run(phase);
        }
    }
    drive.stop(random.between(0.3_mps2, 1.3_mps2));
    drive.run(5_s);
    return drive.record();
}

}  // namespace railward::test::proving_ground
