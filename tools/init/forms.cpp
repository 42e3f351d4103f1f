#include "tools/init/forms.hpp"

#include <fmt/core.h>

#include <span>

#include "common/table/cell_text.hpp"
#include "locomotive/wiring/map.hpp"

namespace railward::init {
namespace {

using json::Value;

constexpr const char* usual_table = "three_aspect";
constexpr auto usual_lamps = names("red", "yellow", "green");

/// An object whose members are all to be filled in.
Value blanks(std::initializer_list<std::string_view> keys) {
    Value object = Value::object();
    for (const std::string_view key : keys) {
        object.set(key, {});
    }
    return object;
}

Value versioned() {
    return Value::object().set("version", 1);
}

/// Where a program keeps something that it writes.
std::string kept(const Plan& plan, std::string_view program, std::string_view name) {
    return plan.installed ? fmt::format("/var/lib/railward/{}/{}", program, name) : std::string{name};
}

Value with_credentials(Value link) {
    return std::move(link)
        .set("authority", file::authority)
        .set("certificate", file::certificate)
        .set("key", file::link_key);
}

Value with_link(Value settings, const Plan& plan) {
    return std::move(settings)
        .set("line", file::line)
        .set("key", file::signing_key)
        .set("gateway",
             with_credentials(Value::object().set("host", plan.hosts.front()).set("port", plan.port)));
}

Value io_module() {
    return blanks({"host"}).set("port", 502).set("unit_id", 1);
}

/// Each lamp alone is an aspect, so that losing a lamp never shows a freer one.
Value aspect_table(std::span<const std::string_view> lamps, std::span<const std::string_view> meanings) {
    Value named = Value::list();
    Value aspects = Value::list();
    for (std::size_t i = 0; i < lamps.size(); ++i) {
        named.add(lamps[i]);
        aspects.add(Value::object().set("aspect", meanings[i]).set("steady", Value::list().add(lamps[i])));
    }
    return Value::object().set("lamps", std::move(named)).set("aspects", std::move(aspects));
}

std::string whereabouts(const Line& line, Place place) {
    return fmt::format("on track {} at {:.0f} m", line[place.track].id, place.offset.si());
}

}  // namespace

std::string file::crossing(std::size_t number) {
    return fmt::format("crossing-{}.json", number + 1);
}

Value gateway_settings(const Plan& plan) {
    const bool is_ipv6 = plan.hosts.front().find(':') != std::string::npos;
    const char* const everywhere = is_ipv6 ? "::" : "0.0.0.0";
    const std::string own = plan.hosts.front() == "localhost" ? "127.0.0.1" : plan.hosts.front();
    const std::string address = plan.is_for_one_computer() ? own : everywhere;
    return versioned()
        .set("listen", with_credentials(Value::object().set("address", address).set("port", plan.port)))
        .set("archive", kept(plan, "gateway", "archive.sqlite"))
        .set("lines", Value::list().add(file::line))
        .set("releases", kept(plan, "gateway", "releases"))
        .set("depot", Value::object()
                          .set("address", address)
                          .set("port", 8443)
                          .set("users", kept(plan, "gateway", "users.sqlite")));
}

Value locomotive_settings(const Plan& plan, const Unit& unit) {
    return with_link(versioned().set("unit", unit.id), plan)
        .set("train", file::train)
        .set("gnss", blanks({"device"}).set("baud", 9600))
        .set("io", io_module())
        .set("wiring", to_json(wiring::Map{}))
        .set("cab_page", Value::object().set("port", 8080))
        .set("installation",
             blanks({"locomotive_length_m", "antenna_from_cab_a_m"})
                 .set("wheel", blanks({"diameter_m", "pulses_per_turn"}).set("timing_error_s", 0.005)))
        .set("trip_folder", kept(plan, "locomotive", "trips"));
}

Value dispatcher_settings(const Plan& plan, const Unit& unit) {
    return with_link(versioned().set("id", unit.id), plan).set("book", "orders.json");
}

Value trackside_settings(const Plan& plan, const Unit& unit, const Charge& charge) {
    Value watches = Value::list();
    for (std::size_t i = 0; i < charge.crossings.size(); ++i) {
        watches.add(Value::object().set("kind", "crossing").set("file", file::crossing(i)));
    }
    Value tables = Value::object()
                       .set("two_aspect", aspect_table(names("red", "green"), names("stop", "clear")))
                       .set(usual_table, aspect_table(usual_lamps, names("stop", "caution", "clear")));
    Value settings = with_link(versioned(), plan)
                         .set("io", io_module())
                         .set("io_table", file::io_table)
                         .set("records", Value::object().set("folder", kept(plan, "trackside", "records")));
    if (!charge.crossings.empty()) {
        settings.set("watches", std::move(watches));
    }
    return std::move(settings).set("unit",
                                   Value::object().set("id", unit.id).set("tables", std::move(tables)));
}

Value train_form() {
    return blanks({"name", "length_m", "max_speed_kmh", "epv_delay_s", "brakes"});
}

Value crossing_form(const WatchedCrossing& crossing) {
    Value sections = Value::object();
    Value tracks = Value::list();
    for (std::size_t i = 0; i < crossing.tracks.size(); ++i) {
        const auto section = [&](std::string_view part) {
            const std::string name = fmt::format("{} {}", part, i + 1);
            sections.set(name, blanks({"clear"}));
            return Value{name};
        };
        const auto approach = [&](std::string_view side, Metres length) {
            return length > 0_m ? Value::list().add(section(side)) : Value::list();
        };
        tracks.add(Value::object()
                       .set("name", std::to_string(i + 1))
                       .set("road", section("Road"))
                       .set("a", approach("A", crossing.tracks[i].approach_forward))
                       .set("b", approach("B", crossing.tracks[i].approach_backward)));
    }
    const auto road_signal = [] { return blanks({"red_1", "red_2", "white"}); };
    return versioned()
        .set("crossing", crossing.id)
        .set("barriers", {})
        .set("sections", std::move(sections))
        .set("tracks", std::move(tracks))
        .set("contacts", blanks({"alarm", "down", "up"}))
        .set("road_signals", Value::list().add(road_signal()).add(road_signal()));
}

std::string io_table_form(const Line& line, const Charge& charge) {
    std::string text{table::utf8_mark};
    text += table::csv_row({"kind", "id", "table", "contact", "input", "back_input", "inverted", "note"});
    for (const SignalIndex index : charge.signals) {
        const Signal& signal = line[index];
        const std::string note = fmt::format("signal {} {}", signal.name.empty() ? signal.id : signal.name,
                                             whereabouts(line, signal.place));
        for (const std::string_view lamp : usual_lamps) {
            text += table::csv_row({"signal", signal.id, usual_table, lamp, "", "", "", note});
        }
    }
    for (const PointIndex index : charge.points) {
        const Point& point = line[index];
        for (const auto& [side, leg] : {std::pair{"left", point.left}, std::pair{"right", point.right}}) {
            const std::string note =
                fmt::format("leads from track {} to track {}", line[point.toe.track].id, line[leg.track].id);
            text += table::csv_row({"point", point.id, "", side, "", "", "", note});
        }
    }
    return text;
}

}  // namespace railward::init
