#include "gateway/depot/access/users.hpp"

#include <fcntl.h>
#include <pwd.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "common/base/error.hpp"
#include "common/text/text_file.hpp"
#include "gateway/depot/access/secrets.hpp"
#include "gateway/depot/api/audit.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> users_migrations();
}

namespace railward::depot {
namespace {

constexpr std::size_t longest_name = 64;

std::vector<Account> select(const store::Database& database, std::string_view condition,
                            store::Parameters parameters = {}) {
    store::Statement row = database.query(
        fmt::format("SELECT name, role, kind, secret, created_ms FROM accounts {}", condition), parameters);
    std::vector<Account> accounts;
    while (row.next()) {
        accounts.push_back({{row.text(0), from_name<Role>(row.text(1)).value_or(Role::anyone)},
                            from_name<AccountKind>(row.text(2)).value_or(AccountKind::person),
                            row.text(3),
                            row.integer(4)});
    }
    return accounts;
}

std::optional<Account> first_of(std::vector<Account> accounts) {
    return accounts.empty() ? std::nullopt : std::optional{std::move(accounts.front())};
}

store::Database for_reading(const std::filesystem::path& file) {
    return {file, users_format(), store::Access::read};
}

void check_role(AccountKind kind, Role role) {
    if (role == Role::anyone || (role == Role::machine && kind == AccountKind::person)) {
        refuse("a {} cannot have the role {}; give viewer, reviewer, maintainer or admin", name_of(kind),
               name_of(role));
    }
}

std::string operating_system_user() {
    const passwd* entry = getpwuid(getuid());
    const std::string name = entry ? entry->pw_name : std::to_string(getuid());
    const char* caller = std::getenv("SUDO_USER");
    return caller && getuid() == 0 ? fmt::format("{} as {}", caller, name) : name;
}

void audit_command(store::Database& database, const Change& change) {
    audit(database, operating_system_user(), "command line", change);
}

}  // namespace

store::Format users_format() {
    return {"users' database", 0x52575553 /* RWUS */, embedded::users_migrations()};
}

void Users::write(const std::function<void(store::Database&)>& work) const {
    const std::filesystem::path folder = absolute(file_).parent_path();
    // The store refuses a second writer. Here, they wait their turn at the folder.
    std::error_code shows_when_opening;
    create_directories(folder, shows_when_opening);
    const Descriptor turn{open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
    flock(turn.number(), LOCK_EX);
    {
        const Descriptor made{open(file_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600)};
    }
    store::Database database{file_, users_format(), store::Access::write};
    database.transaction([&] { work(database); });
}

void Users::prepare() const {
    write([](store::Database& /*database*/) {});
}

std::vector<Account> Users::list() const {
    return select(for_reading(file_), "ORDER BY name");
}

std::optional<Account> Users::find(std::string_view name) const {
    return first_of(select(for_reading(file_), "WHERE name = ?", {name}));
}

Account Users::get(std::string_view name) const {
    std::optional<Account> account = find(name);
    if (!account) {
        refuse("{}: has no user {}; `railward user list` names them", file_.string(), name);
    }
    return std::move(*account);
}

std::optional<Account> Users::find_token(std::string_view token) const {
    return first_of(select(for_reading(file_), "WHERE kind = 'token' AND secret = ?", {digest_of(token)}));
}

void Users::check_new(const User& user, AccountKind kind) const {
    const std::string& name = user.name;
    const auto is_control = [](unsigned char byte) { return byte < ' ' || byte == 0x7F; };
    if (name.empty() || name.size() > longest_name || trimmed(name) != name ||
        std::ranges::any_of(name, is_control) || decode_text(name, "the name") != name) {
        refuse("a name must be 1 to {} bytes of UTF-8 on one line, with no space at either end",
               longest_name);
    }
    check_role(kind, user.role);
    if (std::error_code absent; file_size(file_, absent) > 0 && !absent && find(name)) {
        refuse("{}: has a user {} already; choose another name, or remove that one", file_.string(), name);
    }
}

void Users::insert(const User& user, AccountKind kind, const std::string& secret) const {
    write([&](store::Database& database) {
        database.run("INSERT INTO accounts (name, kind, role, secret, created_ms) VALUES (?, ?, ?, ?, ?)",
                     {user.name, name_of(kind), name_of(user.role), secret, wall_clock_ms()});
        audit_command(database,
                      {"user.add", user.name, fmt::format("{}, {}", name_of(kind), name_of(user.role))});
    });
}

void Users::add(const User& user, std::string_view password) const {
    check_new(user, AccountKind::person);
    insert(user, AccountKind::person, hash_password(password));
}

std::string Users::add_token(const User& user) const {
    check_new(user, AccountKind::token);
    std::string token = "railward_" + random_token();
    insert(user, AccountKind::token, digest_of(token));
    return token;
}

void Users::change(std::string_view name,
                   const std::function<Change(store::Database&, const Account&)>& work) const {
    const Account account = get(name);
    write([&](store::Database& database) { audit_command(database, work(database, account)); });
}

void Users::set_role(std::string_view name, Role role) const {
    change(name, [&](store::Database& database, const Account& account) {
        check_role(account.kind, role);
        database.run("UPDATE accounts SET role = ? WHERE name = ?", {name_of(role), name});
        return Change{"user.role", account.user.name,
                      fmt::format("from {} to {}", name_of(account.user.role), name_of(role))};
    });
}

void Users::set_password(std::string_view name, std::string_view password) const {
    const std::string secret = hash_password(password);
    change(name, [&](store::Database& database, const Account& account) {
        if (account.kind == AccountKind::token) {
            refuse("{} is a token, which has no password; remove it and make a new one", name);
        }
        database.run("UPDATE accounts SET secret = ? WHERE name = ?", {secret, name});
        return Change{"user.password", account.user.name};
    });
}

void Users::remove(std::string_view name) const {
    change(name, [&](store::Database& database, const Account& account) {
        database.run("DELETE FROM accounts WHERE name = ?", {name});
        return Change{"user.remove", account.user.name};
    });
}

std::string add_user_with_random_password(const std::filesystem::path& users, const std::string& name,
                                          Role role) {
    std::string password = random_password();
    Users{users}.add({name, role}, password);
    return password;
}

}  // namespace railward::depot
