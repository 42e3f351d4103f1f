#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "common/units/instant.hpp"
#include "trackside/ladder/logic.hpp"

namespace railward::ladder {

/// Runs logic, scan by scan. A copy takes only the state, a few bytes for each variable, and runs on by
/// itself; assigning one engine to another of the same logic allocates nothing, and neither does a scan.
class Engine {
public:
    explicit Engine(std::shared_ptr<const Logic> logic);

    /// Runs every rung once, from top to bottom. `now` must not go back.
    void scan(Instant now);

    /// A Boolean is 0 or 1, and a time is in milliseconds.
    std::int64_t value(VariableId variable) const {
        const Variable& declared = logic_->variables[variable];
        return declared.type == Type::boolean ? bits_[declared.slot] : numbers_[declared.slot];
    }
    bool is_up(VariableId variable) const { return value(variable) != 0; }

    /// Holds until a coil writes the variable. It does nothing to a forced one.
    void write(VariableId variable, std::int64_t value);
    /// Holds whatever coils and `write` do, as a stuck relay does.
    void force(VariableId variable, std::int64_t value);
    /// The variable keeps its value until it is next written.
    void release(VariableId variable);

    /// Whether every Boolean stands as in `other`. If a scan leaves them so, the logic has settled.
    bool stands_as(const Engine& other) const { return bits_ == other.bits_; }

    const Logic& logic() const { return *logic_; }

private:
    void act(const Action& action, Instant now);
    void run_timer(const Action& action, Instant now);
    void run_counter(const Action& action);
    void drive(Slot bit, bool is_fed);
    void store(Slot number, std::int64_t value);

    std::shared_ptr<const Logic> logic_;
    std::vector<std::uint8_t> bits_;
    std::vector<std::int64_t> numbers_;
};

}  // namespace railward::ladder
