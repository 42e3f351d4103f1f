#include "trackside/field/field_inputs.hpp"

#include <algorithm>
#include <utility>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/log/log.hpp"

namespace railward::trackside {
namespace {

constexpr std::chrono::milliseconds counting_pause{10};
/// So that a chattering contact cannot keep the registers from being read.
constexpr Seconds longest_postponement = 0.06_s;

}  // namespace

FieldInputs::FieldInputs(const io::ModbusSettings& io, const FieldMap& map, const std::vector<Input>& in_use,
                         InputRange registers)
    : io_(io), client_(io), modules_{{{io.unit_id, 0}}}, check_(map), counters_(registers) {
    if ((!in_use.empty() || registers.end > 0) && !is_given(io)) {
        refuse("io is missing; name the I/O module that the contacts are wired to");
    }
    check_fits(map, in_use);
    for (const Slave& slave : map.slaves) {
        modules_.push_back({slave});
    }
    const auto include = [this](Input input) {
        const auto first_input = [](const Module& module) { return module.slave.first_input; };
        std::prev(std::ranges::upper_bound(modules_, input, {}, first_input))->wired.include(input);
    };
    std::ranges::for_each(in_use, include);
    for (const io::Contact& contact : map.contacts) {
        include(contact.back.value_or(contact.front));
    }
    std::erase_if(modules_, [](const Module& module) { return module.wired.end == 0; });

    if (counters_.end > 0 && !io.serial && !map.one_connection) {
        counting_ = std::jthread{[this](const std::stop_token& stop) {
            for (io::ModbusClient client{io_}; !stop.stop_requested();
                 std::this_thread::sleep_for(counting_pause)) {
                read_registers(client);
            }
        }};
    }
}

FieldInputs::Sample FieldInputs::read(Instant now) {
    Sample sample{read_contacts()};
    if (!sample.contacts.empty()) {
        sample.unknown = check_.step(now, sample.contacts);
    }
    if (!modules_.empty()) {
        log_changes(sample.unknown);
    }
    const std::scoped_lock lock{mutex_};
    if (now - registers_asked_ <= io_.timeout + 2 * longest_postponement) {
        sample.registers = registers_;
    }
    return sample;
}

void FieldInputs::catch_up(bool settling) {
    if (counters_.end > 0 && !counting_.joinable() &&
        (!settling || steady_now() - registers_asked_ > longest_postponement)) {
        read_registers(client_);
    }
}

std::vector<bool> FieldInputs::read_contacts() {
    std::vector<bool> contacts;
    for (const auto& [slave, wired] : modules_) {
        client_.turn_to(slave.unit_id);
        const auto part =
            client_.read_inputs(static_cast<Input>(wired.first - slave.first_input), wired.end - wired.first);
        fault_ = client_.fault();
        if (!part) {
            return {};
        }
        contacts.resize(wired.first);
        contacts.insert(contacts.end(), part->begin(), part->end());
    }
    return contacts;
}

void FieldInputs::log_changes(const std::vector<Input>& unknown) {
    const bool is_readable = fault_.empty();
    if (std::exchange(was_readable_, is_readable) != is_readable) {
        if (is_readable) {
            log::info("the I/O module answers");
        } else {
            log::error("{}; reporting Stop and no end position until it answers", fault_);
        }
    }
    if (!is_readable || unknown == was_unknown_) {
        return;
    }
    for (const Input input : unknown) {
        if (!has_any(was_unknown_, {input})) {
            log::error("input {} disagrees with its back contact; check the relay and both wires", input);
        }
    }
    for (const Input input : std::exchange(was_unknown_, unknown)) {
        if (!has_any(unknown, {input})) {
            log::info("input {} agrees with its back contact again", input);
        }
    }
}

void FieldInputs::read_registers(io::ModbusClient& client) {
    const Instant asked = steady_now();
    client.turn_to(io_.unit_id);
    auto values = client.read_input_registers(counters_.first, counters_.end - counters_.first);
    if (values) {
        values->insert(values->begin(), counters_.first, 0);
    }
    if (!std::exchange(counters_failed_, !values) && !values) {
        log::error("{}; its counters are unknown until it answers", client.fault());
    }
    const std::scoped_lock lock{mutex_};
    registers_ = std::move(values).value_or(std::vector<std::uint16_t>{});
    registers_asked_ = asked;
}

}  // namespace railward::trackside
