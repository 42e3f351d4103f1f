#include "trackside/field/field_map.hpp"

#include <algorithm>
#include <set>

#include "common/base/error.hpp"
#include "common/json/items.hpp"

namespace railward::trackside {
namespace {

using json::Field;
using json::Value;

/// No longer than a point or a lever takes to be proven, so that a faulty front contact never permits
/// anything.
constexpr Seconds longest_change_over = 0.2_s;

std::vector<io::Contact> read_contacts(const Field& map) {
    std::vector<io::Contact> contacts;
    std::set<Input> taken;
    for (const Field& item : items_of(map, "contacts")) {
        const io::Contact& contact = contacts.emplace_back(io::read_contact(item));
        if (!taken.insert(contact.front).second || (contact.back && !taken.insert(*contact.back).second)) {
            item.refuse("shares an input with an earlier entry; give each contact its own");
        }
    }
    return contacts;
}

std::vector<Slave> read_slaves(const Field& map, const io::ModbusSettings& io) {
    std::vector<Slave> slaves;
    std::set<std::uint8_t> taken{io.unit_id};
    for (const Field& item : items_of(map, "slaves")) {
        item.allow_keys({"unit_id", "first_input"});
        const Slave slave{io::read_unit_id(item["unit_id"], io.serial.has_value()),
                          static_cast<Input>(item["first_input"].integer(1, UINT16_MAX))};
        if (!taken.insert(slave.unit_id).second) {
            item["unit_id"].refuse("is that of io or of an earlier slave; give each module its own");
        }
        if (!slaves.empty() && slave.first_input <= slaves.back().first_input) {
            item["first_input"].refuse("must be above that of the slave before; list them in rising order");
        }
        slaves.push_back(slave);
    }
    return slaves;
}

}  // namespace

FieldMap read_field_map(const Field& field, const io::ModbusSettings& io) {
    field.allow_keys({"change_over_s", "contacts", "slaves", "one_connection"});
    return {Seconds{field.number_or("change_over_s", FieldMap{}.change_over.si(), 0.02,
                                    longest_change_over.si())},
            read_contacts(field), read_slaves(field, io),
            field.flag_or("one_connection", FieldMap{}.one_connection)};
}

Value to_json(const FieldMap& map) {
    Value contacts = Value::list();
    for (const io::Contact& contact : map.contacts) {
        contacts.add(to_json(contact));
    }
    Value slaves = Value::list();
    for (const Slave& slave : map.slaves) {
        slaves.add(Value::object().set("unit_id", slave.unit_id).set("first_input", slave.first_input));
    }
    return Value::object()
        .set("change_over_s", map.change_over.si())
        .set("contacts", std::move(contacts))
        .set("slaves", std::move(slaves))
        .set("one_connection", map.one_connection);
}

void check_fits(const FieldMap& map, const std::vector<Input>& in_use) {
    const std::set<Input> used(in_use.begin(), in_use.end());
    for (const io::Contact& contact : map.contacts) {
        if (!used.contains(contact.front)) {
            refuse(
                "wiring.contacts has the front contact {}, which no signal, point or watch reads; correct or "
                "remove it",
                contact.front);
        }
        if (contact.back && used.contains(*contact.back)) {
            refuse(
                "wiring.contacts has the back contact {}, which a signal, point or watch also reads; give it "
                "an input of its own",
                *contact.back);
        }
    }
}

std::vector<Input> inputs_of(const UnitSettings& settings) {
    std::vector<Input> all;
    for (const SignalWiring& signal : settings.signals) {
        all.insert(all.end(), signal.lamps.begin(), signal.lamps.end());
    }
    for (const PointWiring& point : settings.points) {
        const std::vector<Input> inputs = inputs_of(point);
        all.insert(all.end(), inputs.begin(), inputs.end());
    }
    return all;
}

}  // namespace railward::trackside
