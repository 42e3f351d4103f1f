#include "common/cli/command.hpp"

#include <CLI/CLI.hpp>
#include <cstdio>

#include "common/base/error.hpp"

namespace railward::cli {
namespace {

using Path = std::filesystem::path;

template <class T>
CLI::Option* add(CLI::App& app, const std::string& name, T& into, const std::string& help) {
    CLI::Option* option = app.add_option(name, into, help);
    if constexpr (std::is_arithmetic_v<T>) {
        option->capture_default_str();
    }
    return option;
}

// CLI11 would read a path through a stream, which stops at a space.
CLI::Option* add(CLI::App& app, const std::string& name, Path& into, const std::string& help) {
    return app.add_option_function<std::string>(
                  name, [&into](const auto& text) { into = text; }, help)
        ->type_name("FILE");
}

CLI::Option* add(CLI::App& app, const std::string& name, std::optional<Path>& into, const std::string& help) {
    return app.add_option_function<std::string>(
                  name, [&into](const auto& text) { into = text; }, help)
        ->type_name("FILE");
}

CLI::Option* add(CLI::App& app, const std::string& name, std::vector<Path>& into, const std::string& help) {
    const auto assign = [&into](const auto& texts) { into.assign(texts.begin(), texts.end()); };
    return app.add_option_function<std::vector<std::string>>(name, assign, help)->type_name("FILE");
}

}  // namespace

Command Command::group(const std::string& name, const std::string& summary) {
    const auto known = app_->get_subcommands([&](CLI::App* sub) { return sub->get_name() == name; });
    app_->require_subcommand(1);
    return {known.empty() ? *app_->add_subcommand(name, summary) : *known.front(), *chosen_};
}

Command Command::subcommand(const std::string& name, const std::string& summary, const std::string& example) {
    Command sub = group(name, summary);
    sub.app_->footer("Example:\n  " + example);
    return sub;
}

template <class T>
Command& Command::required(const std::string& name, T& into, const std::string& help) {
    add(*app_, name, into, help)->required()->default_str("");
    return *this;
}

template <class T>
Command& Command::option(const std::string& name, T& into, const std::string& help) {
    add(*app_, name, into, help);
    return *this;
}

using Text = const std::string&;
template Command& Command::required(Text, std::string&, Text);
template Command& Command::required(Text, Path&, Text);
template Command& Command::required(Text, double&, Text);
template Command& Command::required(Text, std::uint64_t&, Text);
template Command& Command::required(Text, std::vector<std::string>&, Text);
template Command& Command::required(Text, std::vector<Path>&, Text);
template Command& Command::option(Text, std::string&, Text);
template Command& Command::option(Text, Path&, Text);
template Command& Command::option(Text, double&, Text);
template Command& Command::option(Text, std::uint64_t&, Text);
template Command& Command::option(Text, std::vector<std::string>&, Text);
template Command& Command::option(Text, std::vector<Path>&, Text);
template Command& Command::option(Text, std::optional<std::string>&, Text);
template Command& Command::option(Text, std::optional<Path>&, Text);
template Command& Command::option(Text, std::optional<double>&, Text);
template Command& Command::option(Text, std::optional<std::uint64_t>&, Text);

Command& Command::flag(const std::string& name, bool& into, const std::string& help) {
    app_->add_flag(name, into, help);
    return *this;
}

void Command::action(std::function<Exit()> run) {
    app_->callback([chosen = chosen_, run = std::move(run)] { *chosen = run; });
}

int run_program(int argc, char** argv, const std::string& name, const std::string& summary,
                const std::function<void(Command&)>& describe) {
    CLI::App app{summary, name};
    app.set_version_flag("--version", name + " " RAILWARD_VERSION);
    std::function<Exit()> chosen;
    Command root{app, chosen};
    describe(root);
    try {
        app.parse(argc, argv);
        return static_cast<int>(chosen());
    } catch (const CLI::ParseError& error) {
        return static_cast<int>(app.exit(error) == 0 ? Exit::done : Exit::bad_input);
    } catch (const std::exception& error) {
        fmt::print(stderr, "{}: {}\n", name, error.what());
        return static_cast<int>(Exit::bad_input);
    }
}

double in_range(const std::string& option, double value, double least, double most) {
    if (value >= least && value <= most) {
        return value;
    }
    refuse("{} is {}, but must be from {} to {}", option, value, least, most);
}

}  // namespace railward::cli
