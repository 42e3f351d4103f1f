#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/units/instant.hpp"

namespace railward::io {

/// The discrete inputs that one relay or switch is wired to.
struct Contact {
    std::uint16_t front = 0;              ///< closed while the relay is up
    std::optional<std::uint16_t> back{};  ///< closed while it is down
    bool inverted = false;                ///< the module reads a closed contact as 0

    bool operator==(const Contact&) const = default;
};

/// `5`, or `{"front": 5, "back": 6, "inverted": true}`, of which only the front must be given.
Contact read_contact(const json::Field& field);
json::Value to_json(const Contact& contact);

/// Checks a front contact against its back contact.
class ContactProof {
public:
    struct Reading {
        bool front_closed = false;
        bool was_up = false;      ///< when the two last agreed
        bool is_unknown = false;  ///< they have disagreed for longer than a change-over takes
    };

    /// `inputs` are by address, and hold both of the contact's.
    Reading read(Instant now, const Contact& contact, const std::vector<bool>& inputs, Seconds change_over);

private:
    bool was_up_ = false;
    std::optional<Instant> disagree_since_;
};

}  // namespace railward::io
