#include "gateway/depot/live/picture.hpp"

#include <cmath>

#include "gateway/depot/api/geometry.hpp"

namespace railward::depot {
namespace {

using json::Value;

std::optional<std::int64_t> age_ms(const UnitStatus& unit, Instant now) {
    return unit.heard ? std::optional<std::int64_t>{std::llround((now - *unit.heard).si() * 1000)}
                      : std::nullopt;
}

std::optional<double> kmh(std::optional<Speed> speed) {
    return speed ? std::optional{json::rounded(to_kmh(*speed), 0)} : std::nullopt;
}

/// The lists of one line, filled unit by unit.
class LinePicture {
public:
    LinePicture(const Board& board, telegram::Fingerprint fingerprint, const Line& line, Instant now)
        : board_(&board), fingerprint_(fingerprint), line_(&line), now_(now) {}

    void add(UnitIndex index) {
        const std::string& id = (*line_)[index].id;
        const UnitStatus& unit = board_->units().at(id);
        const telegram::Body* body =
            unit.telegram && unit.telegram->line == fingerprint_ ? &unit.telegram->body : nullptr;
        const Source source{id, body == nullptr || board_->is_stale(unit, now_)};
        add_equipment(source, line_->charge(index), std::get_if<TracksideState>(body));
        if (const auto* report = std::get_if<telegram::TrainReport>(body);
            report && !board_->is_removed(id, now_)) {
            add_train(source, *report);
        }
        if (const auto* orders = std::get_if<telegram::Orders>(body)) {
            add_orders(source, *orders);
        }
    }

    Value finish() {
        return Value::object()
            .set("id", line_id(fingerprint_))
            .set("signals", std::move(signals_))
            .set("points", std::move(points_))
            .set("crossings", std::move(crossings_))
            .set("trains", std::move(trains_))
            .set("orders", std::move(orders_));
    }

private:
    struct Source {
        std::string unit;
        bool is_stale;

        Value item(Value id) const {
            return Value::object().set("id", std::move(id)).set("unit", unit).set("stale", is_stale);
        }
    };

    void add_equipment(const Source& source, const Charge& charge, const TracksideState* state) {
        for (std::size_t i = 0; i < charge.signals.size(); ++i) {
            signals_.add(source.item((*line_)[charge.signals[i]].id)
                             .set("state", state ? Value{name_of(state->signals[i].aspect)} : Value{})
                             .set("speed_kmh", state ? kmh(state->signals[i].speed) : std::nullopt));
        }
        for (std::size_t i = 0; i < charge.points.size(); ++i) {
            const Point& point = (*line_)[charge.points[i]];
            Value item =
                source.item(point.id).set("state", state ? Value{name_of(state->points[i])} : Value{});
            if (state && is_detected(state->points[i])) {
                const DirectedTrack leg = state->points[i] == PointPosition::left ? point.left : point.right;
                item.set(
                    "leg",
                    part(leg, line_->along(leg, Stretch{0_m, std::min(blades, line_->length(leg.track))})));
            }
            points_.add(std::move(item));
        }
        for (std::size_t i = 0; i < charge.crossings.size(); ++i) {
            const WatchedCrossing& crossing = (*line_)[charge.crossings[i]];
            crossings_.add(source.item(crossing.id)
                               .set("state", state ? Value{name_of(state->crossings[i])} : Value{})
                               .set("at", to_json(line_->where(line_->place_of(crossing.tracks.at(0))))));
        }
    }

    void add_train(const Source& source, const telegram::TrainReport& report) {
        Value occupies = Value::list();
        for (const telegram::Occupancy& occupancy : report.occupies) {
            occupies.add(part(occupancy.on, occupancy.offsets));
        }
        trains_.add(source.item(source.unit)
                        .set("speed_kmh", kmh(report.speed))
                        .set("occupies", std::move(occupies)));
    }

    void add_orders(const Source& source, const telegram::Orders& orders) {
        for (const telegram::Order& order : orders.in_force) {
            Value zone = Value::list();
            for (const telegram::ZonePart& piece : order.zone) {
                zone.add(part({piece.track}, piece.offsets));
            }
            orders_.add(source.item(order.number)
                            .set("kind", name_of(order.kind))
                            .set("speed_kmh", kmh(order.speed))
                            .set("train", order.train)
                            .set("reason", order.reason)
                            .set("zone", std::move(zone)));
        }
    }

    /// From its rear to its front, as one runs along `on`.
    Value part(DirectedTrack on, Stretch offsets) const {
        const bool is_forward = on.direction == Direction::forward;
        return Value::object()
            .set("track", (*line_)[on.track].id)
            .set("from_m", json::rounded((is_forward ? offsets.low : offsets.high).si(), 1))
            .set("to_m", json::rounded((is_forward ? offsets.high : offsets.low).si(), 1));
    }

    /// How much of the leg that a point is set for is drawn.
    static constexpr Metres blades = 80_m;

    const Board* board_;
    telegram::Fingerprint fingerprint_;
    const Line* line_;
    Instant now_;
    Value signals_ = Value::list();
    Value points_ = Value::list();
    Value crossings_ = Value::list();
    Value trains_ = Value::list();
    Value orders_ = Value::list();
};

}  // namespace

Value units_picture(const Board& board, Instant now) {
    Value units = Value::list();
    for (const auto& [id, unit] : board.units()) {
        units.add(Value::object()
                      .set("id", id)
                      .set("role", name_of(unit.role))
                      .set("connected", unit.connected)
                      .set("age_ms", age_ms(unit, now))
                      .set("stale", board.is_stale(unit, now))
                      .set("signature", unit.heard ? Value{name_of(unit.signature)} : Value{})
                      .set("line", unit.telegram ? Value{line_id(unit.telegram->line)} : Value{}));
    }
    return units;
}

Value line_picture(const Board& board, telegram::Fingerprint fingerprint, const Line& line, Instant now) {
    LinePicture picture{board, fingerprint, line, now};
    for (std::uint32_t i = 0; i < line.data().units.size(); ++i) {
        picture.add(UnitIndex{i});
    }
    return picture.finish();
}

}  // namespace railward::depot
