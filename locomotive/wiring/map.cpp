#include "locomotive/wiring/map.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>

namespace railward::wiring {
namespace {

using json::Field;
using json::Value;

constexpr std::string_view not_wired = "none";
/// As many as one Modbus request reads, so that all the contacts are of one moment.
constexpr int widest_input_span = 2000;

/// The addresses of one table, and what each is used for.
class Claims {
public:
    Claims(const Field& table, std::string_view kind) : table_(table), kind_(kind) {}

    void claim(std::string_view name, std::optional<std::uint16_t> address) {
        if (address && !owners_.emplace(*address, name).second) {
            table_.refuse(
                fmt::format("has both {} and {} on {} {}; give each its own address, and remember that one "
                            "which is left out keeps its standard address",
                            owners_[*address], name, kind_, *address));
        }
    }

    int span() const { return owners_.rbegin()->first - owners_.begin()->first + 1; }

private:
    const Field& table_;
    std::string_view kind_;
    std::map<std::uint16_t, std::string_view> owners_;
};

std::uint16_t read_address(const Field& field) {
    return static_cast<std::uint16_t>(field.integer(0, UINT16_MAX));
}

template <class Item, class Read>
void read_optional(const Field& table, std::string_view key, std::optional<Item>& into, Read read) {
    const std::optional<Field> field = table.find(key);
    if (!field) {
        return;
    }
    if (field->is_text() && field->text() != not_wired) {
        field->refuse("must be an address, or \"none\" if it is not wired");
    }
    into = field->is_text() ? std::nullopt : std::optional<Item>{read(*field)};
}

void read_contacts(const Field& table, Map& map) {
    table.allow_keys({"cab_b", "forward", "reverse", "acknowledge", "isolated", "epv_held"});
    Claims claims{table, "input"};
    const auto claim = [&](std::string_view name, const io::Contact& contact) {
        claims.claim(name, contact.front);
        claims.claim(name, contact.back);
    };
    const auto read = [&](std::string_view name, io::Contact& contact) {
        if (const auto field = table.find(name)) {
            contact = io::read_contact(*field);
        }
        claim(name, contact);
    };
    read_optional(table, "cab_b", map.cab_b, io::read_contact);
    if (map.cab_b) {
        claim("cab_b", *map.cab_b);
    }
    read("forward", map.forward);
    read("reverse", map.reverse);
    read("acknowledge", map.acknowledge);
    read("isolated", map.isolated);
    read("epv_held", map.epv_held);
    if (!map.isolated.back) {
        table["isolated"].refuse(
            "has one contact, so one faulty wire could end all protection; give a front and a back");
    }
    if (claims.span() > widest_input_span) {
        table.refuse(fmt::format("spans {} inputs, which cannot be read at once; keep them within {}",
                                 claims.span(), widest_input_span));
    }
}

Counter read_counter(const Field& field) {
    field.allow_keys({"high", "low"});
    const Counter counter{read_address(field["high"]), read_address(field["low"])};
    if (std::abs(counter.high - counter.low) != 1) {
        field.refuse("must be two neighbouring registers, so that both words are of one count");
    }
    return counter;
}

void read_registers(const Field& table, Map& map) {
    table.allow_keys({"table", "pulses", "brake_demand"});
    if (const auto kind = table.find("table")) {
        map.registers = kind->choice<RegisterTable>();
    }
    read_optional(table, "pulses", map.pulses, read_counter);
    read_optional(table, "brake_demand", map.brake_demand, read_address);
    Claims claims{table, "register"};
    if (map.pulses) {
        claims.claim("pulses", map.pulses->high);
        claims.claim("pulses", map.pulses->low);
    }
    claims.claim("brake_demand", map.brake_demand);
}

Output read_output(const Field& field) {
    if (!field.is_object()) {
        return {read_address(field)};
    }
    field.allow_keys({"address", "inverted"});
    return {read_address(field["address"]), field.flag_or("inverted", false)};
}

void read_coils(const Field& table, Map& map) {
    table.allow_keys({"hold_epv", "cut_traction", "service_brake"});
    if (const auto field = table.find("hold_epv")) {
        const Output epv = read_output(*field);
        if (epv.inverted) {
            field->refuse(
                "is inverted, so a dead unit or module would hold the EPV; wire it so that off brakes");
        }
        map.hold_epv = epv.address;
    }
    Claims claims{table, "coil"};
    claims.claim("hold_epv", map.hold_epv);
    const auto read = [&](std::string_view name, std::optional<Output>& output) {
        read_optional(table, name, output, read_output);
        if (output) {
            claims.claim(name, output->address);
        }
    };
    read("cut_traction", map.cut_traction);
    read("service_brake", map.service_brake);
}

Value output_json(const std::optional<Output>& output) {
    if (!output) {
        return not_wired;
    }
    return output->inverted ? Value::object().set("address", output->address).set("inverted", true)
                            : Value{output->address};
}

}  // namespace

Map read_map(const Field& field) {
    field.allow_keys({"change_over_s", "contacts", "registers", "coils"});
    Map map;
    map.change_over = Seconds{field.number_or("change_over_s", map.change_over.si(), 0.02, 0.5)};
    if (const auto table = field.find("contacts")) {
        read_contacts(*table, map);
    }
    if (const auto table = field.find("registers")) {
        read_registers(*table, map);
    }
    if (const auto table = field.find("coils")) {
        read_coils(*table, map);
    }
    return map;
}

Value to_json(const Map& map) {
    Value contacts = Value::object()
                         .set("cab_b", map.cab_b ? to_json(*map.cab_b) : Value{not_wired})
                         .set("forward", to_json(map.forward))
                         .set("reverse", to_json(map.reverse))
                         .set("acknowledge", to_json(map.acknowledge))
                         .set("isolated", to_json(map.isolated))
                         .set("epv_held", to_json(map.epv_held));
    Value pulses = map.pulses ? Value::object().set("high", map.pulses->high).set("low", map.pulses->low)
                              : Value{not_wired};
    Value registers =
        Value::object()
            .set("table", name_of(map.registers))
            .set("pulses", std::move(pulses))
            .set("brake_demand", map.brake_demand ? Value{*map.brake_demand} : Value{not_wired});
    Value coils = Value::object()
                      .set("hold_epv", map.hold_epv)
                      .set("cut_traction", output_json(map.cut_traction))
                      .set("service_brake", output_json(map.service_brake));
    return Value::object()
        .set("change_over_s", map.change_over.si())
        .set("contacts", std::move(contacts))
        .set("registers", std::move(registers))
        .set("coils", std::move(coils));
}

std::vector<CoilRun> coil_runs(const Map& map, const supervision::Coils& coils) {
    std::map<std::uint16_t, bool> levels{{map.hold_epv, coils.hold_epv}};
    const auto set = [&](const std::optional<Output>& output, bool acts) {
        if (output) {
            levels[output->address] = acts != output->inverted;
        }
    };
    set(map.cut_traction, coils.cut_traction);
    set(map.service_brake, coils.service_brake);

    std::vector<CoilRun> runs;
    for (const auto& [address, level] : levels) {
        if (runs.empty() || runs.back().first + runs.back().values.size() != address) {
            runs.push_back({address, {}});
        }
        runs.back().values.push_back(level);
    }
    const auto beyond_epv = std::ranges::upper_bound(runs, map.hold_epv, {}, &CoilRun::first);
    std::iter_swap(runs.begin(), beyond_epv - 1);
    return runs;
}

}  // namespace railward::wiring
