#include "gateway/trips/exports.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>

#include "common/json/value.hpp"
#include "gateway/trips/markup.hpp"
#include "gateway/trips/report.hpp"

namespace railward::trips {
namespace {

using json::Value;

class CsvRows {
public:
    template <class... Cells>
    void add(const Cells&... cells) {
        ((put(cells), text_ += ','), ...);
    }
    void end_row() { text_.replace(text_.size() - 1, 1, "\r\n"); }
    std::string take() { return std::move(text_); }

private:
    void put(bool flag) { text_ += flag ? '1' : '0'; }
    void put(double number) {
        if (std::isfinite(number)) {
            fmt::format_to(std::back_inserter(text_), "{}", number);
        }
    }
    template <class T>
    void put(const std::optional<T>& maybe) {
        if (maybe) {
            put(*maybe);
        }
    }
    void put(const char* text) { put(std::string_view{text}); }

    // A spreadsheet runs a cell that begins like a formula, even in quotes. Where the list separator is the
    // semicolon, it also begins a cell after each of those, and a row after each line end.
    void put(std::string_view text) {
        const bool needs_quotes = text.find_first_of(",\";") != std::string_view::npos;
        text_ += needs_quotes ? "\"" : "";
        bool begins_cell = true;
        for (const char given : text) {
            const char letter = static_cast<unsigned char>(given) < ' ' ? ' ' : given;
            if (begins_cell && std::string_view{"=+-@"}.find(letter) != std::string_view::npos) {
                text_ += '\'';
            }
            text_.append(letter == '"' ? 2 : 1, letter);
            begins_cell = letter == ';' || (begins_cell && (letter == ' ' || letter == '"'));
        }
        text_ += needs_quotes ? "\"" : "";
    }

