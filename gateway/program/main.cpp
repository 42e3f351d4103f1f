#include "common/cli/program.hpp"
#include "gateway/program/serve.hpp"

int main(int argc, char** argv) {
    using namespace railward;
    std::filesystem::path settings;
    const auto describe = [&](cli::Command& root) {
        root.required("settings", settings, "The gateway's settings file").action([&] {
            gateway::serve(gateway::read_program_settings(settings));
            return cli::Exit::done;
        });
    };
    return cli::run_program(
        argc, argv,
        {"railward-gateway", "Forwards telegrams between Railward's units, and archives every change.",
         "railward-gateway site/gateway/settings.json"},
        describe);
}
