#include "trackside/relays/bands.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace railward::relays {
namespace {

constexpr int bands_version = 1;

Interval<double> read_range(const json::Field& field) {
    const std::vector<json::Field> ends = field.items();
    if (ends.size() != 2) {
        field.refuse("must be the lowest and the highest reading, such as [-102, -91]");
    }
    const double low = ends[0].number(any_flux.low, any_flux.high);
    return {low, ends[1].number(low, any_flux.high)};
}

Band read_band(const json::Field& field) {
    field.allow_keys({"state", "x", "y", "z"});
    Band band{field["state"].choice<RelayState>()};
    if (band.state == RelayState::unknown) {
        field["state"].refuse("must be up or down; whatever lies in no band is unknown");
    }
    for (std::size_t axis = 0; axis < axis_names.size(); ++axis) {
        if (const auto range = field.find(axis_names[axis])) {
            band.axes[axis] = read_range(*range);
        }
    }
    if (band.axes == Band{}.axes) {
        field.refuse("must give a range for x, y or z");
    }
    return band;
}

NodeBands read_node(const json::Field& field) {
    field.allow_keys({"bands", "hysteresis", "noisy"});
    NodeBands node{{}, field.number_or("hysteresis", 0, 0, largest_reading), field.flag_or("noisy", false)};
    const std::vector<json::Field> items = field["bands"].items();
    if (items.empty() || items.size() > most_bands) {
        field["bands"].refuse(fmt::format("must hold 1 to {} bands", most_bands));
    }
    for (const json::Field& item : items) {
        const Band band = read_band(item);
        if (std::ranges::any_of(node.bands, [&](const Band& other) {
                return other.state != band.state && gap(band, other) <= node.hysteresis;
            })) {
            item.refuse(
                "overlaps a band of the other state, or lies within the hysteresis of one; move the sensor "
                "and calibrate again");
        }
        node.bands.push_back(band);
    }
    return node;
}

json::Value band_to_json(const Band& band) {
    json::Value written = json::Value::object().set("state", name_of(band.state));
    for (std::size_t axis = 0; axis < axis_names.size(); ++axis) {
        if (const auto& range = band.axes[axis]; range != any_flux) {
            written.set(axis_names[axis], json::Value::list().add(range.low).add(range.high));
        }
    }
    return written;
}

}  // namespace

bool Band::holds(const Reading& reading, double slack) const {
    for (std::size_t axis = reading.first_axis; axis < axes.size(); ++axis) {
        if (reading.flux[axis] < axes[axis].low - slack || reading.flux[axis] > axes[axis].high + slack) {
            return false;
        }
    }
    return true;
}

double gap(const Band& one, const Band& other) {
    double widest = -any_flux.width();
    for (std::size_t axis = 0; axis < one.axes.size(); ++axis) {
        widest = std::max(
            {widest, one.axes[axis].low - other.axes[axis].high, other.axes[axis].low - one.axes[axis].high});
    }
    return widest;
}

Calibration read_calibration(const json::Field& root) {
    root.format_version(bands_version);
    root.allow_keys({"version", "nodes"});
    const json::Field nodes = root["nodes"];
    Calibration calibration;
    for (const std::string& id : nodes.keys()) {
        calibration.emplace(id, read_node(nodes[id]));
    }
    return calibration;
}

Calibration read_calibration_file(const std::filesystem::path& file) {
    return read_calibration(json::Field::read(file, 16 * mebibyte));
}

json::Value to_json(const std::vector<Band>& bands) {
    json::Value list = json::Value::list();
    for (const Band& band : bands) {
        list.add(band_to_json(band));
    }
    return list;
}

// A node to a line, so that two calibrations can be compared.
std::string to_text(const Calibration& calibration) {
    std::string lines;
    for (const auto& [id, node] : calibration) {
        const json::Value written = json::Value::object()
                                        .set("hysteresis", node.hysteresis)
                                        .set("noisy", node.is_noisy)
                                        .set("bands", to_json(node.bands));
        lines += fmt::format("{}\n    {}: {}", lines.empty() ? "" : ",", json::Value{id}.compact(),
                             written.compact());
    }
    return fmt::format("{{\n  \"version\": {},\n  \"nodes\": {{{}\n  }}\n}}\n", bands_version, lines);
}

}  // namespace railward::relays
