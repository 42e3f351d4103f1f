#include "tests/bench/locomotive/ring_run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/demo/trial.hpp"

namespace railward::test {
namespace {

constexpr Metres reach_of_a_box = 3000_m;

/// The train is carried along whatever the unit demands, so a latched brake would never be released.
locomotive::UnitSettings in_shadow_mode() {
    locomotive::UnitSettings settings = simulator::plan_train("M62-1", demo::freight_train()).unit;
    settings.supervision.shadow = true;
    return settings;
}

/// Gives the ring's signals and points to trackside units, and adds the train.
Line equipped(const Line& bare, const Ring& ring, const std::string& train, const PublicKey& key) {
    LineData line = bare.data();
    const auto box_at = [](Metres at) {
        return static_cast<UnitIndex>(static_cast<std::uint32_t>(at / reach_of_a_box));
    };
    for (std::size_t box = 0; box <= slot(box_at(ring.length)); ++box) {
        line.units.push_back({fmt::format("box-{}", box), Role::trackside, PublicKey{}});
    }
    line.units.push_back({train, Role::train, key});
    for (const PathStep& step : ring.steps) {
        for (const Run::SignalAhead& ahead : bare[step.on].signals) {
            line.signals[slot(ahead.signal)].unit = box_at(step.start);
        }
        for (const PointSetting& setting : ring.points) {
            if (Point& point = line.points[slot(setting.point)]; point.toe.track == step.on.track) {
                point.unit = box_at(step.start);
            }
        }
    }
    return Line{std::move(line)};
}

TracksideState way_cleared(const Charge& charge, const Ring& ring) {
    TracksideState state{std::vector<SignalState>(charge.signals.size(), {Aspect::clear}), {}};
    for (const PointIndex point : charge.points) {
        state.points.push_back(lying(std::ranges::find(ring.points, point, &PointSetting::point)->side));
    }
    return state;
}

}  // namespace

RingRun::RingRun(const Line& bare, const std::filesystem::path& trip_log)
    : ring_(find_ring(bare)),
      settings_(in_shadow_mode()),
      line_(equipped(bare, ring_, settings_.id, key_.public_key())),
      unit_(map_, settings_, {telegram::fingerprint(line_), skipped_, skipped_}),
      recorder_(trip_log,
                {settings_.id, 0, recorder::Pace::simulated, "4711",
                 recorder::Provenance{&key_, key_.public_key(), {}, settings_}},
                line_),
      sensors_({}, settings_.installation, simulator::Random{1}),
      speed_(ring_.lowest_limit(line_) - 3_kmh) {
    const telegram::Fingerprint fingerprint = telegram::fingerprint(line_);
    for (std::size_t i = 0; i + 1 < line_.data().units.size(); ++i) {
        const auto box = static_cast<UnitIndex>(i);
        boxes_.push_back({line_[box].id,
                          {{line_[box].id, fingerprint}, skipped_, 1_s},
                          way_cleared(line_.charge(box), ring_)});
    }
}

bool RingRun::cycle() {
    now_ = now_ + cycle_time;
    for (Box& box : boxes_) {
        if (box.is_heard) {
            arrive(box.sender.publish(now_, box.state));
        }
    }
    const sensors::Readings readings = sensors_.read({now_, ring_.where(line_, run()), run(), speed_});
    const bool is_vigilant = ++cycles_ % 300 < 5;
    exchange_.inputs = {
        readings.fix, readings.wheel,
        supervision::CabContacts{
            .reverser = supervision::Reverser::forward, .acknowledge = is_vigilant, .epv_held = true}};
    const supervision::Status& status = unit_.step(now_, exchange_.inputs);
    exchange_.transmitted = now_;
    exchange_.sent = unit_.transmit(now_);
    recorder_.record({now_,
                      status,
                      unit_.estimate(),
                      unit_.train(),
                      exchange_.inputs.contacts,
                      {},
                      true,
                      "4711",
                      &unit_,
                      &exchange_});
    const bool is_sound = status.alert < supervision::Alert::emergency_brake &&
                          status.mode == supervision::Mode::full &&
                          unit_.estimate().state != position::State::unknown;
    exchange_.arrivals.clear();
    for (const Bytes& message : exchange_.sent) {
        deliver(message);
    }
    return is_sound;
}

void RingRun::arrive(std::optional<Bytes> message) {
    if (message) {
        unit_.receive(now_, *message);
        exchange_.arrivals.push_back({now_, std::move(message)});
    }
}

void RingRun::deliver(const Bytes& from_train) {
    const auto wanted = telegram::decode_subscription(from_train);
    for (Box& box : boxes_) {
        box.is_heard = wanted ? std::ranges::count(wanted->units, box.id) > 0 : box.is_heard;
        arrive(box.sender.answer(now_, from_train));
    }
}

}  // namespace railward::test
