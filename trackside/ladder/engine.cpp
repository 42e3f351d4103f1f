#include "trackside/ladder/engine.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace railward::ladder {
namespace {

constexpr Slot running_offset = 1;  // in a timer's memory

// The assembler made every slot, so the loop that a scan spends its time in does without bounds checks.
void pass_power(std::span<const Gate> gates, std::uint8_t* bits) {
    for (const Gate& gate : gates) {
        bits[gate.out] = (bits[gate.in] & (bits[gate.contact] ^ gate.closed)) | bits[gate.bypass];
    }
}

bool holds(Operation comparison, std::int64_t left, std::int64_t right) {
    switch (comparison) {
        case Operation::equal:
            return left == right;
        case Operation::unequal:
            return left != right;
        case Operation::less:
            return left < right;
        case Operation::at_most:
            return left <= right;
        case Operation::greater:
            return left > right;
        default:
            return left >= right;
    }
}

}  // namespace

Engine::Engine(std::shared_ptr<const Logic> logic)
    : logic_(std::move(logic)), bits_(logic_->code.bits), numbers_(logic_->code.numbers) {}

void Engine::scan(Instant now) {
    const std::span<const Gate> gates = logic_->code.gates;
    std::size_t done = 0;
    for (const Action& action : logic_->code.actions) {
        pass_power(gates.subspan(done, action.gates_before - done), bits_.data());
        done = action.gates_before;
        if (bits_[action.enable] != 0) {
            act(action, now);
        }
    }
    pass_power(gates.subspan(done), bits_.data());
}

void Engine::act(const Action& action, Instant now) {
    const bool input = bits_[action.input] != 0;
    const bool reset = bits_[action.second_input] != 0;
    switch (action.operation) {
        case Operation::on_delay:
        case Operation::off_delay:
        case Operation::pulse:
            run_timer(action, now);
            break;
        case Operation::count_up:
        case Operation::count_down:
            run_counter(action);
            break;
        case Operation::rising_trigger:
        case Operation::falling_trigger: {
            const bool has_changed =
                std::exchange(bits_[action.memory], bits_[action.input]) != bits_[action.input];
            drive(action.output, has_changed && input == (action.operation == Operation::rising_trigger));
            break;
        }
        case Operation::set_first:
            drive(action.output, input || (!reset && bits_[action.output] != 0));
            break;
        case Operation::reset_first:
            drive(action.output, !reset && (input || bits_[action.output] != 0));
            break;
        case Operation::move:
            store(action.value, numbers_[action.preset]);
            break;
        default:
            drive(action.output, holds(action.operation, numbers_[action.preset], numbers_[action.value]));
    }
}

void Engine::run_timer(const Action& action, Instant now) {
    const bool input = bits_[action.input] != 0;
    const bool was = std::exchange(bits_[action.memory], bits_[action.input]) != 0;
    const bool is_pulse = action.operation == Operation::pulse;
    // An off-delay times the absence of its input, and the others its presence.
    const bool is_active = input != (action.operation == Operation::off_delay);
    std::uint8_t& running = bits_[action.memory + running_offset];

    if (is_active && input != was && running == 0) {
        running = 1;
        numbers_[action.start] = now.microseconds;
    }
    if (running != 0) {
        const std::int64_t preset_ms = std::max<std::int64_t>(numbers_[action.preset], 0);
        const std::int64_t elapsed_ms = (now.microseconds - numbers_[action.start]) / 1000;
        running = elapsed_ms < preset_ms && (is_active || is_pulse) ? 1 : 0;
        store(action.value, std::min(elapsed_ms, preset_ms));
    }
    if (!is_active && running == 0) {
        store(action.value, 0);
    }
    if (action.operation == Operation::on_delay) {
        drive(action.output, input && running == 0);
    } else {
        drive(action.output, running != 0 || (input && !is_pulse));
    }
}

void Engine::run_counter(const Action& action) {
    const bool was = std::exchange(bits_[action.memory], bits_[action.input]) != 0;
    const bool is_upwards = action.operation == Operation::count_up;
    const std::int64_t preset = numbers_[action.preset];
    std::int64_t count = numbers_[action.value];
    if (bits_[action.second_input] != 0) {
        count = is_upwards ? 0 : preset;
    } else if (bits_[action.input] != 0 && !was) {
        count += is_upwards ? 1 : -1;
    }
    count = std::clamp<std::int64_t>(count, 0, highest_count);
    store(action.value, count);
    drive(action.output, is_upwards ? count >= preset : count == 0);
}

void Engine::drive(Slot bit, bool is_fed) {
    if (bits_[bit + unforced_offset] != 0) {
        bits_[bit] = is_fed ? 1 : 0;
    }
}

void Engine::store(Slot number, std::int64_t value) {
    if (numbers_[number + unforced_offset] != 0) {
        numbers_[number] = value;
    }
}

void Engine::write(VariableId variable, std::int64_t value) {
    const Variable& declared = logic_->variables[variable];
    if (declared.type == Type::boolean) {
        drive(declared.slot, value != 0);
    } else {
        store(declared.slot, std::clamp(value, declared.least, declared.most));
    }
}

void Engine::force(VariableId variable, std::int64_t value) {
    release(variable);
    write(variable, value);
    const Variable& declared = logic_->variables[variable];
    if (declared.type == Type::boolean) {
        bits_[declared.slot + unforced_offset] = 0;
        bits_[declared.slot + forced_up_offset] = bits_[declared.slot];
    } else {
        numbers_[declared.slot + unforced_offset] = 0;
    }
}

void Engine::release(VariableId variable) {
    const Variable& declared = logic_->variables[variable];
    if (declared.type == Type::boolean) {
        bits_[declared.slot + unforced_offset] = 1;
        bits_[declared.slot + forced_up_offset] = 0;
    } else {
        numbers_[declared.slot + unforced_offset] = 1;
    }
}

}  // namespace railward::ladder
