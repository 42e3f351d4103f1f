#pragma once

#include "common/base/error.hpp"
#include "common/link/identity.hpp"

namespace railward::link {

/// With another's certificate a unit would run and connect, but the gateway would drop all that it sends.
inline void expect_identity(const Identity& certified, const Identity& wanted) {
    if (certified != wanted) {
        refuse(
            "gateway.certificate names {}, in the role {}; issue one to {} with `railward keys issue --role "
            "{}`",
            certified.name, name_of(certified.role), wanted.name, name_of(wanted.role));
    }
}

}  // namespace railward::link
