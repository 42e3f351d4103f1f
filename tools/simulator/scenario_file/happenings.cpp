#include "tools/simulator/scenario_file/happenings.hpp"

#include "common/base/error.hpp"
#include "common/json/misspelt.hpp"
#include "tools/dispatch/order_book.hpp"
#include "tools/dispatch/zone.hpp"
#include "tools/simulator/world/level_crossings.hpp"

namespace railward::simulator {
namespace {

template <class Index>
Index found_on_line(std::optional<Index> index, const json::Field& id, std::string_view kind) {
    if (!index) {
        id.refuse(fmt::format("is \"{}\", but the line has no such {}; `railward line show` lists them",
                              id.text(), kind));
    }
    return *index;
}

std::optional<Speed> optional_speed(const json::Field& event) {
    const auto given = event.find("speed_kmh");
    return given ? std::optional{from_kmh(static_cast<double>(given->integer(5, 160)))} : std::nullopt;
}

std::optional<std::string> optional_text(const json::Field& event, std::string_view key) {
    const auto given = event.find(key);
    return given ? std::optional{given->text()} : std::nullopt;
}

Happening::Connect read_connect(const json::Field& event, const Line& line) {
    event.allow_keys({"at_s", "unit", "connected"});
    const UnitIndex unit = found_on_line(line.find_unit(event["unit"].text()), event["unit"], "unit");
    if (line[unit].role == Role::train) {
        event["unit"].refuse("is a train; give it link_outages instead");
    }
    return {unit, event["connected"].flag()};
}

telegram::Order read_order(const json::Field& event, const Line& line, std::uint32_t number) {
    using telegram::OrderKind;
    event.allow_keys({"at_s", "order", "track", "from", "to", "speed_kmh", "train"});
    telegram::Order order{.number = number,
                          .kind = event["order"].choice<OrderKind>(),
                          .speed = optional_speed(event),
                          .train = optional_text(event, "train")};
    const dispatch::ZoneText zone{optional_text(event, "track"), optional_text(event, "from"),
                                  optional_text(event, "to")};
    try {
        order.zone = dispatch::find_zone(line, zone);
        dispatch::OrderBook{}.issue(line, order, "");  // refuses what a dispatcher could not issue
    } catch (const InputError& error) {
        event.refuse(fmt::format("is not a possible order: {}", error.what()));
    }
    return order;
}

Handles read_handles(const json::Field& handles) {
    handles.allow_keys({"throttle", "brake", "reverser", "acknowledge", "isolated"});
    const auto reverser = handles.find("reverser");
    return {handles.number_or("throttle", 0, 0, 1), handles.number_or("brake", 0, 0, 1),
            reverser ? reverser->choice<supervision::Reverser>() : supervision::Reverser::forward,
            handles.flag_or("acknowledge", false), handles.flag_or("isolated", false)};
}

Happening::Fail read_failure(const json::Field& event, const Line& line) {
    event.allow_keys({"at_s", "crossing", "fault"});
    const std::vector<std::string_view> faults = LevelCrossings::faults();
    const json::Field fault = event["fault"];
    if (std::ranges::find(faults, fault.text()) == faults.end()) {
        fault.refuse(fmt::format("is \"{:.80}\", but must be {}", fault.text(), one_of(faults)));
    }
    return {read_crossing(event["crossing"], line), fault.text()};
}

Happening::What read_what(const json::Field& event, const Line& line, std::uint32_t& orders_read) {
    json::refuse_misspelt(
        event, {"signal", "point", "crossing", "unit", "order", "lift", "handles", "epv_relay", "request"});
    if (const auto signal = event.find("signal")) {
        event.allow_keys({"at_s", "signal", "aspect", "speed_kmh"});
        return Happening::Show{read_signal(*signal, line),
                               {event["aspect"].choice<Aspect>(), optional_speed(event)}};
    }
    if (const auto point = event.find("point")) {
        event.allow_keys({"at_s", "point", "position"});
        return Happening::Lay{found_on_line(line.find_point(point->text()), *point, "point"),
                              event["position"].choice<PointPosition>()};
    }
    if (event.find("crossing")) {
        return read_failure(event, line);
    }
    if (event.find("unit")) {
        return read_connect(event, line);
    }
    if (event.find("order")) {
        return read_order(event, line, ++orders_read);
    }
    if (const auto lift = event.find("lift")) {
        event.allow_keys({"at_s", "lift"});
        return Happening::Lift{static_cast<std::uint32_t>(lift->integer(1, orders_read))};
    }
    if (const auto handles = event.find("handles")) {
        event.allow_keys({"at_s", "handles"});
        return read_handles(*handles);
    }
    if (const auto relay = event.find("epv_relay")) {
        event.allow_keys({"at_s", "epv_relay"});
        return relay->choice<RelayHealth>();
    }
    if (!event.find("request")) {
        event.refuse(
            "needs one of signal, point, crossing, unit, order, lift, handles, epv_relay or request");
    }
    event.allow_keys({"at_s", "request"});
    return event["request"].choice<supervision::Request>();
}

}  // namespace

SignalIndex read_signal(const json::Field& id, const Line& line) {
    return found_on_line(line.find_signal(id.text()), id, "signal");
}

CrossingIndex read_crossing(const json::Field& id, const Line& line) {
    return found_on_line(line.find_crossing(id.text()), id, "watched crossing");
}

Happening read_happening(const json::Field& event, const Line& line, std::uint32_t& orders_read) {
    const auto at = event.find("at_s");
    return {at ? Seconds{at->number(0, longest_scenario_s)} : Happening::at_the_start,
            read_what(event, line, orders_read)};
}

}  // namespace railward::simulator
