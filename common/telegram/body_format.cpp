#include "common/telegram/body_format.hpp"

#include <algorithm>
#include <cmath>

namespace railward::telegram {
namespace {

/// Every measurement is cut off here, which is beyond any real one.
constexpr std::int64_t largest_measure = 1'000'000'000;
/// So that 60 km/h, which a double holds inexactly in m/s, is not rounded down to 59.
constexpr double rounding_error = 1e-6;

/// Not-a-number becomes the largest value.
std::int64_t round_up(double value) {
    constexpr auto largest = static_cast<double>(largest_measure);
    return value < largest ? std::llround(std::ceil(std::max(value, -largest) - rounding_error))
                           : largest_measure;
}

std::int64_t round_down(double value) {
    return -round_up(-value);
}

void write_limit(WireWriter& out, std::optional<Speed> limit) {
    out.number(limit ? 1 + std::max<std::int64_t>(0, round_down(to_kmh(*limit))) : 0);
}

std::optional<Speed> read_limit(WireReader& in) {
    const std::uint64_t code = in.number(largest_measure + 1);
    return code == 0 ? std::nullopt : std::optional{from_kmh(static_cast<double>(code - 1))};
}

void write_stretch(WireWriter& out, Stretch stretch) {
    const std::int64_t low = round_down(std::min(stretch.low, stretch.high).si() * 10);
    const std::int64_t high = round_up(std::max(stretch.high, stretch.low).si() * 10);
    out.signed_number(low);
    out.number(std::max<std::int64_t>(0, high - low));
}

Stretch read_stretch(WireReader& in) {
    const auto low = static_cast<double>(in.signed_number(largest_measure));
    const auto length = static_cast<double>(in.number(2 * largest_measure));
    return {Metres{low / 10}, Metres{(low + length) / 10}};
}

TrackIndex read_track(WireReader& in) {
    return static_cast<TrackIndex>(in.number(UINT32_MAX));
}

void write(WireWriter& out, const TracksideState& state) {
    out.number(state.signals.size());
    for (const SignalState& signal : state.signals) {
        out.number(slot(signal.aspect));
        write_limit(out, signal.speed);
    }
    out.number(state.points.size());
    for (const PointPosition position : state.points) {
        out.number(slot(position));
    }
    // A program that knows no crossings reads every other telegram, and refuses this one as too long.
    if (!state.crossings.empty()) {
        out.number(state.crossings.size());
        for (const CrossingState crossing : state.crossings) {
            out.number(slot(crossing));
        }
    }
}

TracksideState read_trackside_state(WireReader& in) {
    TracksideState state;
    state.signals.resize(in.count());
    for (SignalState& signal : state.signals) {
        signal = {in.choice<Aspect>(), read_limit(in)};
    }
    state.points.resize(in.count());
    for (PointPosition& position : state.points) {
        position = in.choice<PointPosition>();
    }
    if (!in.rest().empty()) {
        state.crossings.resize(in.count());
        in.require(!state.crossings.empty());
        for (CrossingState& crossing : state.crossings) {
            crossing = in.choice<CrossingState>();
        }
    }
    return state;
}

void write(WireWriter& out, const TrainReport& report) {
    out.number(slot(report.area));
    out.number(round_up(magnitude(report.speed).si() * 100));
    out.number(round_up(magnitude(report.stopping_distance).si()));
    out.number(report.occupies.size());
    for (const Occupancy& occupancy : report.occupies) {
        out.number(slot(occupancy.on.track));
        out.number(slot(occupancy.on.direction));
        write_stretch(out, occupancy.offsets);
    }
}

TrainReport read_train_report(WireReader& in) {
    TrainReport report;
    report.area = static_cast<Area>(in.number(UINT32_MAX));
    report.speed = Speed{static_cast<double>(in.number(largest_measure)) / 100};
    report.stopping_distance = Metres{static_cast<double>(in.number(largest_measure))};
    report.occupies.resize(in.count());
    for (Occupancy& occupancy : report.occupies) {
        occupancy = {{read_track(in), in.choice<Direction>()}, read_stretch(in)};
    }
    return report;
}

void write(WireWriter& out, const Orders& orders) {
    out.number(orders.serial);
    out.number(orders.in_force.size());
    for (const Order& order : orders.in_force) {
        out.number(order.number);
        out.number(slot(order.kind));
        write_limit(out, order.speed);
        out.text(order.train.value_or(""));
        out.text(order.reason);
        out.number(order.zone.size());
        for (const ZonePart& part : order.zone) {
            out.number(slot(part.track));
            write_stretch(out, part.offsets);
        }
    }
}

Order read_order(WireReader& in) {
    Order order;
    order.number = static_cast<std::uint32_t>(in.number(UINT32_MAX));
    order.kind = in.choice<OrderKind>();
    order.speed = read_limit(in);
    if (const std::string_view train = in.text(largest_message); !train.empty()) {
        order.train = train;
    }
    order.reason = in.text(largest_message);
    order.zone.resize(in.count());
    for (ZonePart& part : order.zone) {
        part = {read_track(in), read_stretch(in)};
    }
    return order;
}

Orders read_orders(WireReader& in) {
    Orders orders;
    orders.serial = static_cast<std::uint32_t>(in.number(UINT32_MAX));
    for (std::size_t left = in.count(); left > 0 && in.is_sound(); --left) {
        orders.in_force.push_back(read_order(in));
    }
    return orders;
}

}  // namespace

void write_body(WireWriter& out, const Body& body) {
    std::visit([&](const auto& content) { write(out, content); }, body);
}

Body read_body(WireReader& in, Kind kind) {
    if (kind == Kind::trackside_state) {
        return read_trackside_state(in);
    }
    if (kind == Kind::train_report) {
        return read_train_report(in);
    }
    return read_orders(in);
}

}  // namespace railward::telegram
