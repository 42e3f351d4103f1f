#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "common/json/field.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/depot/api/message.hpp"
#include "gateway/depot/api/user.hpp"

namespace railward::depot {

/// What all calls share.
struct Context {
    gateway::Archive* archive = nullptr;
    bool hide_drivers_from_viewers = false;
};

/// A row of the audit, which also notes who, when and from where.
struct Change {
    std::string action;    ///< such as "alarm.acknowledge"
    std::string subject;   ///< such as "alarm 12"
    std::string detail{};  ///< for a person
};

/// One request, as its handler sees it. A parameter that is not what the handler asks for is refused with
/// an `InputError`, which the caller gets as a bad request.
class Call {
public:
    Call(const Context& context, const Request& request, User user, Texts path);

    const Request& request() const { return *request_; }
    const User& user() const { return user_; }
    /// If so, no answer, export or filter may give away a driver's id.
    bool hides_drivers() const { return context_->hide_drivers_from_viewers && user_.role <= Role::viewer; }
    const gateway::KnownLines& lines() const { return context_->archive->lines(); }

    /// What stands for `{name}` in the route's path.
    const std::string& path(std::string_view name) const;
    std::int64_t path_integer(std::string_view name) const;

    // Parameters of the query. One that is empty counts as absent.
    std::optional<std::string> text(std::string_view name) const;
    std::optional<std::int64_t> integer(std::string_view name, std::int64_t least, std::int64_t most) const;
    std::optional<double> number(std::string_view name, double least, double most) const;
    std::optional<bool> flag(std::string_view name) const;
    /// Given in ISO 8601, as a date (its first moment, in UTC), or in milliseconds since 1970.
    std::optional<std::int64_t> time_ms(std::string_view name) const;
    template <class Enum>
    std::optional<Enum> choice(std::string_view name) const {
        const std::optional<std::size_t> position = position_in(name, names_of(Enum{}));
        return position ? std::optional{static_cast<Enum>(*position)} : std::nullopt;
    }

    const std::string& body() const { return request_->body; }
    json::Field json() const { return json::Field::parse(body(), "the request"); }

    /// A connection for reading, of this call's own.
    const store::Database& archive();

    /// Runs `work` on the archive's writing connection, and audits the change that it returns in the same
    /// transaction. If it throws, nothing is stored and the exception comes out here.
    /// After a failure of the disk it may run again, so it should change only the database and its own
    /// result.
    void commit(const std::function<Change(store::Database&)>& work) const;

private:
    std::optional<std::size_t> position_in(std::string_view name,
                                           std::span<const std::string_view> choices) const;

    const Context* context_;
    const Request* request_;
    User user_;
    Texts path_;
    Texts query_;
    std::optional<store::Database> archive_;
};

}  // namespace railward::depot
