#include "locomotive/recorder/tables.hpp"

#include <fmt/core.h>

#include <cmath>

#include "common/telegram/fingerprint.hpp"
#include "common/trip/file.hpp"
#include "locomotive/recorder/sentences.hpp"
#include "locomotive/train/train_file.hpp"

namespace railward::recorder {
namespace {

using store::Database;
using store::Parameter;

std::int64_t milliseconds(Seconds time) {
    return std::llround(time.si() * 1000);
}

double kmh(Speed speed) {
    return json::rounded(to_kmh(speed), 2);
}

double metres(Metres length) {
    return json::rounded(length.si(), 2);
}

Parameter only_if(bool known, Parameter value) {
    return known ? value : std::nullopt;
}

/// Where the front most likely is, and how far behind or ahead of that it may be.
struct Front {
    Place place;
    Direction direction{};
    Metres behind;
    Metres ahead;
};

std::optional<Front> front_of(const position::Estimate& estimate, const Line& line) {
    if (estimate.hypotheses.empty() || estimate.hypotheses.front().path.empty()) {
        return std::nullopt;
    }
    const position::Hypothesis& likeliest = estimate.hypotheses.front();
    const Metres front = likeliest.front;
    return Front{place_at(line, likeliest.path, front), step_at(likeliest.path, front).on.direction,
                 front - likeliest.front_bounds.low, likeliest.front_bounds.high - front};
}

struct Sample {
    Seconds at;
    supervision::Status status;
    position::Motion motion;
    position::State position{};
    std::optional<Front> front;
    position::GnssHealth gnss{};
    position::WheelHealth wheel{};
    bool link_up = false;
    std::optional<supervision::CabContacts> contacts;
};

std::int64_t insert_sample(Database& database, const Sample& sample, const Line& line) {
    const supervision::Status& status = sample.status;
    const position::Motion& motion = sample.motion;
    const bool placed = sample.front.has_value();
    const Front front = sample.front.value_or(Front{});
    const GeoPoint on_earth = placed ? line.where(front.place) : GeoPoint{};
    const auto& signal = status.next_signal;
    const auto& contacts = sample.contacts;
    constexpr std::nullopt_t none = std::nullopt;
    // clang-format off
    return database.insert(
        "INSERT INTO samples (at_ms, mode, shadow, alert, hold_epv, cut_traction, service_brake, permitted_kmh,"
        " speed_kmh, speed_low_kmh, speed_high_kmh, odometer_m, position, track, direction, offset_m, behind_m,"
        " ahead_m, lat, lon, signal, aspect, signal_distance_m, gnss, wheel, link_up, epv_held, brake_demand)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        {milliseconds(sample.at), name_of(status.mode), status.shadow, name_of(status.alert),
         status.coils.hold_epv, status.coils.cut_traction, status.coils.service_brake, kmh(status.permitted),
         only_if(motion.known, kmh(motion.speed)),
         only_if(motion.known, kmh(motion.speed_bounds.low)),
         only_if(motion.known, kmh(motion.speed_bounds.high)),
         metres(motion.odometer), name_of(sample.position),
         placed ? Parameter{line[front.place.track].id} : none,
         only_if(placed, name_of(front.direction)), only_if(placed, metres(front.place.offset)),
         only_if(placed, metres(front.behind)), only_if(placed, metres(front.ahead)),
         only_if(placed, json::rounded(on_earth.lat, 7)), only_if(placed, json::rounded(on_earth.lon, 7)),
         signal ? Parameter{line[signal->signal].id} : none,
         signal ? Parameter{state_of(*signal)} : none,
         signal ? Parameter{metres(signal->distance)} : none,
         name_of(sample.gnss), name_of(sample.wheel), sample.link_up,
         contacts ? Parameter{contacts->epv_held} : none,
         contacts ? Parameter{contacts->brake_demand} : none});
    // clang-format on
}

void insert_event(Database& database, std::int64_t sample, const Event& event) {
    const bool given = event.reason.has_value();
    const Reason reason = event.reason.value_or(Reason{});
    database.run(
        "INSERT INTO events (sample, at_ms, kind, state, sentence, cause, target, distance_m, "
        "target_speed_kmh)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        {sample, milliseconds(event.at), name_of(event.kind), event.state, event.sentence,
         only_if(given, name_of(reason.cause)), only_if(given, reason.name),
         only_if(given, metres(reason.distance)), only_if(given, kmh(reason.speed))});
}

}  // namespace

store::Format trip_format() {
    return trip::file_format();
}

store::Writer::Record trip_record(const Trip& trip, const Line& line) {
    return [trip, &line](Database& database) {
        database.run(
            "INSERT INTO trip (id, unit, software, simulated, line_name, line_revision, line_fingerprint,"
            " started_ms) VALUES (1, ?, ?, ?, ?, ?, ?, ?)",
            {trip.unit, RAILWARD_VERSION, trip.pace == Pace::simulated, line.data().name,
             line.data().revision, fmt::format("{:016x}", slot(telegram::fingerprint(line))),
             trip.started_ms});
    };
}

store::Writer::Record cycle_record(Seconds at, const Cycle& cycle, std::vector<Event> events, bool with_train,
                                   const Line& line) {
    const position::Estimate& estimate = cycle.estimate;
    const Sample sample{at,
                        cycle.status,
                        estimate.motion,
                        estimate.state,
                        front_of(estimate, line),
                        estimate.gnss,
                        estimate.wheel,
                        cycle.link_up,
                        cycle.contacts};
    return [sample, events = std::move(events),
            train = with_train ? std::optional{cycle.train} : std::nullopt, &line](Database& database) {
        const std::int64_t id = insert_sample(database, sample, line);
        for (const Event& event : events) {
            insert_event(database, id, event);
        }
        if (train) {
            database.run("INSERT INTO train_data (at_ms, json) VALUES (?, ?)",
                         {milliseconds(sample.at), to_json(*train).compact()});
        }
    };
}

store::Writer::Record end_record(Seconds duration) {
    return [duration](Database& database) {
        database.run("UPDATE trip SET duration_ms = ?", {milliseconds(duration)});
    };
}

}  // namespace railward::recorder
