#include "tools/dispatch/order_book.hpp"

#include <algorithm>
#include <cmath>

#include "common/base/error.hpp"
#include "common/line/geodesy.hpp"
#include "common/telegram/body_format.hpp"

namespace railward::dispatch {
namespace {

using json::Field;
using json::Value;
using telegram::Order;
using telegram::OrderKind;

constexpr int book_version = 1;
constexpr Metres same_length = 1_m;
constexpr double longest_track_m = 1e7;
/// What a telegram holds besides its body, at most.
constexpr std::size_t telegram_overhead = 200;

/// What is wrong with this choice of zone, speed and train for the order's kind; empty if nothing is.
std::string_view fault_of(const Order& order, bool has_zone) {
    switch (order.kind) {
        case OrderKind::speed_limit:
            return has_zone && order.speed && !order.train ? "" : "takes a zone and a speed, and no train";
        case OrderKind::work_zone:
            return has_zone && !order.train ? "" : "takes a zone and perhaps a speed, and no train";
        case OrderKind::train_removed:
            return order.train && !has_zone && !order.speed ? "" : "takes a train, and no zone or speed";
        case OrderKind::remote_stop:
            break;
    }
    return order.speed || (order.train && has_zone) ? "takes either a train or a zone, and no speed" : "";
}

void check(const Line& line, const Order& order) {
    if (const std::string_view fault = fault_of(order, !order.zone.empty()); !fault.empty()) {
        refuse("a {} order {}", name_of(order.kind), fault);
    }
    if (order.train) {
        const std::optional<UnitIndex> train = line.find_unit(*order.train);
        if (!train || line[*train].role != Role::train) {
            refuse("the line has no train \"{:.80}\"; give an id from the line's units table", *order.train);
        }
    }
    if (order.reason.size() > OrderBook::longest_reason ||
        std::ranges::any_of(order.reason, [](unsigned char letter) { return letter < ' '; })) {
        refuse("the reason must be one line of up to {} bytes; shorten it", OrderBook::longest_reason);
    }
}

std::size_t size_on_air(telegram::Orders orders) {
    telegram::WireWriter out;
    write_body(out, std::move(orders));
    return out.bytes().size();
}

BookedPart read_part(const Field& field) {
    field.allow_keys({"track", "track_length_m", "from_m", "to_m"});
    const double length = field["track_length_m"].number(0, longest_track_m);
    const double from = field["from_m"].number(0, length);
    return {
        field["track"].text(), Metres{length}, {Metres{from}, Metres{field["to_m"].number(from, length)}}};
}

Entry read_entry(const Field& field, std::uint32_t last_number) {
    field.allow_keys({"number", "kind", "speed_kmh", "train", "zone", "reason", "issued"});
    Entry entry{{.number = static_cast<std::uint32_t>(field["number"].integer(1, last_number)),
                 .kind = field["kind"].choice<OrderKind>(),
                 .reason = field["reason"].text()},
                {},
                field["issued"].text()};
    if (const std::optional<Field> speed = field.find("speed_kmh")) {
        entry.order.speed = from_kmh(static_cast<double>(speed->integer(1, 500)));
    }
    if (const std::optional<Field> train = field.find("train")) {
        entry.order.train = train->text();
    }
    for (const Field& part : field["zone"].items()) {
        entry.zone.push_back(read_part(part));
    }
    if (const std::string_view fault = fault_of(entry.order, !entry.zone.empty()); !fault.empty()) {
        field.refuse(fmt::format("is a {} order, which {}", name_of(entry.order.kind), fault));
    }
    return entry;
}

}  // namespace

OrderBook::OrderBook(const Field& root) {
    root.format_version(book_version);
    root.allow_keys({"version", "serial", "last_number", "orders"});
    serial_ = static_cast<std::uint32_t>(root["serial"].integer(0, INT32_MAX));
    last_number_ = static_cast<std::uint32_t>(root["last_number"].integer(0, serial_));
    for (const Field& order : root["orders"].items()) {
        entries_.push_back(read_entry(order, last_number_));
    }
}

Value OrderBook::to_json() const {
    Value orders = Value::list();
    for (const Entry& entry : entries_) {
        orders.add(dispatch::to_json(entry));
    }
    return Value::object()
        .set("version", book_version)
        .set("serial", serial_)
        .set("last_number", last_number_)
        .set("orders", std::move(orders));
}

const Entry& OrderBook::issue(const Line& line, Order order, std::string time) {
    check(line, order);
    order.number = last_number_ + 1;

    telegram::Orders with_it = in_force(line);
    with_it.in_force.push_back(order);
    const std::size_t room =
        order.kind == OrderKind::remote_stop ? telegram::largest_message - telegram_overhead : largest_list;
    if (const std::size_t size = size_on_air(std::move(with_it)); size > room) {
        refuse("with this order the list would take {} bytes, and the limit is {}; lift another first", size,
               room);
    }

    std::vector<BookedPart> zone;
    for (const telegram::ZonePart& part : std::exchange(order.zone, {})) {
        zone.push_back({line[part.track].id, line.length(part.track), part.offsets});
    }
    ++serial_;
    ++last_number_;
    return entries_.emplace_back(Entry{std::move(order), std::move(zone), std::move(time)});
}

Entry OrderBook::lift(std::uint64_t number) {
    const auto found =
        std::ranges::find_if(entries_, [&](const Entry& entry) { return entry.order.number == number; });
    if (found == entries_.end()) {
        refuse("order {} is not in force; `railward restrict list` shows those that are", number);
    }
    Entry lifted = std::move(*found);
    entries_.erase(found);
    ++serial_;
    return lifted;
}

telegram::Orders OrderBook::in_force(const Line& line) const {
    telegram::Orders orders{serial_, {}};
    for (const Entry& entry : entries_) {
        Order& order = orders.in_force.emplace_back(entry.order);
        for (const BookedPart& part : entry.zone) {
            const std::optional<TrackIndex> track = line.find_track(part.track);
            if (!track || magnitude(line.length(*track) - part.track_length) > same_length) {
                refuse("order {}: track {} has changed in the line file; lift the order and issue it anew",
                       order.number, part.track);
            }
            order.zone.push_back({*track, part.offsets});
        }
    }
    return orders;
}

void OrderBook::check_same_places(const Line& present, const Line& next) const {
    constexpr Metres same_place = 5_m;
    in_force(next);
    for (const Order& order : in_force(present).in_force) {
        for (const telegram::ZonePart& part : order.zone) {
            const std::string& id = present[part.track].id;
            const GeoPoint start = next.where({next.find_track(id).value(), 0_m});
            if (distance_between(present.where({part.track, 0_m}), start) > same_place) {
                refuse(
                    "order {}: track {} begins elsewhere in revision {}; lift the order, and issue it anew "
                    "afterwards",
                    order.number, id, next.data().revision);
            }
        }
    }
}

Value to_json(const Entry& entry) {
    constexpr int millimetres = 3;
    Value zone = Value::list();
    for (const BookedPart& part : entry.zone) {
        zone.add(Value::object()
                     .set("track", part.track)
                     .set("track_length_m", json::rounded(part.track_length.si(), millimetres))
                     .set("from_m", json::rounded(std::max(0_m, part.offsets.low).si(), millimetres))
                     .set("to_m",
                          json::rounded(std::min(part.offsets.high, part.track_length).si(), millimetres)));
    }
    const Order& order = entry.order;
    return Value::object()
        .set("number", order.number)
        .set("kind", name_of(order.kind))
        .set("speed_kmh", order.speed ? Value{std::lround(to_kmh(*order.speed))} : Value{})
        .set("train", order.train)
        .set("zone", std::move(zone))
        .set("reason", order.reason)
        .set("issued", entry.issued);
}

}  // namespace railward::dispatch
