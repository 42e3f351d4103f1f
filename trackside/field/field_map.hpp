#pragma once

#include <string>
#include <vector>

#include "common/io/contact.hpp"
#include "common/io/modbus_client.hpp"
#include "trackside/unit/settings.hpp"

namespace railward::trackside {

/// A further I/O module on the same serial line, or behind the same host.
struct Slave {
    std::uint8_t unit_id = 0;
    Input first_input = 0;  ///< the number that the settings give to its input 0

    bool operator==(const Slave&) const = default;
};

/// How the inputs that signals, points and watches name are wired. By default each is a lone front contact
/// on the one module.
struct FieldMap {
    Seconds change_over = 0.1_s;          ///< for which a front and a back contact may disagree
    std::vector<io::Contact> contacts{};  ///< those with a back contact or inverted inputs
    std::vector<Slave> slaves{};          ///< in rising order of their inputs
    bool one_connection = true;           ///< else the counters of a TCP module are read over a second

    bool operator==(const FieldMap&) const = default;
};

/// The `wiring` member of a settings file, as docs/commissioning.md gives it, for the module `io`.
FieldMap read_field_map(const json::Field& field, const io::ModbusSettings& io);
json::Value to_json(const FieldMap& map);

/// Refuses a map that does not fit the inputs `in_use`.
void check_fits(const FieldMap& map, const std::vector<Input>& in_use);

/// Every input of the unit's own signals and points.
std::vector<Input> inputs_of(const UnitSettings& settings);

}  // namespace railward::trackside