    std::string text_;
};

/// What is to be said in the rows of some samples.
class Remarks {
public:
    void add(std::size_t sample, const std::string& text) {
        std::string& all = texts_[sample];
        all += all.empty() ? text : " | " + text;
    }
    std::string_view operator[](std::size_t sample) const {
        const auto found = texts_.find(sample);
        return found == texts_.end() ? std::string_view{} : found->second;
    }

private:
    std::map<std::size_t, std::string> texts_;
};

double seconds(std::int64_t milliseconds) {
    return static_cast<double>(milliseconds) / 1000;
}

std::string to_csv(const Dossier& dossier) {
    const trip::Contents& log = dossier.log;
    Remarks events;
    Remarks findings;
    Remarks notes;
    std::map<std::size_t, std::string_view> drivers{{0, log.header->driver}};
    for (const trip::Event& event : log.events) {
        events.add(event.sample, dossier.sentence_of(event));
        if (event.kind == "driver") {
            drivers[event.sample] = event.state;
        }
    }
    for (const Finding& finding : dossier.entry.findings) {
        findings.add(dossier.sample_at(finding.at_ms), std::string{name_of(finding.kind)});
    }
    for (const Note& note : dossier.notes) {
        notes.add(dossier.sample_at(note.at_ms.value_or(0)), fmt::format("{}: {}", note.author, note.text));
    }

    CsvRows rows;
    rows.add("time", "t_s", "locomotive", "driver", "distance_m", "speed_kmh", "speed_low_kmh",
             "speed_high_kmh", "permitted_kmh", "mode", "shadow", "alert", "hold_epv", "epv_held",
             "cut_traction", "service_brake", "brake_demand", "signal", "aspect", "signal_distance_m",
             "position", "track", "direction", "offset_m", "behind_m", "ahead_m", "lat", "lon", "odometer_m",
             "gnss", "wheel", "link_up", "events", "findings", "notes");
    rows.end_row();
    for (std::size_t at = 0; at < log.samples.size(); ++at) {
        const trip::Sample& s = log.samples[at];
        rows.add(dossier.time_of(s.at_ms), seconds(s.at_ms), dossier.entry.unit,
                 std::prev(drivers.upper_bound(at))->second, json::rounded(dossier.distances_m[at], 2),
                 s.speed_kmh, s.speed_low_kmh, s.speed_high_kmh, s.permitted_kmh, s.mode, s.shadow, s.alert,
                 s.hold_epv, s.epv_held, s.cut_traction, s.service_brake, s.brake_demand, s.signal, s.aspect,
                 s.signal_distance_m, s.position, s.track, s.direction, s.offset_m, s.behind_m, s.ahead_m,
                 s.lat, s.lon, s.odometer_m, s.gnss, s.wheel, s.link_up, events[at], findings[at], notes[at]);
        rows.end_row();
    }
    return rows.take();
}

bool is_placed(const trip::Sample& sample) {
    return sample.lat && sample.lon && std::isfinite(*sample.lat) && std::isfinite(*sample.lon);
}

/// The runs of samples whose place is known, so that no line is drawn where it was not.
std::vector<std::span<const trip::Sample>> placed_runs(std::span<const trip::Sample> samples) {
    std::vector<std::span<const trip::Sample>> runs;
    for (auto first = samples.begin();
         (first = std::find_if(first, samples.end(), is_placed)) != samples.end();) {
        const auto end = std::find_if_not(first, samples.end(), is_placed);
        runs.emplace_back(first, end);
        first = end;
    }
    return runs;
}

/// A finding or a note, at the place of its moment.
struct Waypoint {
    const trip::Sample* then;
    std::int64_t at_ms;
    std::string_view kind;
    std::string title;
    std::string_view text;
};

std::vector<Waypoint> waypoints_of(const Dossier& dossier) {
    std::vector<Waypoint> all;
    if (dossier.log.samples.empty()) {
        return all;
    }
    const auto add = [&](std::int64_t at_ms, std::string_view kind, std::string title,
                         std::string_view text) {
        all.push_back({&dossier.log.samples[dossier.sample_at(at_ms)], at_ms, kind, std::move(title), text});
    };
    for (const Finding& finding : dossier.entry.findings) {
        add(finding.at_ms, name_of(finding.kind), std::string{title_of(finding.kind)}, finding.sentence);
    }
    for (const Note& note : dossier.notes) {
        add(note.at_ms.value_or(0), "note", "Note by " + note.author, note.text);
    }
    return all;
}

std::string to_gpx(const Dossier& dossier) {
    const std::string name = escaped(fmt::format("{}, {}", dossier.entry.unit, dossier.time_of(0)));
    std::string text = fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<gpx version=\"1.1\" creator=\"Railward\" xmlns=\"http://www.topografix.com/GPX/1/1\"\n"
        "     xmlns:tp=\"http://www.garmin.com/xmlschemas/TrackPointExtension/v2\">\n"
        "<metadata><name>{}</name><desc>{}</desc><time>{}</time></metadata>\n",
        name, escaped(dossier.proof()), dossier.time_of(0));
    const auto out = std::back_inserter(text);
    for (const Waypoint& point : waypoints_of(dossier)) {
        if (is_placed(*point.then)) {
            fmt::format_to(out,
                           "<wpt lat=\"{:.7f}\" lon=\"{:.7f}\"><time>{}</time><name>{}</name><desc>{}</desc>"
                           "<type>{}</type></wpt>\n",
                           *point.then->lat, *point.then->lon, dossier.time_of(point.at_ms),
                           escaped(point.title), escaped(point.text), point.kind);
        }
    }
    fmt::format_to(out, "<trk><name>{}</name>\n", name);
    for (const auto run : placed_runs(dossier.log.samples)) {
        text += "<trkseg>\n";
        for (const trip::Sample& sample : run) {
            fmt::format_to(out, R"(<trkpt lat="{:.7f}" lon="{:.7f}"><time>{}</time>)", *sample.lat,
                           *sample.lon, dossier.time_of(sample.at_ms));
            if (sample.speed_kmh) {
                fmt::format_to(out,
                               "<extensions><tp:TrackPointExtension><tp:speed>{:.2f}</tp:speed>"
                               "</tp:TrackPointExtension></extensions>",
                               std::abs(*sample.speed_kmh) / 3.6);
            }
            text += "</trkpt>\n";
        }
        text += "</trkseg>\n";
    }
    return text + "</trk>\n</gpx>\n";
}

Value position_of(const trip::Sample& sample) {
    return Value::list().add(sample.lon).add(sample.lat);
}

Value feature(Value geometry, Value properties) {
    return Value::object()
        .set("type", "Feature")
        .set("geometry", std::move(geometry))
        .set("properties", std::move(properties));
}

Value geometry(std::string_view type, Value coordinates) {
    return Value::object().set("type", type).set("coordinates", std::move(coordinates));
}

Value course_feature(const Dossier& dossier, std::span<const trip::Sample> run) {
    Value coordinates = Value::list();
    Value times = Value::list();
    Value speeds = Value::list();
    Value permitted = Value::list();
    for (const trip::Sample& sample : run) {
        coordinates.add(position_of(sample));
        times.add(dossier.time_of(sample.at_ms));
        speeds.add(sample.speed_kmh);
        permitted.add(sample.permitted_kmh);
    }
    Value drivers = Value::list();
    for (const std::string& driver : dossier.entry.drivers) {
        drivers.add(driver);
    }
    return feature(geometry("LineString", std::move(coordinates)),
                   Value::object()
                       .set("kind", "course")
                       .set("locomotive", dossier.entry.unit)
                       .set("drivers", std::move(drivers))
                       .set("integrity", name_of(dossier.entry.integrity))
                       .set("times", std::move(times))
                       .set("speeds_kmh", std::move(speeds))
                       .set("permitted_kmh", std::move(permitted)));
}

std::string to_geojson(const Dossier& dossier) {
    Value features = Value::list();
    for (const auto run : placed_runs(dossier.log.samples)) {
        if (run.size() > 1) {
            features.add(course_feature(dossier, run));
        }
    }
    for (const Waypoint& point : waypoints_of(dossier)) {
        features.add(feature(is_placed(*point.then) ? geometry("Point", position_of(*point.then)) : Value{},
                             Value::object()
                                 .set("kind", point.kind)
                                 .set("time", dossier.time_of(point.at_ms))
                                 .set("title", point.title)
                                 .set("text", point.text)
                                 .set("speed_kmh", point.then->speed_kmh)));
    }
    return Value::object().set("type", "FeatureCollection").set("features", std::move(features)).compact() +
           "\n";
}

}  // namespace

std::string export_trip(const Dossier& dossier, ExportFormat format) {
    // clang-format off
    switch (format) {
        case ExportFormat::csv:     return to_csv(dossier);
        case ExportFormat::gpx:     return to_gpx(dossier);
        case ExportFormat::geojson: return to_geojson(dossier);
        case ExportFormat::html:    break;
    }
    // clang-format on
    const std::optional<Line> line = recorded_line(dossier.log.packed_line);
    return incident_report(dossier, line ? &*line : nullptr);
}

}  // namespace railward::trips
