#include "locomotive/cab/view.hpp"

#include <cmath>

#include "common/json/value.hpp"
#include "locomotive/train/train_file.hpp"

namespace railward::cab {
namespace {

using json::Value;
using supervision::Reporting;
using supervision::Request;

Value kmh(Speed speed) {
    return json::rounded(to_kmh(speed), 2);
}

Value metres(Metres distance) {
    return json::rounded(distance.si(), 2);
}

/// From the coils rather than the alert, so it is what the unit really does, in shadow mode too.
std::string_view brake_state(const supervision::Coils& coils) {
    if (!coils.hold_epv) {
        return "emergency";
    }
    if (coils.service_brake) {
        return "service";
    }
    return coils.cut_traction ? "traction_cut" : "released";
}

Value describe(const std::optional<supervision::Target>& target) {
    if (!target) {
        return {};
    }
    return Value::object()
        .set("cause", name_of(target->cause))
        .set("name", target->name)
        .set("distance_m", metres(target->distance))
        .set("speed_kmh", kmh(target->speed));
}

Value describe(const supervision::SignalAhead& ahead, const Line& line) {
    const Signal& signal = line[ahead.signal];
    const bool fresh = ahead.reporting == Reporting::fresh;
    return Value::object()
        .set("name", signal.name.empty() ? signal.id : signal.name)
        .set("distance_m", metres(ahead.distance))
        .set("reporting", name_of(ahead.reporting))
        .set("aspect", fresh ? Value{name_of(ahead.state.aspect)} : Value{})
        .set("speed_kmh", fresh && ahead.state.speed ? kmh(*ahead.state.speed) : Value{});
}

Value describe(const supervision::PointAhead& ahead, const Line& line) {
    return Value::object()
        .set("name", line[ahead.point].id)
        .set("distance_m", metres(ahead.distance))
        .set("reporting", name_of(ahead.reporting))
        .set("position", ahead.reporting == Reporting::fresh ? Value{name_of(ahead.position)} : Value{})
        .set("facing", ahead.facing);
}

Value describe(const supervision::CrossingAhead& ahead, const Line& line) {
    const WatchedCrossing& crossing = line[ahead.crossing];
    return Value::object()
        .set("name", crossing.id)
        .set("distance_m", metres(ahead.distance))
        .set("reporting", name_of(ahead.reporting))
        .set("state", ahead.reporting == Reporting::fresh ? Value{name_of(ahead.state)} : Value{})
        .set("passage", name_of(ahead.passage))
        .set("caution_kmh", kmh(crossing.caution_speed));
}

Value describe(const supervision::RadioHoleAhead& hole) {
    return Value::object()
        .set("name", hole.name)
        .set("distance_m", metres(hole.distance))
        .set("length_m", metres(hole.length));
}

void add_supervision(Value& message, const supervision::Status& status, const Line& line) {
    Value points = Value::list();
    for (const supervision::PointAhead& point : status.next_points) {
        points.add(describe(point, line));
    }
    message.set("permitted_kmh", kmh(status.permitted))
        .set("mode", name_of(status.mode))
        .set("shadow", status.shadow)
        .set("alert", name_of(status.alert))
        .set("reason", describe(status.reason))
        .set("countdown_s", status.countdown ? Value{json::rounded(status.countdown->si(), 1)} : Value{})
        .set("brake", brake_state(status.coils))
        .set("awaits_acknowledgement", status.awaits_acknowledgement)
        .set("target", describe(status.target))
        .set("signal", status.next_signal ? describe(*status.next_signal, line) : Value{})
        .set("points", std::move(points))
        .set("crossing", status.next_crossing ? describe(*status.next_crossing, line) : Value{})
        .set("vigilance_due", status.vigilance_due)
        .set("orders_overdue", status.orders_overdue)
        .set("weak_brakes_pct", status.weak_brakes ? Value{std::round(*status.weak_brakes * 100)} : Value{})
        .set("train_data_confirmed", status.train_data_confirmed)
        .set("radio_hole", status.radio_hole ? describe(*status.radio_hole) : Value{})
        .set("epv_relay", name_of(status.epv_relay))
        .set("line_mismatch", status.line_mismatch);
}

void add_health(Value& message, const Health& health) {
    message.set("link_up", health.link_up)
        .set("recorder_fault", health.recorder_fault)
        .set("bearer", health.link_up && !health.bearer.empty() ? Value{health.bearer} : Value{})
        .set("certificate_days", health.certificate_days ? Value{*health.certificate_days} : Value{})
        .set("waiting_revision", health.waiting_revision ? Value{*health.waiting_revision} : Value{});
}

void add_sensors(Value& message, const position::Estimate& estimate) {
    message.set("speed_kmh", estimate.motion.known ? kmh(estimate.motion.speed) : Value{})
        .set("standstill", estimate.motion.standstill)
        .set("position", name_of(estimate.state))
        .set("gnss", name_of(estimate.gnss))
        .set("wheel", name_of(estimate.wheel));
}

}  // namespace

Requests open_requests(const View& view) {
    Requests open;
    for (const Request request : view.status.open_requests) {
        if (request != Request::confirm_train_data || view.estimate.motion.standstill) {
            open.push_back(request);
        }
    }
    return open;
}

std::string encode(const View& view, const Line& line, Instant sent) {
    Value message = Value::object();
    message.set("version", message_version).set("type", "view").set("sent_ms", sent.microseconds / 1000);
    add_sensors(message, view.estimate);
    add_supervision(message, view.status, line);
    add_health(message, view.health);

    Value requests = Value::list();
    for (const Request request : open_requests(view)) {
        requests.add(name_of(request));
    }
    return message.set("train", to_json(view.train))
        .set("driver", view.driver)
        .set("open_requests", std::move(requests))
        .compact();
}

}  // namespace railward::cab
