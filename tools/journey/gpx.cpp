#include <fmt/core.h>

#include "common/text/text_file.hpp"
#include "common/xml/document.hpp"
#include "tools/journey/formats.hpp"

namespace railward::journey {
namespace {

/// At any depth, because GPX 1.1 leaves speed to each maker's extensions.
pugi::xml_node descendant(pugi::xml_node parent, std::string_view name) {
    return parent.find_node([name](pugi::xml_node node) { return xml::local_name(node) == name; });
}

Epoch read_point(const xml::Document& document, pugi::xml_node point, pugi::xml_node time) {
    const std::optional<Timestamp> timestamp = parse_timestamp(trimmed(time.text().get()));
    if (!timestamp) {
        document.refuse(
            time, fmt::format("is \"{:.80}\", but must be like 2024-05-17T09:30:00Z", time.text().get()));
    }
    std::optional<Speed> speed;
    if (const pugi::xml_node element = descendant(point, "speed")) {
        const double value = xml::to_number(element.text().get());
        speed = value >= 0 && Speed{value} <= sensors::fastest_credible ? std::optional{Speed{value}}
                                                                        : std::nullopt;
    }
    return make_epoch(*timestamp,
                      {document.number(point, "lat", -90, 90), document.number(point, "lon", -180, 180)},
                      quality_of(descendant(point, "fix").text().get()).kind, speed);
}

std::vector<pugi::xml_node> children(const std::vector<pugi::xml_node>& parents, std::string_view name) {
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node parent : parents) {
        for (const pugi::xml_node child : parent.children()) {
            if (xml::local_name(child) == name) {
                found.push_back(child);
            }
        }
    }
    return found;
}

}  // namespace

Journey read_gpx(std::string_view text, const std::string& origin) {
    const xml::Document document{text, origin};
    const pugi::xml_node root = document.root();
    if (xml::local_name(root) != "gpx") {
        document.refuse(root, "begins no GNSS log; give NMEA, GPX or CSV");
    }
    Journey journey;
    const std::vector<pugi::xml_node> points = children(children(children({root}, "trk"), "trkseg"), "trkpt");
    for (const pugi::xml_node point : points) {
        if (const pugi::xml_node time = descendant(point, "time")) {
            journey.epochs.push_back(read_point(document, point, time));
        }
    }
    if (journey.epochs.empty()) {
        document.refuse(root, "has no track point with a time; export the recorded track, not a route");
    }
    if (const std::size_t skipped = points.size() - journey.epochs.size(); skipped > 0) {
        journey.warnings.push_back(fmt::format("Skipped track points without a time: {}", skipped));
    }
    return journey;
}

}  // namespace railward::journey
