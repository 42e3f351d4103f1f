#include "tools/commands/commands.hpp"

int main(int argc, char** argv) {
    using namespace railward;
    const auto describe = []([[maybe_unused]] cli::Command& root) {
        // In the order of the help text.
    };
    return cli::run_program(argc, argv, "railward", "The engineer's command for Railward train protection.",
                            describe);
}
