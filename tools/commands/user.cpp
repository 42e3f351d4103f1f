#include <termios.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <memory>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/calendar/timestamp.hpp"
#include "common/json/value.hpp"
#include "common/text/text_file.hpp"
#include "gateway/depot/access/secrets.hpp"
#include "gateway/depot/access/users.hpp"
#include "tools/commands/commands.hpp"

namespace railward::commands {
namespace {

using depot::Account;
using depot::Users;

struct Options {
    std::filesystem::path users;
    std::string name;
    std::string role;
    bool random = false;
    bool json = false;
};

/// While it lives, the terminal does not show what is typed. Ctrl-C gives the terminal back as it was.
class Unechoed {
public:
    Unechoed() {
        tcgetattr(STDIN_FILENO, &before);
        std::ignore = std::signal(SIGINT, interrupted);
        termios quiet = before;
        quiet.c_lflag = (quiet.c_lflag & ~static_cast<tcflag_t>(ECHO)) | ECHONL;
        tcsetattr(STDIN_FILENO, TCSANOW, &quiet);
    }
    Unechoed(const Unechoed&) = delete;
    Unechoed& operator=(const Unechoed&) = delete;
    ~Unechoed() {
        tcsetattr(STDIN_FILENO, TCSANOW, &before);
        std::ignore = std::signal(SIGINT, SIG_DFL);
    }

private:
    static void interrupted(int number) {
        tcsetattr(STDIN_FILENO, TCSANOW, &before);
        _exit(128 + number);
    }

    static inline termios before{};
};

std::string ask(std::string_view question) {
    const Unechoed unechoed;
    fmt::print(stderr, "{}: ", question);
    std::string answer;
    std::getline(std::cin, answer);
    return answer;
}

std::string read_standard_input() {
    std::string bytes(8 * depot::longest_password, '\0');
    std::cin.read(bytes.data(), std::ssize(bytes));
    bytes.resize(std::cin.gcount());
    std::string text = decode_text(std::move(bytes), "standard input");
    text.erase(text.find_last_not_of('\n') + 1);
    if (text.empty()) {
        refuse("standard input holds no password; give one there, run this on a terminal, or use --random");
    }
    return text;
}

std::string new_password(const Options& options) {
    if (options.random) {
        return depot::random_password();
    }
    if (isatty(STDIN_FILENO) == 0) {
        return read_standard_input();
    }
    const std::string password = ask(fmt::format("Password for {}", options.name));
    if (ask("Once more") != password) {
        refuse("the two passwords differ, so nothing is changed; try again");
    }
    return decode_text(password, "the password");
}

depot::Role role_in(const Options& options) {
    const std::optional<depot::Role> role = from_name<depot::Role>(options.role);
    if (!role || *role == depot::Role::anyone) {
        refuse("the role is \"{}\", but must be viewer, reviewer, maintainer, admin or, for a token, machine",
               options.role);
    }
    return *role;
}

std::string created(const Account& account) {
    return to_iso8601(from_unix_ms(account.created_ms));
}

json::Value to_json(const Account& account) {
    return json::Value::object()
        .set("name", account.user.name)
        .set("kind", name_of(account.kind))
        .set("role", name_of(account.user.role))
        .set("created", created(account));
}

/// `secret` is a password or token that the command has made up, or empty.
cli::Exit tell(const Options& options, const Account& account, std::string_view what,
               std::string_view secret = "") {
    const char* label = account.kind == depot::AccountKind::token ? "token" : "password";
    if (options.json) {
        json::Value result = to_json(account);
        if (!secret.empty()) {
            result.set(label, secret);
        }
        fmt::print("{}\n", result.compact());
        return cli::Exit::done;
    }
    fmt::print("{} ({}) {}.\n", account.user.name, name_of(account.user.role), what);
    if (!secret.empty()) {
        fmt::print("The {} is shown only this once:\n{}\n", label, secret);
    }
    return cli::Exit::done;
}

cli::Exit add(const Options& options, const Users& users) {
    const depot::User user{options.name, role_in(options)};
    users.check_new(user, depot::AccountKind::person);
    const std::string password = new_password(options);
    users.add(user, password);
    return tell(options, users.get(user.name), "is added to " + users.file().string(),
                options.random ? password : "");
}

cli::Exit add_token(const Options& options, const Users& users) {
    const std::string token =
        users.add_token({options.name, options.role.empty() ? depot::Role::machine : role_in(options)});
    return tell(options, users.get(options.name), "is added to " + users.file().string(), token);
}

cli::Exit change_role(const Options& options, const Users& users) {
    users.set_role(options.name, role_in(options));
    return tell(options, users.get(options.name), "has that role from now on");
}

cli::Exit change_password(const Options& options, const Users& users) {
    const Account account = users.get(options.name);
    const std::string password = new_password(options);
    users.set_password(options.name, password);
    return tell(options, account, "has a new password, and is logged out everywhere",
                options.random ? password : "");
}

cli::Exit remove(const Options& options, const Users& users) {
    const Account account = users.get(options.name);
    users.remove(options.name);
    return tell(options, account, "is removed");
}

cli::Exit list(const Options& options, const Users& users) {
    const std::vector<Account> accounts = users.list();
    if (options.json) {
        json::Value listed = json::Value::list();
        for (const Account& account : accounts) {
            listed.add(to_json(account));
        }
        fmt::print("{}\n", json::Value::object().set("users", std::move(listed)).compact());
        return cli::Exit::done;
    }
    fmt::print("{:<10}  {:<6}  {:<10}  {}\n", "Role", "Kind", "Since", "Name");
    for (const Account& account : accounts) {
        fmt::print("{:<10}  {:<6}  {:.10}  {}\n", name_of(account.user.role), name_of(account.kind),
                   created(account), account.user.name);
    }
    return cli::Exit::done;
}

}  // namespace

void add_user(cli::Command& root) {
    cli::Command user = root.group("user", "Manage who may use the depot, also while the gateway runs");
    auto options = std::make_shared<Options>();
    const auto command = [&](const std::string& name, const std::string& summary, std::string_view example,
                             cli::Exit (*run)(const Options&, const Users&)) {
        cli::Command made =
            user.subcommand(name, summary, fmt::format("railward user {} --users users.sqlite", example));
        made.required("--users", options->users, "The file that the gateway's settings name as depot.users")
            .json_flag(options->json)
            .action([options, run] { return run(*options, Users{options->users}); });
        return made;
    };
    const std::string who = "The user's name";
    const std::string roles = "viewer, reviewer, maintainer or admin";
    const std::string random = "Make up a password and print it, instead of asking or reading standard input";

    command("add", "Add a person", "add ilze --role reviewer", add)
        .required("name", options->name, who)
        .required("--role", options->role, roles)
        .flag("--random", options->random, random);
    command("token", "Add a machine, and print its token", "token relay-logger", add_token)
        .required("name", options->name, "The machine's name")
        .option("--role", options->role, "By default machine, which may only deliver data; or " + roles);
    command("list", "List people and machines", "list", list);
    command("role", "Change a role", "role ilze maintainer", change_role)
        .required("name", options->name, who)
        .required("role", options->role, roles);
    command("password", "Change a password, which ends the user's sessions", "password ilze", change_password)
        .required("name", options->name, who)
        .flag("--random", options->random, random);
    command("remove", "Remove a person or a machine", "remove ilze", remove)
        .required("name", options->name, who);
}

}  // namespace railward::commands
