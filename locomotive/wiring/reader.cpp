#include "locomotive/wiring/reader.hpp"

#include <algorithm>

#include "common/base/clock.hpp"

namespace railward::wiring {

void Reader::Span::include(std::optional<std::uint16_t> address) {
    first = std::min(first, address.value_or(first));
    last = std::max(last, address.value_or(last));
}

Reader::Reader(io::ModbusClient& client, const Map& map, Seconds timing_error)
    : client_(client), map_(map), timing_error_(timing_error), decoder_(map) {
    for (const io::Contact& contact : {map.cab_b.value_or(map.forward), map.forward, map.reverse,
                                       map.acknowledge, map.isolated, map.epv_held}) {
        inputs_.include(contact.front);
        inputs_.include(contact.back);
    }
    if (map.pulses) {
        counter_.include(map.pulses->high);
        counter_.include(map.pulses->low);
        Span both = counter_;
        both.include(map.brake_demand);
        demand_adjoins_counter_ = both.size() == counter_.size() + 1;
        counter_ = demand_adjoins_counter_ ? both : counter_;
    }
}

std::optional<Reader::Reading> Reader::read(bool epv_energised) {
    const Instant began = steady_now();
    std::optional<std::vector<bool>> inputs = client_.read_inputs(inputs_.first, inputs_.size());
    if (!inputs) {
        return std::nullopt;
    }
    inputs->insert(inputs->begin(), inputs_.first, false);
    Reading reading{.contacts = decoder_.decode(began, *inputs, epv_energised),
                    .disagreeing = decoder_.disagreeing()};
    if ((map_.pulses && !read_counter(reading)) ||
        (map_.brake_demand && !demand_adjoins_counter_ && !read_brake_demand(reading))) {
        return std::nullopt;
    }
    return reading;
}

std::optional<std::vector<std::uint16_t>> Reader::read_registers(Span span) {
    return map_.registers == RegisterTable::input ? client_.read_input_registers(span.first, span.size())
                                                  : client_.read_holding_registers(span.first, span.size());
}

/// The module read its counter at some moment between the question and the answer. It is asked again if that
/// was slow, as it is whenever this computer was busy at the wrong moment.
bool Reader::read_counter(Reading& reading) {
    constexpr int most_tries = 3;
    constexpr Seconds time_for_tries = 0.03_s;
    const Instant began = steady_now();
    for (int tries = 1;; ++tries) {
        const Instant asked = steady_now();
        const auto words = read_registers(counter_);
        const Instant answered = steady_now();
        if (!words) {
            return false;
        }
        const auto word = [&](std::size_t address) { return (*words)[address - counter_.first]; };
        if (demand_adjoins_counter_) {
            reading.contacts.brake_demand = brake_demand(word(*map_.brake_demand));
        }
        const Seconds error = (answered - asked) / 2;
        if (error <= timing_error_) {
            reading.wheel = {asked + error, pulse_count(word(map_.pulses->high), word(map_.pulses->low))};
        }
        if (reading.wheel || tries == most_tries || answered - began > time_for_tries) {
            return true;
        }
    }
}

bool Reader::read_brake_demand(Reading& reading) {
    const auto words = read_registers({*map_.brake_demand, *map_.brake_demand});
    if (words) {
        reading.contacts.brake_demand = brake_demand(words->front());
    }
    return words.has_value();
}

}  // namespace railward::wiring
