#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "trackside/aspects/aspect_table.hpp"

namespace railward::trackside {

/// The address of a discrete input of the I/O module, from 0.
using Input = std::uint16_t;

struct SignalWiring {
    std::string id;
    std::shared_ptr<const AspectTable> table;
    std::vector<Input> lamps;  ///< one for each lamp of the table
};

struct PointWiring {
    std::string id;
    Input left = 0;
    Input right = 0;
    std::optional<Input> trailed{};
};

struct UnitSettings {
    std::string id;
    Seconds period = 1_s;  ///< between telegrams while nothing changes
    std::vector<SignalWiring> signals{};
    std::vector<PointWiring> points{};
};

/// Left, right and trailed: the order of the bits that `PointDetector` takes.
std::vector<Input> inputs_of(const PointWiring& point);

struct InputRange {
    Input first = 0;
    std::size_t end = 0;  ///< one past the last

    void include(Input input);
};

/// From the lowest input that is wired to the highest.
InputRange wired_inputs(const UnitSettings& settings);

/// The `unit` member of a settings file, as docs/trackside.md gives it.
UnitSettings read_unit_settings(const json::Field& field);
json::Value to_json(const UnitSettings& settings);

}  // namespace railward::trackside
