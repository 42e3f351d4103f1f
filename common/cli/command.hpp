#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace railward::cli {

enum class Exit : std::uint8_t { done = 0, fault_found = 1, bad_input = 2 };

/// A command and its options. It keeps CLI11, which is slow to compile, in one file.
///
/// A name without dashes is positional. The variables must outlive the parse: hold them in a shared_ptr that
/// the action captures.
class Command {
public:
    Command(CLI::App& app, std::function<Exit()>& chosen) : app_(&app), chosen_(&chosen) {}

    /// A subcommand that only holds others, as `line` holds `import`. Asking twice gives the same one.
    Command group(const std::string& name, const std::string& summary);
    Command subcommand(const std::string& name, const std::string& summary, const std::string& example);

    /// `T` is std::string, std::filesystem::path, double or std::uint64_t, or a vector of strings or paths.
    template <class T>
    Command& required(const std::string& name, T& into, const std::string& help);
    /// Also takes a std::optional of one. Otherwise the variable's value is the default.
    template <class T>
    Command& option(const std::string& name, T& into, const std::string& help);
    Command& flag(const std::string& name, bool& into, const std::string& help);
    Command& json_flag(bool& into) { return flag("--json", into, "Print JSON instead of text"); }

    void action(std::function<Exit()> run);

private:
    CLI::App* app_;
    std::function<Exit()>* chosen_;
};

/// A program's whole `main`: parses, runs the chosen action, and turns errors into a message and a status.
int run_program(int argc, char** argv, const std::string& name, const std::string& summary,
                const std::function<void(Command&)>& describe);

/// Refuses an option's value unless it lies in the range, which NaN never does.
double in_range(const std::string& option, double value, double least, double most);

}  // namespace railward::cli
