#include "gateway/trips/api/routes.hpp"

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/text/text_file.hpp"
#include "common/trip/file.hpp"
#include "gateway/depot/api/geometry.hpp"
#include "gateway/trips/api/answers.hpp"
#include "gateway/trips/driver_ids.hpp"
#include "gateway/trips/exports.hpp"
#include "gateway/trips/filing.hpp"
#include "gateway/trips/report.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> trips_openapi();
}

namespace railward::trips {
namespace {

namespace fs = std::filesystem;
using depot::Call;
using depot::Refusal;
using depot::Response;
using depot::Status;
using json::Value;

/// A day's running.
constexpr std::size_t largest_upload = 128 * mebibyte;
constexpr std::size_t longest_note = 8000;
constexpr std::size_t most_signals = 100;
constexpr const char* report_style_path = "/api/trip-report.css";

/// SQLite reads and writes only files, so a trip file that comes or goes lies here meanwhile.
class Scratch {
public:
    Scratch() : folder_((fs::temp_directory_path() / "railward-trip-XXXXXX").string()) {
        if (mkdtemp(folder_.data()) == nullptr) {
            throw std::runtime_error{fmt::format("cannot make {}: {}", folder_, std::strerror(errno))};
        }
    }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() {
        std::error_code ignored;
        fs::remove_all(folder_, ignored);
    }

