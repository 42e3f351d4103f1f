#pragma once

#include "gateway/depot/access/users.hpp"
#include "gateway/depot/api/call.hpp"

namespace railward::depot {

/// The audits of the archive and of the users' database as one, newest first.
json::Value audit_trail(Call& call, const Users& users);

}  // namespace railward::depot
