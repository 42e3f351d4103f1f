#include "trackside/relays/station.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "common/json/items.hpp"
#include "common/records/record.hpp"
#include "trackside/relays/reading.hpp"

namespace railward::relays {
namespace {

using json::Field;

constexpr int station_version = 1;
constexpr std::int64_t longest_window_ms = 600'000;
constexpr std::size_t longest_purpose = 200;
constexpr std::int64_t widest_panel = 100'000;

std::string short_text(const Field& parent, std::string_view key, std::size_t longest) {
    std::string text = parent.text_or(key, "");
    if (text.size() > longest) {
        parent[key].refuse(fmt::format("is longer than {} bytes; shorten it", longest));
    }
    return text;
}

std::string name_in(const Field& field) {
    if (field["name"].text().empty()) {
        field["name"].refuse("is empty; give it a name");
    }
    return short_text(field, "name", records::longest_relay_name);
}

class StationReader {
public:
    StationReader(const Field& root, std::shared_ptr<const ladder::Logic> logic) : root_(&root) {
        station_.logic = std::move(logic);
        station_.description = {name_in(root), {}, station_.logic->rungs, {}};
        for (const ladder::Variable& variable : station_.logic->variables) {
            station_.description.variables.push_back({variable.name});
        }
        station_.sensor_of.resize(station_.logic->variables.size());
    }

    Station read() && {
        for (const Field& item : items_of(*root_, "buttons")) {
            item.allow_keys({"name", "purpose", "node", "period_s", "contact", "back"});
            add(item, VariableRole::button);
        }
        for (const Field& item : items_of(*root_, "inputs")) {
            item.allow_keys({"name", "purpose", "shelf", "node", "period_s", "contact", "back", "track"});
            add(item, VariableRole::input);
        }
        for (const Field& item : (*root_)["relays"].items()) {
            item.allow_keys({"name", "purpose", "shelf", "node", "period_s", "contact", "back", "pick_up_ms",
                             "drop_ms", "fitted"});
            add(item, VariableRole::relay);
        }
        trace_circuits();
        for (const Field& item : items_of(*root_, "points")) {
            station_.points.push_back(read_point(item));
        }
        for (const Field& item : items_of(*root_, "panel")) {
            station_.description.panel.push_back(read_panel_item(item));
        }
        const Bytes sent = encode(station_.description);
        if (sent.size() > records::largest_payload || !records::decode_station(sent)) {
            root_->refuse("describes more than the archive takes for one station (1 MiB); split it in two");
        }
        return std::move(station_);
    }

private:
    VariableId boolean_named(const Field& field) const {
        const std::optional<VariableId> variable = station_.logic->find(field.text());
        if (!variable) {
            std::vector<std::string_view> known;
            for (const ladder::Variable& declared : station_.logic->variables) {
                known.emplace_back(declared.name);
            }
            const auto nearest = nearest_name(field.text(), known);
            field.refuse(
                fmt::format("names \"{}\", which the logic does not have; {}", field.text(),
                            nearest ? fmt::format("did you mean {}?", *nearest) : "declare it there"));
        }
        if (station_.logic->variables[*variable].type != ladder::Type::boolean) {
            field.refuse("must name a BOOL of the logic");
        }
        return *variable;
    }

    void add(const Field& item, VariableRole role) {
        const VariableId variable = boolean_named(item["name"]);
        records::StationVariable& described = station_.description.variables[variable];
        const bool is_relay = role == VariableRole::relay;
        if (described.role != VariableRole::internal) {
            item["name"].refuse("is listed twice; remove one");
        }
        if (station_.logic->variables[variable].is_driven != is_relay) {
            item["name"].refuse(is_relay ? "has no coil in the logic; list it under inputs"
                                         : "has a coil in the logic; list it under relays");
        }
        described.role = role;
        described.purpose = short_text(item, "purpose", longest_purpose);
        described.shelf = short_text(item, "shelf", records::longest_relay_name);
        if (is_relay && !item.find("node") && !item.find("contact")) {
            return;
        }
        if (station_.sensed.size() == most_sensed) {
            item.refuse(fmt::format("is past the limit of {} sensors; split the station", most_sensed));
        }
        Sensed sensed{.variable = variable, .role = role, .is_track_relay = item.flag_or("track", false)};
        read_sensor(item, sensed);
        if (is_relay) {
            read_windows(item, sensed, described);
        }
        station_.sensor_of[variable] = static_cast<SensedIndex>(station_.sensed.size());
        station_.sensed.push_back(std::move(sensed));
        items_.push_back(item);
    }

