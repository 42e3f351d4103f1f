#include "common/cli/command.hpp"

#include <CLI/CLI.hpp>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <cstring>
#include <tuple>

#include "common/base/error.hpp"
#include "common/base/names.hpp"
#include "common/cli/program.hpp"

namespace railward::cli {
namespace {

using Path = std::filesystem::path;

// CLI11 would read 010 as octal, and turn -1 into the largest number.
std::string make_plain_decimal(std::string& text) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size()) {
        return fmt::format("is \"{}\", but must be a whole number from 0 up", text);
    }
    text = std::to_string(value);
    return "";
}

template <class T>
CLI::Option* add(CLI::App& app, const std::string& name, T& into, const std::string& help) {
    CLI::Option* option = app.add_option(name, into, help);
    if constexpr (std::is_same_v<T, std::uint64_t> || std::is_same_v<T, std::optional<std::uint64_t>>) {
        option->transform(CLI::Validator{make_plain_decimal, ""});
    }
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

/// Says which command is missing or mistyped, where CLI11 only says that one is required.
std::string explain(const CLI::App* root, const CLI::Error& error) {
    const CLI::App* app = root;
    while (!app->get_subcommands().empty()) {
        app = app->get_subcommands().front();
    }
    std::vector<std::string_view> choices;
    for (const CLI::App* sub : app->get_subcommands({})) {
        choices.emplace_back(sub->get_name());
    }
    const std::vector<std::string> typed = app->remaining();
    const bool runs_alone = app->get_require_subcommand_min() == 0;
    if (choices.empty() || (runs_alone && (typed.empty() || typed.front().starts_with('-')))) {
        return CLI::FailureMessage::simple(root, error);
    }
    if (typed.empty()) {
        return fmt::format("{}: needs a command: {}; --help explains them\n", app->get_name(),
                           one_of(choices));
    }
    const auto meant = nearest_name(typed.front(), choices);
    return fmt::format("{}: {} is not a command; {}\n", app->get_name(), typed.front(),
                       meant ? fmt::format("did you mean {}?", *meant) : "use " + one_of(choices));
}

void show_example(CLI::App& app, const std::string& example) {
    app.footer("Example:\n  " + example);
}

/// A group has no example of its own, and shows that of its first command.
void lend_examples(CLI::App& app) {
    for (CLI::App* sub : app.get_subcommands({})) {
        lend_examples(*sub);
        if (app.get_footer().empty()) {
            app.footer(sub->get_footer());
        }
    }
}

/// A reader who has had enough is no fault, but a full disk is.
void finish_output() {
    if (std::fflush(stdout) != 0 && errno != EPIPE) {
        refuse("the output could not be written whole ({}); check the space on its disk",
               std::strerror(errno));
    }
}

}  // namespace

Command Command::group(const std::string& name, const std::string& summary) {
    const auto known = app_->get_subcommands([&](CLI::App* sub) { return sub->get_name() == name; });
    return {known.empty() ? *app_->add_subcommand(name, summary)->require_subcommand(1) : *known.front(),
            *chosen_};
}

Command Command::subcommand(const std::string& name, const std::string& summary, const std::string& example) {
    Command sub = group(name, summary);
    show_example(*sub.app_, example);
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
    app_->require_subcommand(0, 1);
    app_->callback([app = app_, chosen = chosen_, run = std::move(run)] {
        if (app->get_subcommands().empty()) {
            *chosen = run;
        }
    });
}

int run_program(int argc, char** argv, const std::string& name, const std::string& summary,
                const std::function<void(Command&)>& describe) {
    return run_program(argc, argv, {name, summary, ""}, describe);
}

int run_program(int argc, char** argv, const Program& program,
                const std::function<void(Command&)>& describe) {
    const auto& [name, summary, example] = program;
    CLI::App app{summary, name};
    app.set_version_flag("--version", name + " " RAILWARD_VERSION);
    app.failure_message(explain);
    app.require_subcommand(1);
    std::function<Exit()> chosen;
    Command root{app, chosen};
    describe(root);
    if (!example.empty()) {
        show_example(app, example);
    }
    lend_examples(app);
    try {
        app.parse(argc, argv);
        const Exit exit = chosen();
        finish_output();
        return static_cast<int>(exit);
    } catch (const CLI::ParseError& error) {
        return static_cast<int>(app.exit(error) == 0 ? Exit::done : Exit::bad_input);
    } catch (const std::exception& error) {
        // Not fmt::print, which throws when the messages go to the same full disk.
        std::ignore = std::fputs(fmt::format("{}: {}\n", name, error.what()).c_str(), stderr);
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
