#include "common/io/contact.hpp"

namespace railward::io {
namespace {

std::uint16_t read_address(const json::Field& field) {
    return static_cast<std::uint16_t>(field.integer(0, UINT16_MAX));
}

}  // namespace

Contact read_contact(const json::Field& field) {
    if (!field.is_object()) {
        return {read_address(field)};
    }
    field.allow_keys({"front", "back", "inverted"});
    Contact contact{.front = read_address(field["front"]), .inverted = field.flag_or("inverted", false)};
    if (const auto back = field.find("back")) {
        contact.back = read_address(*back);
        if (contact.back == contact.front) {
            back->refuse("is the input of the front contact; give each its own");
        }
    }
    return contact;
}

json::Value to_json(const Contact& contact) {
    if (contact == Contact{contact.front}) {
        return contact.front;
    }
    json::Value value = json::Value::object().set("front", contact.front);
    if (contact.back) {
        value.set("back", *contact.back);
    }
    if (contact.inverted) {
        value.set("inverted", true);
    }
    return value;
}

ContactProof::Reading ContactProof::read(Instant now, const Contact& contact, const std::vector<bool>& inputs,
                                         Seconds change_over) {
    const bool front_closed = inputs[contact.front] != contact.inverted;
    if (!contact.back || inputs[*contact.back] != inputs[contact.front]) {
        was_up_ = front_closed;
        disagree_since_.reset();
    } else if (!disagree_since_) {
        disagree_since_ = now;
    }
    return {front_closed, was_up_, now - disagree_since_.value_or(now) > change_over};
}

}  // namespace railward::io
