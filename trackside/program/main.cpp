#include "common/cli/program.hpp"
#include "trackside/program/program.hpp"

int main(int argc, char** argv) {
    using namespace railward;
    std::filesystem::path settings;
    const auto describe = [&](cli::Command& root) {
        root.required("settings", settings, "The unit's settings file; see docs/trackside.md").action([&] {
            trackside::run(settings);
            return cli::Exit::done;
        });
    };
    return cli::run_program(
        argc, argv,
        {"railward-trackside", "Reads signal lamps and point detection, and reports them to trains.",
         "railward-trackside site/trackside/entry/settings.json"},
        describe);
}
