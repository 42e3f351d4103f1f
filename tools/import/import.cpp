#include "tools/import/import.hpp"

#include <algorithm>
#include <set>

#include "common/base/error.hpp"
#include "common/json/typing.hpp"
#include "common/line_file/draft.hpp"
#include "common/line_file/line_file.hpp"
#include "common/text/text_file.hpp"
#include "tools/import/draft.hpp"
#include "tools/import/layout.hpp"
#include "tools/import/pbf_size.hpp"
#include "tools/import/review.hpp"
#include "tools/import/tables.hpp"

namespace railward::importer {
namespace {

constexpr std::size_t largest_map = 512 * mebibyte;
constexpr std::size_t largest_table = 16 * mebibyte;

enum class Format : std::uint8_t { line_file, osm_pbf, osm_xml, geojson, table };

struct Source {
    std::string origin;
    Format format{};
    std::string content;
};

Format format_of(std::string_view text) {
    const std::string_view content = trimmed(text);
    if (content.starts_with('<')) {
        return Format::osm_xml;
    }
    if (content.starts_with('{') || content.starts_with('[') || content.starts_with("//") ||
        content.starts_with("/*")) {
        const bool is_line = content.find(fmt::format("\"{}\"", line_file_format)) != std::string_view::npos;
        return is_line ? Format::line_file : Format::geojson;
    }
    return Format::table;
}

Source read_source(const std::filesystem::path& path) {
    std::string bytes = read_file(path, largest_map);
    if (std::string_view{bytes}.substr(0, 16).find("\x09OSMHeader") != std::string_view::npos) {
        check_unpacked_size(bytes, path.string());
        return {path.string(), Format::osm_pbf, std::move(bytes)};
    }
    std::string text = decode_text(std::move(bytes), path.string());
    if (trimmed(text).empty()) {
        refuse("{}: is empty; check the path", path.string());
    }
    const Format format = format_of(text);
    if (format == Format::table && text.size() > largest_table) {
        refuse("{}: is no map, and is larger than the limit of {} MiB for a table", path.string(),
               largest_table / mebibyte);
    }
    const bool is_json = format == Format::line_file || format == Format::geojson;
    return {path.string(), format, is_json ? json::without_slips(std::move(text)) : std::move(text)};
}

bool has_limit_of_zero(const Way& way) {
    return std::ranges::any_of(
        std::array{"maxspeed", "maxspeed:forward", "maxspeed:backward"}, [&](const char* key) {
            const std::string_view tag = trimmed(way.tags[key]);
            const std::string_view figure = tag.substr(0, tag.find_first_not_of("0123456789."));
            return figure.starts_with('0') && figure.find_first_not_of("0.") == std::string_view::npos;
        });
}

/// Gathers the files of one import.
class Importer {
public:
    void add(const Source& source) {
        if (source.format == Format::table) {
            tables_.push_back(parse_table(source.content, source.origin));
            if (tables_.back().content.rows().empty()) {
                warnings_.add("Tables that have no rows", source.origin);
            }
            return;
        }
        check_fits(source);
        if (source.format == Format::line_file) {
            earlier_ = line_from_text(source.content, source.origin).data();
        } else if (source.format == Format::geojson) {
            read_geojson(source.content, source.origin, map_, warnings_);
        } else if (source.format == Format::osm_xml) {
            read_osm_xml(source.content, source.origin, map_, warnings_);
        } else {
            read_osm_pbf(source.content, source.origin, map_, warnings_);
        }
    }

    Imported finish(const Settings& settings) {
        if (first_origin_.empty()) {
            refuse("tables alone make no line; also give a map (.osm, .osm.pbf or GeoJSON) or a line file");
        }
        LineData data = earlier_ ? std::move(*earlier_) : lay_out();
        data.name = settings.name.value_or(data.name);
        data.revision = settings.revision.value_or(data.revision);
        data.assumed_limit = settings.assumed_limit.value_or(data.assumed_limit);
        data.assumed_descent = settings.assumed_descent.value_or(data.assumed_descent);
        apply_tables(tables_, data, warnings_);
        try {
            Line line{std::move(data)};
            note_gaps(line, warnings_);
            return {std::move(line), warnings_.texts(settings.ids_per_warning)};
        } catch (const InputError& error) {
            refuse("{}: {}", first_origin_, error.what());
        }
    }

    /// Puts back the limits that the import has passed over.
    Line with_limits_of_zero(LineData data) const {
        std::set<std::string_view> ways;
        for (const Way& way : map_.ways) {
            if (has_limit_of_zero(way)) {
                ways.insert(way.source_id);
            }
        }
        for (Track& track : data.tracks) {
            if (ways.contains(track.source_id)) {
                track.limits.push_back({{0_m, track.vertices.back().offset}, 0_kmh});
            }
        }
        return Line{std::move(data)};
    }

private:
    /// Maps of different kinds have no nodes in common, so they would lie over one another unconnected.
    void check_fits(const Source& source) {
        const Format family = source.format == Format::osm_pbf ? Format::osm_xml : source.format;
        if (first_origin_.empty()) {
            first_origin_ = source.origin;
            family_ = family;
        } else if (family != family_ || family == Format::line_file) {
            refuse("{}: cannot be joined to {}; give OpenStreetMap files, GeoJSON files or one line file",
                   source.origin, first_origin_);
        }
    }

    LineData lay_out() {
        const Network network{map_, warnings_};
        if (network.tracks().empty()) {
            refuse("{}: holds no railway track; it needs LineStrings, or railway=rail ways with their nodes",
                   first_origin_);
        }
        LineData data;
        const std::string file_name = std::filesystem::path{first_origin_}.filename();
        data.name = file_name.substr(0, file_name.find('.', 1));
        data.tracks = network.tracks();
        data.connections = map_.relations.empty() ? connect_by_angles(network, warnings_)
                                                  : connect_by_relations(network, map_.relations, warnings_);
        data.points = find_points(network, data.connections, warnings_);
        place_equipment(network, map_.features, data, warnings_);
        return data;
    }

    std::string first_origin_;
    Format family_{};
    Map map_;
    std::optional<LineData> earlier_;
    std::vector<EngineersTable> tables_;
    Warnings warnings_;
};

Source read_line_or_map(const std::filesystem::path& path) {
    Source source = read_source(path);
    if (source.format == Format::table) {
        refuse("{}: is neither a line file nor a map (.osm, .osm.pbf or GeoJSON); check the path",
               source.origin);
    }
    return source;
}

}  // namespace

Imported import_line(const std::vector<std::filesystem::path>& files, const Settings& settings) {
    Importer importer;
    for (const std::filesystem::path& file : files) {
        importer.add(read_source(file));
    }
    return importer.finish(settings);
}

Line open_line(const std::filesystem::path& path) {
    const Source source = read_line_or_map(path);
    if (source.format == Format::line_file) {
        return line_from_text(source.content, source.origin);
    }
    Importer importer;
    importer.add(source);
    return importer.finish({}).line;
}

Line open_draft(const std::filesystem::path& path) {
    const Source source = read_line_or_map(path);
    if (source.format == Format::line_file) {
        return draft_from_text(source.content, source.origin);
    }
    Importer importer;
    importer.add(source);
    return importer.with_limits_of_zero(importer.finish({}).line.data());
}

}  // namespace railward::importer
