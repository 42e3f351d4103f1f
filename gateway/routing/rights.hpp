#pragma once

#include "common/telegram/messages.hpp"

// What a certificate's role allows on the link. docs/keys.md has the table.
namespace railward::gateway {

/// A trackside unit stands in the open and acts on nobody's word, so its stolen key must not show the
/// traffic.
constexpr bool may_read(Role role) {
    return role != Role::trackside;
}

constexpr bool may_send(Role role, telegram::Kind kind) {
    switch (kind) {
        case telegram::Kind::trackside_state:
            return role == Role::trackside;
        case telegram::Kind::train_report:
            return role == Role::train;
        case telegram::Kind::orders:
            return role == Role::dispatcher;
        case telegram::Kind::challenge:
        case telegram::Kind::subscription:
            return may_read(role);
        case telegram::Kind::answer:
            return true;
    }
    return false;
}

}  // namespace railward::gateway