    void read_sensor(const Field& item, Sensed& sensed) {
        const std::optional<Field> node = item.find("node");
        if (node.has_value() == item.find("contact").has_value()) {
            item.refuse("must have either a node or a contact");
        }
        if (const auto misplaced = item.find(node ? "back" : "period_s")) {
            misplaced->refuse(fmt::format("is only for a {}; remove it", node ? "contact" : "node"));
        }
        if (!node) {
            sensed.contact = static_cast<std::uint16_t>(item["contact"].integer(0, UINT16_MAX));
            sensed.is_back_contact = item.flag_or("back", false);
            if (!contacts_.insert(*sensed.contact).second) {
                item["contact"].refuse("is used twice; give each its own input");
            }
            return;
        }
        sensed.node = node->is_number() ? std::to_string(node->integer(0, UINT32_MAX)) : node->text();
        sensed.period = Seconds{item.number_or("period_s", streaming_period.si(), 0.001, 3600)};
        if (!is_node_id(sensed.node)) {
            node->refuse(fmt::format("must be 1 to {} letters, digits, '-', '_' or '.'", longest_node_id));
        }
        if (!nodes_.insert(sensed.node).second) {
            node->refuse("is used twice; give each its own node");
        }
    }

    static void read_windows(const Field& item, Sensed& sensed, records::StationVariable& described) {
        described.pick_up_window_ms =
            static_cast<std::uint32_t>(item["pick_up_ms"].integer(10, longest_window_ms));
        described.drop_window_ms = static_cast<std::uint32_t>(item["drop_ms"].integer(10, longest_window_ms));
        sensed.pick_up_window = Seconds{described.pick_up_window_ms / 1000.0};
        sensed.drop_window = Seconds{described.drop_window_ms / 1000.0};
        if (const auto fitted = item.find("fitted")) {
            sensed.fitted = parse_date(fitted->text());
            if (!sensed.fitted) {
                fitted->refuse("must be a date, such as 2026-03-31");
            }
        }
    }

    void trace_circuits() {
        std::vector<bool> is_sensed;
        std::vector<bool> is_real;
        for (std::size_t i = 0; i < station_.sensor_of.size(); ++i) {
            is_sensed.push_back(station_.sensor_of[i].has_value());
            is_real.push_back(station_.description.variables[i].role != VariableRole::internal);
        }
        station_.circuits = {station_.logic, std::move(is_sensed), std::move(is_real)};
        for (SensedIndex index = 0; index < station_.sensed.size(); ++index) {
            if (station_.sensed[index].role == VariableRole::relay) {
                trace_circuit(index);
            }
        }
    }

    void trace_circuit(SensedIndex index) {
        Sensed& relay = station_.sensed[index];
        if (!station_.circuits.is_steady(relay.variable)) {
            items_[index].refuse(
                "is fed through an edge or by a block alone, which no relay can follow; give it a plain coil "
                "in the logic, fed from a latch");
        }
        relay.feed = station_.circuits.feed(relay.variable);
        if (!relay.feed.unsensed_inputs.empty()) {
            items_[index].refuse(fmt::format(
                "depends on {}, which nothing reports; list that under buttons or inputs, or declare it "
                "CONSTANT",
                station_.logic->variables[relay.feed.unsensed_inputs.front()].name));
        }
        for (const VariableId variable : relay.feed.sensed) {
            if (const SensedIndex other = *station_.sensor_of[variable]; other != index) {
                relay.before.push_back(other);
                station_.sensed[other].behind.push_back(index);
            }
        }
    }

