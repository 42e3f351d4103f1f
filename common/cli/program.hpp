#pragma once

#include "common/cli/command.hpp"

namespace railward::cli {

/// What a program's `--help` says of the program itself.
struct Program {
    std::string name;
    std::string summary;
    std::string example;
};

/// As the `run_program` of command.hpp, with an example of the program's own.
int run_program(int argc, char** argv, const Program& program, const std::function<void(Command&)>& describe);

}  // namespace railward::cli
