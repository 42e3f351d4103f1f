#include "gateway/stations/routes.hpp"

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/text/decoded_text.hpp"
#include "gateway/stations/filing.hpp"
#include "gateway/stations/history.hpp"
#include "gateway/stations/loggers.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> stations_openapi();
}

namespace railward::stations {
namespace {

using depot::Call;
using depot::Response;
using json::Value;

constexpr std::int64_t minute_ms = 60'000;
constexpr std::int64_t day_ms = 86'400'000;
constexpr std::int64_t most_steps = 10'000;
// The archive has one writer, and units' uploads wait while it stores a delivery.
constexpr std::size_t largest_delivery = 8 * mebibyte;

StoredStation station_of(Call& call) {
    std::optional<StoredStation> station = find_station(call.archive(), call.path("station"));
    if (!station) {
        throw depot::Refusal{depot::Status::not_found,
                             fmt::format("there is no station {:.100}", call.path("station"))};
    }
    return *station;
}

std::vector<StoredRelay> chosen_relays(Call& call, const StoredStation& station,
                                       const std::optional<std::string>& name) {
    std::vector<StoredRelay> relays = relays_of(call.archive(), station, name);
    if (name && relays.empty()) {
        throw depot::Refusal{depot::Status::not_found,
                             fmt::format("{} has no events of a relay {:.100}", station.name, *name)};
    }
    return relays;
}

std::optional<std::int64_t> time_of(const Call& call, std::string_view name) {
    const std::optional<std::int64_t> at_ms = call.time_ms(name);
    if (at_ms && (*at_ms < -records::largest_time_ms || *at_ms > records::largest_time_ms)) {
        refuse("the parameter {} is thousands of years away; give milliseconds since 1970", name);
    }
    return at_ms;
}

/// Without `to` it ends now, or just after the last event if the unit's clock is a little ahead.
Period period_of(const Call& call, const StoredStation& station, std::int64_t usual_ms) {
    const std::int64_t now_ms = wall_clock_ms();
    const std::int64_t last_ms = station.last_event_ms.value_or(0);
    const std::int64_t to_ms =
        time_of(call, "to")
            .value_or(1 + (last_ms > now_ms + 5 * minute_ms ? now_ms : std::max(now_ms, last_ms)));
    const std::int64_t span_ms = call.integer("span_ms", 1, 100'000 * day_ms).value_or(usual_ms);
    const Period period{time_of(call, "from").value_or(to_ms - span_ms), to_ms};
    if (period.from_ms >= period.to_ms) {
        refuse("the period ends before it begins; make `to` later than `from`");
    }
    return period;
}

Response show_station(Call& call) {
    return description_at(call.archive(), station_of(call), call.time_ms("at").value_or(INT64_MAX));
}

Response show_events(Call& call) {
    const StoredStation station = station_of(call);
    const Period period = period_of(call, station, 60 * minute_ms);
    return Value::object()
        .set("from_ms", period.from_ms)
        .set("to_ms", period.to_ms)
        .set("last_event_ms", station.last_event_ms)
        .set("edition", edition_at(call.archive(), station, period.to_ms))
        .set("traces", traces(call.archive(), chosen_relays(call, station, call.text("relay")), period));
}

Response show_alarms(Call& call) {
    const StoredStation station = station_of(call);
    return {"application/json",
            fmt::format(R"({{"alarms":{}}})",
                        alarms_during(call.archive(), station, period_of(call, station, 60 * minute_ms)))};
}

Response show_pick_ups(Call& call) {
    const StoredStation station = station_of(call);
    const Period period = period_of(call, station, 84 * day_ms);
    const std::int64_t step_ms = call.integer("step_ms", 1, 366 * day_ms).value_or(day_ms);
    if ((period.to_ms - period.from_ms) / step_ms > most_steps) {
        refuse("this period has more than {} steps; raise step_ms", most_steps);
    }
    const StoredRelay relay = chosen_relays(call, station, call.path("relay")).front();
    return Value::object().set("steps", pick_ups(call.archive(), relay, period, step_ms));
}

Logger logger_of(const Call& call) {
    std::string offset = call.text("utc_offset").value_or("");
    // In a query, a plus that was not escaped arrives as a space.
    if (offset.starts_with(' ')) {
        offset.front() = '+';
    }
    return {call.path("station"), offset, wall_clock_ms()};
}

Value take(const Call& call, const records::RelayEvents& batch, const std::string& action) {
    std::size_t stored = 0;
    call.commit([&](store::Database& database) {
        stored = store_events(database, batch, Delivery::may_repeat);
        return depot::Change{action, "station " + batch.station,
                             fmt::format("{} events, of which {} were new", batch.events.size(), stored)};
    });
    return Value::object()
        .set("station", batch.station)
        .set("stored", stored)
        .set("repeats", batch.events.size() - stored);
}

Response take_list(Call& call) {
    return take(call, read_event_list(call.json(), logger_of(call)), "relays.deliver");
}

Response take_table(Call& call) {
    const DecodedText table = decode_with_doubt(call.body(), "the file");
    std::vector<std::string> doubts;
    if (!table.doubt.empty()) {
        doubts.push_back(table.doubt);
    }
    Value answer =
        take(call, read_event_table(table.text, "the file", logger_of(call), doubts), "relays.import");
    if (!doubts.empty()) {
        Value warnings = Value::list();
        for (const std::string& doubt : doubts) {
            warnings.add(doubt);
        }
        answer.set("warnings", std::move(warnings));
    }
    return answer;
}

}  // namespace

void add_station_routes(depot::Routes& routes) {
    using depot::Role;
    routes.describe(embedded::stations_openapi());
    routes.get("/api/stations", Role::viewer, [](Call& call) -> Response {
        return Value::object().set("stations", station_list(call.archive()));
    });
    routes.get("/api/stations/{station}", Role::viewer, show_station);
    routes.get("/api/stations/{station}/events", Role::viewer, show_events);
    routes.get("/api/stations/{station}/alarms", Role::viewer, show_alarms);
    routes.get("/api/stations/{station}/relays/{relay}/pick-ups", Role::viewer, show_pick_ups);
    routes.post("/api/stations/{station}/events", Role::machine, take_list, largest_delivery);
    routes.post("/api/stations/{station}/import", Role::machine, take_table, largest_delivery);
}

}  // namespace railward::stations
