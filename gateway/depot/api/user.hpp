#pragma once

#include <cstdint>
#include <string>

#include "common/base/names.hpp"

namespace railward::depot {

/// From viewer up, each role may do all that those before it may. `anyone` has not logged in. A `machine`
/// holds a token that is good for delivering data and for nothing else.
enum class Role : std::uint8_t { anyone, machine, viewer, reviewer, maintainer, admin };
constexpr auto names_of(Role /*tag*/) {
    return names("anyone", "machine", "viewer", "reviewer", "maintainer", "admin");
}

struct User {
    std::string name;
    Role role = Role::anyone;

    bool operator==(const User&) const = default;

    /// What a machine may deliver, a maintainer may deliver by hand.
    bool may_act_as(Role least) const {
        return least == Role::machine ? role == Role::machine || role >= Role::maintainer : role >= least;
    }
};

}  // namespace railward::depot
