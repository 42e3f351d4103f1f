#include "locomotive/recorder/entries.hpp"

#include <fmt/core.h>

#include "common/base/hex_id.hpp"
#include "common/telegram/fingerprint.hpp"
#include "locomotive/recorder/sentences.hpp"
#include "locomotive/train/train_file.hpp"

namespace railward::recorder {
namespace {

double kmh(Speed speed) {
    return json::rounded(to_kmh(speed), 2);
}

double metres(Metres length) {
    return json::rounded(length.si(), 2);
}

std::optional<double> seconds(std::optional<Seconds> time) {
    return time ? std::optional{json::rounded(time->si(), 2)} : std::nullopt;
}

/// Where the front most likely is, and how far behind or ahead of that it may be.
void add_front(trip::Sample& sample, const position::Hypothesis& likeliest, const Line& line) {
    const Metres front = likeliest.front;
    const Place place = place_at(line, likeliest.path, front);
    const GeoPoint on_earth = line.where(place);
    sample.track = line[place.track].id;
    sample.direction = name_of(step_at(likeliest.path, front).on.direction);
    sample.offset_m = metres(place.offset);
    sample.behind_m = metres(front - likeliest.front_bounds.low);
    sample.ahead_m = metres(likeliest.front_bounds.high - front);
    sample.lat = json::rounded(on_earth.lat, 7);
    sample.lon = json::rounded(on_earth.lon, 7);
}

trip::Sample sample_of(std::int64_t at_ms, const Cycle& cycle, const Line& line) {
    const supervision::Status& status = cycle.status;
    const position::Estimate& estimate = cycle.estimate;
    trip::Sample sample{.at_ms = at_ms,
                        .mode = std::string{name_of(status.mode)},
                        .shadow = status.shadow,
                        .alert = std::string{name_of(status.alert)},
                        .hold_epv = status.coils.hold_epv,
                        .cut_traction = status.coils.cut_traction,
                        .service_brake = status.coils.service_brake,
                        .permitted_kmh = kmh(status.permitted),
                        .odometer_m = metres(estimate.motion.odometer),
                        .position = std::string{name_of(estimate.state)},
                        .gnss = std::string{name_of(estimate.gnss)},
                        .wheel = std::string{name_of(estimate.wheel)},
                        .link_up = cycle.link_up};
    if (const position::Motion& motion = estimate.motion; motion.known) {
        sample.speed_kmh = kmh(motion.speed);
        sample.speed_low_kmh = kmh(motion.speed_bounds.low);
        sample.speed_high_kmh = kmh(motion.speed_bounds.high);
    }
    if (!estimate.hypotheses.empty() && !estimate.hypotheses.front().path.empty()) {
        add_front(sample, estimate.hypotheses.front(), line);
    }
    if (const auto& signal = status.next_signal) {
        sample.signal = line[signal->signal].id;
        sample.aspect = state_of(*signal);
        sample.signal_distance_m = metres(signal->distance);
    }
    if (const auto& contacts = cycle.contacts) {
        sample.epv_held = contacts->epv_held;
        sample.brake_demand = contacts->brake_demand;
    }
    return sample;
}

/// Many stations have a signal N. But a target's name points into the line, and so tells whose it is.
std::optional<UnitIndex> reporter_of(const supervision::Target& target, const LineData& line) {
    std::optional<UnitIndex> reporter;
    const auto look_among = [&](const auto& items, auto name) {
        for (const auto& item : items) {
            if ((item.*name).data() == target.name.data()) {
                reporter = item.unit;
            }
        }
    };
    look_among(line.signals, &Signal::name);
    look_among(line.points, &Point::id);
    look_among(line.watched_crossings, &WatchedCrossing::id);
    return reporter;
}

trip::Reason reason_of(const Reason& reason, const Cycle& cycle, const Line& line) {
    trip::Reason entry{std::string{name_of(reason.cause)}, reason.name, metres(reason.distance),
                       kmh(reason.speed)};
    const position::Motion& motion = cycle.estimate.motion;
    if (motion.known) {
        entry.speed_kmh = kmh(magnitude(motion.speed));
    }
    entry.countdown_s = seconds(cycle.status.countdown);
    if (const auto& target = cycle.status.reason; target && cycle.unit) {
        if (motion.known && target->distance > 0_m && is_finite(target->distance)) {
            entry.margin_m = metres(cycle.unit->margin_to(*target));
        }
        if (const auto reporter = reporter_of(*target, line.data())) {
            entry.aspect_age_s = seconds(cycle.unit->report_age(*reporter));
        }
    }
    return entry;
}

}  // namespace

trip::Header header_of(const Trip& trip, const Line& line) {
    const auto& provenance = trip.provenance;
    const bool simulated = trip.pace == Pace::simulated;
    // Simulations with one seed have one epoch, and are different trips all the same.
    return {.unit = trip.unit,
            .epoch = provenance && !simulated ? static_cast<std::uint64_t>(provenance->epoch)
                                              : crypto::random_number(),
            .started_ms = trip.started_ms,
            .driver = trip.driver,
            .software = RAILWARD_VERSION,
            .simulated = simulated,
            .line_name = line.data().name,
            .line_revision = line.data().revision,
            .line_fingerprint = hex_id(telegram::fingerprint(line)),
            .key = provenance ? std::optional{provenance->key} : std::nullopt};
}

std::vector<trip::Record> records_of(std::int64_t at_ms, const Cycle& cycle, std::span<const Event> events,
                                     bool with_train, const Line& line) {
    std::vector<trip::Record> records{trip::to_record(sample_of(at_ms, cycle, line))};
    for (const Event& event : events) {
        records.push_back(trip::to_record(
            trip::Event{at_ms, std::string{name_of(event.kind)}, event.state, event.sentence,
                        event.reason ? std::optional{reason_of(*event.reason, cycle, line)} : std::nullopt}));
    }
    if (with_train) {
        records.push_back(trip::to_record(trip::TrainEntry{at_ms, to_json(cycle.train).compact()}));
    }
    return records;
}

}  // namespace railward::recorder
