#pragma once

#include "common/base/error.hpp"
#include "common/base/names.hpp"
#include "common/cli/command.hpp"
#include "trackside/circuit/meter.hpp"

// What the `circuit` commands share.
namespace railward::commands {

void add_circuit_synth(cli::Command& group);

inline circuit::Hertz um71_carrier(double given) {
    if (!circuit::is_um71_carrier(circuit::Hertz{given})) {
        refuse("--carrier is {:g}; give 1700, 2000, 2300 or 2600", given);
    }
    return circuit::Hertz{given};
}

inline int whole_in_range(const std::string& option, std::uint64_t given, double least, double most) {
    return static_cast<int>(cli::in_range(option, static_cast<double>(given), least, most));
}

template <class Enum>
Enum named(std::string_view option, std::string_view given) {
    const std::optional<Enum> found = from_name<Enum>(given);
    if (!found) {
        refuse("{} has \"{}\"; use {}", option, given, one_of(names_of(Enum{})));
    }
    return *found;
}

}  // namespace railward::commands