    fs::path file() const { return fs::path{folder_} / "trip.sqlite"; }

private:
    std::string folder_;
};

Entry entry_for(Call& call) {
    std::optional<Entry> entry = find_trip(call.archive(), TripId{call.path_integer("id")});
    if (!entry) {
        throw Refusal{Status::not_found,
                      fmt::format("there is no trip {}; choose one from the list", call.path("id"))};
    }
    return std::move(*entry);
}

/// The only way from a call to a trip's contents, so that no answer can forget to hide the drivers.
Dossier dossier_for(Call& call) {
    Dossier dossier = open_dossier(call.archive(), entry_for(call));
    if (call.hides_drivers()) {
        // A note may also name the driver of another trip, and a reviewer may be one.
        const bool may_name_one = !dossier.notes.empty() || dossier.entry.review;
        dossier.entry.drivers = may_name_one ? list_drivers(call.archive()) : std::vector<std::string>{};
        hide_drivers(dossier);
    }
    return dossier;
}

void require_drivers(const Call& call, std::string_view why) {
    if (call.hides_drivers()) {
        throw Refusal{Status::forbidden,
                      fmt::format("drivers are hidden from viewers, and {}; ask a reviewer", why)};
    }
}

const Line* known_line(const Call& call, const Entry& entry) {
    for (const auto& [fingerprint, line] : call.lines()) {
        if (depot::line_id(fingerprint) == entry.line_fingerprint) {
            return &line;
        }
    }
    return nullptr;
}

std::string subject_of(TripId id) {
    return fmt::format("trip {}", number_of(id));
}

std::string file_name(const Entry& entry, std::string_view extension) {
    return fmt::format("trip-{}-{}.{}", number_of(entry.id), entry.unit, extension);
}

Response list(Call& call) {
    const Filter filter{call.text("unit"),
                        call.text("driver"),
                        call.time_ms("from"),
                        call.time_ms("to"),
                        call.choice<FindingKind>("finding"),
                        call.flag("has_findings"),
                        call.flag("reviewed")};
    if (filter.driver) {
        require_drivers(call, "this filter would give them away");
    }
    Listing listing = list_trips(call.archive(), filter, call.integer("offset", 0, INT32_MAX).value_or(0),
                                 call.integer("limit", 1, 500).value_or(50));
    if (call.hides_drivers()) {
        const DriverIds drivers{list_drivers(call.archive())};
        for (Entry& entry : listing.entries) {
            if (entry.review) {
                drivers.strike_out(entry.review->by);
            }
        }
    }
    const std::int64_t now_ms = wall_clock_ms();
    return Value::object()
        .set("total", listing.total)
        .set("trips", list_of(listing.entries, [&](const Entry& entry) {
                 return to_json(entry, call.hides_drivers(), now_ms);
             }));
}

Response filters(Call& call) {
    return Value::object()
        .set("units", list_of(list_units(call.archive())))
        .set("drivers", call.hides_drivers() ? Value{} : list_of(list_drivers(call.archive())));
}

Response whole_trip(Call& call) {
    const Dossier dossier = dossier_for(call);
    Value copies = Value::list();
    store::Statement row = call.archive().query(
        "SELECT other.id FROM trips JOIN trips AS other USING (unit, epoch, started_ms) WHERE trips.id = ?1 "
        "AND other.id <> ?1",
        {number_of(dossier.entry.id)});
    while (row.next()) {
        copies.add(row.integer(0));
    }
    return to_json(dossier, wall_clock_ms()).set("other_copies", std::move(copies));
}

Response line_of_trip(Call& call) {
    const Entry entry = entry_for(call);
    if (const Line* line = known_line(call, entry)) {
        return Value::object().set("line", depot::geometry_of(*line));
    }
    const std::optional<Line> line = recorded_line(call.archive(), entry.id);
    return Value::object().set("line", line ? depot::geometry_of(*line) : Value{});
}

Response exported(Call& call) {
    const ExportFormat format = call.choice<ExportFormat>("format").value_or(ExportFormat::csv);
    const Dossier dossier = dossier_for(call);
    // Without the mark, a spreadsheet that opens the download takes it for a legacy code page.
    const std::string mark = format == ExportFormat::csv ? "\uFEFF" : "";
    return depot::download(file_name(dossier.entry, name_of(format)), std::string{media_type(format)},
                           mark + export_trip(dossier, format));
}

Response report(Call& call) {
    const Dossier dossier = dossier_for(call);
    const std::optional<Line> recorded = recorded_line(dossier.log.packed_line);
    return {
        std::string{media_type(ExportFormat::html)},
        incident_report(dossier, recorded ? &*recorded : known_line(call, dossier.entry), report_style_path)};
}

Response trip_file(Call& call) {
    require_drivers(call, "the signed file names them");
    const Entry entry = entry_for(call);
    const Scratch scratch;
    trip::write_trip_file(scratch.file(), stored_blocks(call.archive(), entry.id));
    return depot::download(file_name(entry, "sqlite"), "application/vnd.sqlite3",
                           read_file(scratch.file(), largest_trip_file));
}

Delivery delivery_in(const std::string& body) {
    const Scratch scratch;
    write_file(scratch.file(), body);
    try {
        return read_delivery(scratch.file());
    } catch (const InputError& error) {
        // The sender knows nothing of the gateway's paths.
        const std::string_view why = error.what();
        const std::size_t named = why.find(": ");
        const std::string_view problem = why.substr(named == std::string_view::npos ? 0 : named + 2);
        refuse("the file cannot be imported ({}); choose a trip log from a locomotive",
               problem.substr(0, problem.find("; ")));
    }
}

Response import_file(Call& call) {
    const Delivery delivery = delivery_in(call.body());
    const TrainKeys keys = train_keys(call.lines());
    Receipt receipt;
    call.commit([&](store::Database& database) {
        receipt = import_trip(database, delivery, keys, wall_clock_ms());
        return depot::Change{"trip.import", subject_of(receipt.trip), describe(receipt)};
    });
    return {Value::object()
                .set("trip", number_of(receipt.trip))
                .set("arrival", name_of(receipt.arrival))
                .set("fault", receipt.fault.empty() ? Value{} : Value{receipt.fault})
                .set("sentence", describe(receipt)),
            receipt.arrival == Arrival::already_stored ? Status::ok : Status::created};
}

Response add_note(Call& call) {
    const Entry entry = entry_for(call);
    const json::Field body = call.json();
    body.allow_keys({"text", "at_ms"});
    Note note{wall_clock_ms(), call.user().name, std::nullopt, std::string{trimmed(body["text"].text())}};
    if (note.text.empty() || note.text.size() > longest_note) {
        body["text"].refuse(fmt::format("must hold from 1 to {} bytes; divide a longer note", longest_note));
    }
    if (const auto at = body.find("at_ms")) {
        note.at_ms = at->integer(0, entry.summary.duration_ms);
    }
    call.commit([&](store::Database& database) {
        database.run("INSERT INTO trip_notes (trip, written_ms, author, at_ms, text) VALUES (?, ?, ?, ?, ?)",
                     {number_of(entry.id), note.written_ms, note.author, note.at_ms, note.text});
        return depot::Change{"trip.note", subject_of(entry.id), note.text};
    });
    return {to_json(note), Status::created};
}

Response set_review(Call& call) {
    const TripId id = entry_for(call).id;
    const json::Field body = call.json();
    body.allow_keys({"reviewed", "findings_seen"});
    const std::optional<Review> review =
        body["reviewed"].flag() ? std::optional{Review{wall_clock_ms(), call.user().name}} : std::nullopt;
    const std::optional<json::Field> seen = body.find("findings_seen");
    call.commit([&](store::Database& database) {
        if (review && seen &&
            seen->integer(0, INT32_MAX) != std::ssize(find_trip(database, id).value().findings)) {
            throw Refusal{Status::conflict,
                          "the trip has new findings; load it again and look at them first"};
        }
        database.run("UPDATE trips SET reviewed_ms = ?, reviewed_by = ? WHERE id = ?",
                     {review ? store::Parameter{review->at_ms} : std::nullopt,
                      review ? store::Parameter{review->by} : std::nullopt, number_of(id)});
        return depot::Change{review ? "trip.review" : "trip.reopen", subject_of(id)};
    });
    return Value::object().set("review", to_json(review));
}

Response fleet(Call& call) {
    const std::int64_t from_ms = call.time_ms("from").value_or(0);
    const std::int64_t to_ms = call.time_ms("to").value_or(INT64_MAX);
    std::vector<WarnedSignal> signals = warned_signals(call.archive(), call.lines(), from_ms, to_ms);
    signals.resize(std::min(signals.size(), most_signals));
    const auto convert = [](const auto& item) { return to_json(item); };
    return Value::object()
        .set("trips", list_trips(call.archive(), {.from_ms = from_ms, .to_ms = to_ms}, 0, 0).total)
        .set("signals", list_of(signals, convert))
        .set("places", list_of(poor_places(call.archive(), from_ms, to_ms), convert));
}

}  // namespace

void add_trip_routes(depot::Routes& routes) {
    constexpr depot::Role viewer = depot::Role::viewer;
    constexpr depot::Role reviewer = depot::Role::reviewer;
    routes.describe(embedded::trips_openapi());
    routes.get("/api/trips", viewer, list);
    routes.post("/api/trips", reviewer, import_file, largest_upload);
    routes.get("/api/trip-filters", viewer, filters);
    routes.get("/api/trips/{id}", viewer, whole_trip);
    routes.get("/api/trips/{id}/line", viewer, line_of_trip);
    routes.get("/api/trips/{id}/export", viewer, exported);
    routes.get("/api/trips/{id}/report", viewer, report);
    routes.get(report_style_path, viewer, [](Call& /*call*/) {
        return Response{"text/css; charset=utf-8", std::string{report_style()}};
    });
    routes.get("/api/trips/{id}/file", viewer, trip_file);
    routes.post("/api/trips/{id}/notes", reviewer, add_note);
    routes.post("/api/trips/{id}/review", reviewer, set_review);
    routes.get("/api/fleet", viewer, fleet);
}

}  // namespace railward::trips
