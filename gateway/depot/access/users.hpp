#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/store/database.hpp"
#include "gateway/depot/api/user.hpp"

namespace railward::depot {

struct Change;

store::Format users_format();

enum class AccountKind : std::uint8_t { person, token };
constexpr auto names_of(AccountKind /*tag*/) {
    return names("person", "token");
}

struct Account {
    User user;
    AccountKind kind{};
    std::string secret;  ///< hashed
    std::int64_t created_ms = 0;
};

/// The users' database. It is open only within a call, so that the gateway and `railward user` can share it
/// and every change counts at once. Each change is audited. What cannot be done is refused with an
/// `InputError`.
class Users {
public:
    explicit Users(std::filesystem::path file) : file_(std::move(file)) {}

    const std::filesystem::path& file() const { return file_; }
    /// Makes the file, for its owner's eyes alone, or brings it up to date.
    void prepare() const;

    std::vector<Account> list() const;
    /// Names differ by more than the case of ASCII letters.
    std::optional<Account> find(std::string_view name) const;
    Account get(std::string_view name) const;
    std::optional<Account> find_token(std::string_view token) const;

    /// What `add` and `add_token` would refuse, apart from the password.
    void check_new(const User& user, AccountKind kind) const;
    void add(const User& user, std::string_view password) const;
    /// Returns the token, which cannot be had again.
    std::string add_token(const User& user) const;
    void set_role(std::string_view name, Role role) const;
    void set_password(std::string_view name, std::string_view password) const;
    void remove(std::string_view name) const;

private:
    void insert(const User& user, AccountKind kind, const std::string& secret) const;
    void write(const std::function<void(store::Database&)>& work) const;
    void change(std::string_view name,
                const std::function<Change(store::Database&, const Account&)>& work) const;

    std::filesystem::path file_;
};

/// For a demo. Returns the password.
std::string add_user_with_random_password(const std::filesystem::path& users, const std::string& name,
                                          Role role);

}  // namespace railward::depot