    WatchedPoint read_point(const Field& item) const {
        item.allow_keys({"name", "detection", "throw_s"});
        WatchedPoint point{name_in(item), {}, Seconds{item["throw_s"].number(0.1, 600)}};
        const std::vector<Field> relays = item["detection"].items();
        if (relays.size() != 2 || boolean_named(relays[0]) == boolean_named(relays[1])) {
            item["detection"].refuse("must name two relays, one for each end position");
        }
        for (std::size_t end = 0; end < relays.size(); ++end) {
            const std::optional<SensedIndex> index = station_.sensor_of[boolean_named(relays[end])];
            if (!index) {
                relays[end].refuse("has no sensor; list it under inputs");
            }
            point.detection[end] = *index;
        }
        return point;
    }

    std::vector<std::string> read_names(const Field& light, std::string_view key) const {
        std::vector<std::string> found;
        for (const Field& name : items_of(light, key)) {
            found.push_back(station_.logic->variables[boolean_named(name)].name);
        }
        return found;
    }

    static records::PanelSpot read_spot(const Field& spot) {
        const std::vector<Field> pair = spot.items();
        if (pair.size() != 2) {
            spot.refuse("must be [x, y]");
        }
        return {static_cast<std::int32_t>(pair[0].integer(-widest_panel, widest_panel)),
                static_cast<std::int32_t>(pair[1].integer(-widest_panel, widest_panel))};
    }

    records::PanelItem read_panel_item(const Field& item) const {
        item.allow_keys({"shape", "label", "spots", "lights"});
        records::PanelItem drawn{item["shape"].choice<records::PanelShape>(),
                                 short_text(item, "label", records::longest_relay_name)};
        for (const Field& spot : item["spots"].items()) {
            drawn.spots.push_back(read_spot(spot));
        }
        const bool has_direction =
            drawn.shape == records::PanelShape::track || drawn.shape == records::PanelShape::signal;
        if (drawn.spots.size() < (has_direction ? 2U : 1U)) {
            item["spots"].refuse(has_direction ? "must hold two spots or more" : "must hold a spot");
        }
        for (const Field& light : items_of(item, "lights")) {
            light.allow_keys({"colour", "up", "down"});
            drawn.lights.push_back({light["colour"].choice<records::PanelColour>(), read_names(light, "up"),
                                    read_names(light, "down")});
        }
        return drawn;
    }

    const Field* root_;
    Station station_;
    std::vector<Field> items_;  ///< of each of the station's `sensed`
    std::set<std::string> nodes_;
    std::set<std::uint16_t> contacts_;
};

void check_outline(const Field& root) {
    root.format_version(station_version);
    root.allow_keys({"version", "name", "logic", "buttons", "inputs", "relays", "points", "panel"});
}

}  // namespace

std::optional<SensedIndex> Station::find(std::string_view name) const {
    const std::optional<VariableId> variable = logic->find(name);
    return variable ? sensor_of[*variable] : std::nullopt;
}

std::shared_ptr<const Station> read_station(const Field& root, std::shared_ptr<const ladder::Logic> logic) {
    check_outline(root);
    return std::make_shared<const Station>(StationReader{root, std::move(logic)}.read());
}

std::shared_ptr<const Station> read_station_file(const std::filesystem::path& file) {
    const Field root = Field::read(file);
    check_outline(root);
    std::vector<std::filesystem::path> files;
    for (const Field& item : root["logic"].items()) {
        files.push_back(item.path());
    }
    if (files.empty()) {
        root["logic"].refuse("must name a file of Structured Text or PLCopen XML");
    }
    return read_station(root, ladder::read_logic(files));
}

}  // namespace railward::relays
