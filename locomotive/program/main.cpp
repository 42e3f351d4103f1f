#include "common/cli/program.hpp"
#include "locomotive/program/shell.hpp"

int main(int argc, char** argv) {
    using namespace railward;
    std::filesystem::path settings;
    const auto describe = [&](cli::Command& root) {
        root.required("settings", settings, "The unit's settings file").action([&] {
            locomotive::protect(locomotive::read_program_settings(settings));
            return cli::Exit::done;
        });
    };
    return cli::run_program(
        argc, argv,
        {"railward-locomotive", "Supervises a train's speed, warns its driver, and opens the EPV circuit.",
         "railward-locomotive site/locomotive/M62-1093/settings.json"},
        describe);
}
