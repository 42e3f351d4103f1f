#include <fmt/core.h>

#include <algorithm>

#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "common/line_file/line_file.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/outputs.hpp"
#include "tools/import/import.hpp"
#include "tools/map/line/line_map.hpp"

namespace railward::commands {
namespace {

struct Options {
    std::filesystem::path line;
    std::optional<std::filesystem::path> map;
    bool json = false;
};

/// Text, a number or nothing.
struct Datum {
    Datum(std::string_view given) : text(given) {}
    Datum(std::string given) : text(std::move(given)) {}
    Datum(double value, int places)
        : text(fmt::format("{:.{}f}", value, places)), number(json::rounded(value, places)) {}

    std::string text;
    std::optional<double> number;
};

const Datum nothing{std::string_view{}};

/// Its headings are those of the engineer's tables, as far as they have them.
struct Listing {
    std::string_view title;
    std::vector<std::string_view> headings;
    std::vector<std::vector<Datum>> rows{};
};

Datum unit_of(const Line& line, std::optional<UnitIndex> unit) {
    return unit ? Datum{line[*unit].id} : nothing;
}

Listing list_tracks(const Line& line) {
    Listing listing{"tracks", {"track", "length_m", "start_lat", "start_lon", "end_lat", "end_lon"}};
    for (const Track& track : line.data().tracks) {
        const GeoPoint start = track.vertices.front().at;
        const Vertex& end = track.vertices.back();
        listing.rows.push_back({track.id,
                                {end.offset.si(), 1},
                                {start.lat, 6},
                                {start.lon, 6},
                                {end.at.lat, 6},
                                {end.at.lon, 6}});
    }
    return listing;
}

Listing list_signals(const Line& line) {
    Listing listing{"signals", {"signal", "name", "track", "at_m", "direction", "unit", "lat", "lon"}};
    for (const Signal& signal : line.data().signals) {
        const GeoPoint at = line.where(signal.place);
        listing.rows.push_back({signal.id,
                                signal.name,
                                line[signal.place.track].id,
                                {signal.place.offset.si(), 1},
                                name_of(signal.directions),
                                unit_of(line, signal.unit),
                                {at.lat, 6},
                                {at.lon, 6}});
    }
    return listing;
}

Listing list_points(const Line& line) {
    Listing listing{"points", {"point", "toe", "left", "right", "diverging", "diverging_speed_kmh", "unit"}};
    for (const Point& point : line.data().points) {
        listing.rows.push_back({point.id, line[point.toe.track].id, line[point.left.track].id,
                                line[point.right.track].id,
                                point.diverging ? name_of(*point.diverging) : "both",
                                point.diverging_speed ? Datum{to_kmh(*point.diverging_speed), 0} : nothing,
                                unit_of(line, point.unit)});
    }
    return listing;
}

Listing list_landmarks(const Line& line, const std::vector<Landmark>& landmarks, Listing listing) {
    for (const auto& [id, place] : landmarks) {
        listing.rows.push_back({id, line[place.track].id, {place.offset.si(), 1}});
    }
    return listing;
}

Listing list_watched_crossings(const Line& line) {
    Listing listing{"watched_crossings",
                    {"crossing", "road", "unit", "approach_forward_m", "approach_backward_m", "closing_s",
                     "caution_kmh", "width_m"}};
    for (const WatchedCrossing& crossing : line.data().watched_crossings) {
        for (const CrossingTrack& track : crossing.tracks) {
            listing.rows.push_back({track.landmark,
                                    crossing.id,
                                    unit_of(line, crossing.unit),
                                    {track.approach_forward.si(), 1},
                                    {track.approach_backward.si(), 1},
                                    {crossing.closing_time.si(), 1},
                                    {to_kmh(crossing.caution_speed), 0},
                                    {crossing.width.si(), 1}});
        }
    }
    return listing;
}

Listing list_radio_holes(const Line& line) {
    Listing listing{"radio_holes", {"radio_hole", "track", "from_m", "to_m"}};
    for (const auto& [name, track, over] : line.data().radio_holes) {
        listing.rows.push_back({name, line[track].id, {over.low.si(), 1}, {over.high.si(), 1}});
    }
    return listing;
}

Listing list_units(const Line& line) {
    Listing listing{"units", {"unit", "role", "key"}};
    for (const Unit& unit : line.data().units) {
        listing.rows.push_back(
            {unit.id, name_of(unit.role), unit.key ? Datum{key_to_hex(*unit.key)} : nothing});
    }
    return listing;
}

json::Value as_json(const Listing& listing) {
    json::Value items = json::Value::list();
    for (const std::vector<Datum>& row : listing.rows) {
        json::Value item = json::Value::object();
        for (std::size_t i = 0; i < row.size(); ++i) {
            const bool is_text = !row[i].number && !row[i].text.empty();
            item.set(listing.headings[i], is_text ? json::Value{row[i].text} : json::Value{row[i].number});
        }
        items.add(std::move(item));
    }
    return items;
}

void print_text(Listing listing) {
    listing.rows.emplace(listing.rows.begin(), listing.headings.begin(), listing.headings.end());
    std::vector<std::size_t> widths(listing.headings.size());
    for (const std::vector<Datum>& row : listing.rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            widths[i] = std::max(widths[i], row[i].text.size());
        }
    }
    fmt::print("\n");
    for (const std::vector<Datum>& row : listing.rows) {
        std::string text;
        for (std::size_t i = 0; i < row.size(); ++i) {
            text += fmt::format("{:<{}}", row[i].text.empty() ? "-" : row[i].text, widths[i] + 2);
        }
        fmt::print("{}\n", text.erase(text.find_last_not_of(' ') + 1));
    }
}

void draw(const Line& line, const Options& options) {
    refuse_to_overwrite(*options.map, {options.line});
    const cli::Progress progress{"Drawing"};
    write_file(*options.map, map::line_map(line, line_check::check(line, {}).warnings));
}

cli::Exit show(const Options& options) {
    const Line line =
        cli::with_progress("Reading the line", [&] { return importer::open_line(options.line); });
    const LineData& data = line.data();
    if (options.map) {
        draw(line, options);
    }
    if (options.map && !options.json) {
        fmt::print("Wrote {}; open it in a browser.\n", options.map->string());
        return cli::Exit::done;
    }
    const std::array listings{
        list_tracks(line),
        list_signals(line),
        list_points(line),
        list_landmarks(line, data.crossings, {"crossings", {"crossing", "track", "at_m"}}),
        list_watched_crossings(line),
        list_landmarks(line, data.buffer_stops, {"buffer_stops", {"buffer_stop", "track", "at_m"}}),
        list_radio_holes(line),
        list_units(line)};
    if (options.json) {
        json::Value result = json::Value::object().set("name", data.name).set("revision", data.revision);
        for (const Listing& listing : listings) {
            result.set(listing.title, as_json(listing));
        }
        fmt::print("{}\n", result.pretty());
        return cli::Exit::done;
    }
    fmt::print("{}, revision {}\n", data.name, data.revision);
    for (const Listing& listing : listings) {
        if (!listing.rows.empty()) {
            print_text(listing);
        }
    }
    return cli::Exit::done;
}

}  // namespace

void add_line_show(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("line", "Make and inspect line files")
        .subcommand("show",
                    "List a line's tracks, signals, points, crossings and units, or draw them as a map",
                    "railward line show examples/trial/line.json -o line.html")
        .required("line", options->line, "A line file or a map")
        .option("-o,--output,--map", options->map, "Draw the map in this HTML file, which needs no network")
        .json_flag(options->json)
        .action([options] { return show(*options); });
}

}  // namespace railward::commands
