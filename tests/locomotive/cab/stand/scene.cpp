#include "tests/locomotive/cab/stand/scene.hpp"

#include "common/json/items.hpp"
#include "locomotive/train/train_file.hpp"

namespace railward::test {
namespace {

using json::Field;
using supervision::Reporting;

constexpr std::string_view freight_train = R"({
    "name": "M62 with 3000 t", "length_m": 550, "max_speed_kmh": 100, "epv_delay_s": 7,
    "brakes": {"model": "ptr", "kind": "freight", "locomotive_t": 116.5, "wagons_t": 3000, "axles": 156,
               "axle_load_t": 20, "braking_ratio": 0.33, "shoes": "cast_iron"}})";

/// A through track with a siding at each point.
LineData station() {
    LineData data;
    const auto lay = [&data](GeoPoint from, GeoPoint to) {
        const auto index = static_cast<TrackIndex>(data.tracks.size());
        data.tracks.push_back({std::to_string(slot(index)), "", {{from}, {to}}});
        return DirectedTrack{index};
    };
    GeoPoint at{57.01, 24};
    DirectedTrack toe = lay({57, 24}, at);
    for (const char* id : {"1", "3", "5", "<b>7</b>"}) {
        const GeoPoint next{at.lat + 0.001, 24};
        const DirectedTrack through = lay(at, next);
        const DirectedTrack siding = lay(at, {next.lat, 24.0002});
        data.connections.push_back({toe, through});
        data.connections.push_back({toe, siding});
        data.points.push_back({id, toe, through, siding});
        toe = through;
        at = next;
    }
    data.signals = {
        {"N", "N"}, {"P2", "P2"}, {"17", ""}, {"666", "<img src=x> $& \"Ziemeļblāzma\" entry signal"}};
    data.units = {{"box"}};
    data.crossings = {{"road", {}}};
    data.watched_crossings = {{"Mill Lane", UnitIndex{0}, {{"road"}}}};
    return data;
}

template <class Enum>
Enum choice_or(const Field& object, std::string_view key, Enum fallback) {
    const auto member = object.find(key);
    return member ? member->choice<Enum>() : fallback;
}

supervision::Target read_target(const Field& target) {
    supervision::Target read{.cause = target["cause"].choice<supervision::Cause>(),
                             .distance = Metres{target["m"].number()},
                             .speed = from_kmh(target.number_or("kmh", 0, 0, 500))};
    if (const auto signal = target.find("signal")) {
        read.name = station_line()[station_line().find_signal(signal->text()).value()].name;
    }
    if (target.flag_or("crossing", false)) {
        read.name = station_line()[CrossingIndex{0}].id;
    }
    return read;
}

void read_ahead(const Field& scene, supervision::Status& status) {
    if (const auto target = scene.find("target")) {
        status.target = read_target(*target);
    }
    if (const auto signal = scene.find("signal")) {
        status.next_signal = {station_line().find_signal((*signal)["id"].text()).value(),
                              Metres{(*signal)["m"].number()},
                              choice_or(*signal, "reporting", Reporting::fresh),
                              {choice_or(*signal, "aspect", Aspect::stop)}};
        if (const auto speed = signal->find("kmh")) {
            status.next_signal->state.speed = from_kmh(speed->number());
        }
    }
    if (const auto crossing = scene.find("crossing")) {
        status.next_crossing = {CrossingIndex{0}, Metres{(*crossing)["m"].number()},
                                choice_or(*crossing, "reporting", Reporting::fresh),
                                (*crossing)["state"].choice<CrossingState>(),
                                choice_or(*crossing, "passage", supervision::Passage::free)};
    }
    if (const auto hole = scene.find("radio_hole")) {
        status.radio_hole = {"Oak cutting", Metres{(*hole)["m"].number()},
                             Metres{(*hole)["length"].number()}};
    }
    for (const Field& point : items_of(scene, "points")) {
        status.next_points.push_back(
            {static_cast<PointIndex>(status.next_points.size()), Metres{point["m"].number()},
             choice_or(point, "reporting", Reporting::fresh), point["position"].choice<PointPosition>(),
             point.flag_or("facing", true)});
    }
}

supervision::Status read_status(const Field& scene) {
    supervision::Status status{
        .coils = {scene.flag_or("hold_epv", true), scene.flag_or("cut_traction", false),
                  scene.flag_or("service_brake", false)},
        .mode = choice_or(scene, "mode", supervision::Mode::full),
        .shadow = scene.flag_or("shadow", false),
        .alert = choice_or(scene, "alert", supervision::Alert::none),
        .permitted = from_kmh(scene.number_or("permitted", 80, 0, 500)),
        .awaits_acknowledgement = scene.flag_or("awaits_acknowledgement", false),
        .vigilance_due = scene.flag_or("vigilance_due", false),
        .train_data_confirmed = scene.flag_or("confirmed", true),
        .orders_overdue = scene.flag_or("orders_overdue", false),
        .epv_relay = choice_or(scene, "epv_relay", supervision::EpvRelay::proven),
        .line_mismatch = scene.flag_or("line_mismatch", false),
    };
    if (const auto reason = scene.find("reason")) {
        status.reason = read_target(*reason);
    }
    if (const auto countdown = scene.find("countdown")) {
        status.countdown = Seconds{countdown->number()};
    }
    if (const auto share = scene.find("weak_brakes")) {
        status.weak_brakes = share->number();
    }
    for (const Field& request : items_of(scene, "requests")) {
        status.open_requests.push_back(request.choice<supervision::Request>());
    }
    read_ahead(scene, status);
    return status;
}

cab::Health read_health(const Field& scene) {
    cab::Health health{scene.flag_or("link_up", true), scene.flag_or("recorder_fault", false)};
    if (const auto days = scene.find("certificate_days")) {
        health.certificate_days = static_cast<int>(days->integer(-1000, 1000));
    }
    if (const auto revision = scene.find("waiting_revision")) {
        health.waiting_revision = static_cast<std::uint32_t>(revision->integer(1, 1000));
    }
    health.bearer = scene.flag_or("on_gsm_r", false) ? "GSM-R" : "";
    return health;
}

}  // namespace

const Line& station_line() {
    static const Line line{station()};
    return line;
}

Scene read_scene(std::string_view changes) {
    const Field scene = Field::parse(changes, "the scene");
    const double kmh = scene.number_or("speed", 60, -500, 500);
    return {
        .status = read_status(scene),
        .estimate = {.state = choice_or(scene, "position", position::State::located),
                     .motion = {scene.flag_or("speed_known", true), kmh == 0, from_kmh(kmh)},
                     .gnss = choice_or(scene, "gnss", position::GnssHealth::trusted),
                     .wheel = choice_or(scene, "wheel", position::WheelHealth::good)},
        .train = read_train(scene.find("train").value_or(Field::parse(freight_train, "the freight train"))),
        .health = read_health(scene),
    };
}

}  // namespace railward::test
