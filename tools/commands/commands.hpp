#pragma once

#include "common/cli/command.hpp"

// The subcommands of `railward`, each in the file of its name.
namespace railward::commands {

// Each adds itself to the root command.

}  // namespace railward::commands
