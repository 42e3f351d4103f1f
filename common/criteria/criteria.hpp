#pragma once

#include <optional>
#include <string>

namespace railward::json {
class Field;
class Value;
}  // namespace railward::json

namespace railward::telegram {
class WireReader;
class WireWriter;
}  // namespace railward::telegram

namespace railward::circuit {

/// What a track circuit's receiver decides by. The names are those of the criteria file, and the voltages are
/// RMS. docs/track-circuit.md explains each.
struct Criteria {
    double occupied_below_mv = 160;
    double clear_above_mv = 220;
    double poor_shunt_mv = 60;
    double sigmas = 4;
    double least_rise_db = 1;
    double least_harmonic_mv = 0.5;
    double interference_factor = 3;
    double persistence_s = 0.8;
    double release_s = 0.8;

    bool operator==(const Criteria&) const = default;
};

/// Why no unit may use them, whoever has signed them.
std::optional<std::string> beyond_safe_bounds(const Criteria& criteria);

/// An absent member has its default. Refuses an unknown one, and criteria beyond the safe bounds.
Criteria read_criteria(const json::Field& field);
json::Value to_json(const Criteria& criteria);

/// To a thousandth. Reading does not check the bounds.
void write_criteria(telegram::WireWriter& out, const Criteria& criteria);
Criteria read_criteria(telegram::WireReader& in);

}  // namespace railward::circuit
