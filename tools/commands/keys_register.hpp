#pragma once

#include "common/cli/command.hpp"

namespace railward::commands {

/// `list`, `adopt` and `revoke`.
void add_keys_register(cli::Command& keys);

}  // namespace railward::commands
