#include "gateway/depot/api/call.hpp"

#include <algorithm>
#include <charconv>

#include "common/base/error.hpp"
#include "common/calendar/timestamp.hpp"
#include "common/text/plain_number.hpp"
#include "gateway/depot/api/audit.hpp"

namespace railward::depot {
namespace {

std::optional<std::int64_t> whole_number(std::string_view text) {
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    return error == std::errc{} && end == text.end() ? std::optional{value} : std::nullopt;
}

[[noreturn]] void refuse_parameter(std::string_view name, std::string_view given, std::string_view wanted) {
    refuse("the parameter {} is \"{:.60}\"; give {}", name, given, wanted);
}

std::int64_t unix_ms(Date date, Seconds time_of_day) {
    return std::llround((one_day.si() * date.days_since_1970 + time_of_day.si()) * 1000);
}

}  // namespace

Call::Call(const Context& context, const Request& request, User user, Texts path)
    : context_(&context),
      request_(&request),
      user_(std::move(user)),
      path_(std::move(path)),
      query_(query_parameters(request.target)) {}

const std::string& Call::path(std::string_view name) const {
    return path_.at(std::string{name});
}

std::int64_t Call::path_integer(std::string_view name) const {
    const std::optional<std::int64_t> value = whole_number(path(name));
    if (!value) {
        refuse_parameter(name, path(name), "a whole number");
    }
    return *value;
}

std::optional<std::string> Call::text(std::string_view name) const {
    const auto found = query_.find(name);
    return found == query_.end() || found->second.empty() ? std::nullopt : std::optional{found->second};
}

std::optional<std::int64_t> Call::integer(std::string_view name, std::int64_t least,
                                          std::int64_t most) const {
    const std::optional<std::string> given = text(name);
    const std::optional<std::int64_t> value = given ? whole_number(*given) : std::nullopt;
    if (given && (!value || *value < least || *value > most)) {
        refuse_parameter(name, *given, fmt::format("a whole number from {} to {}", least, most));
    }
    return value;
}

std::optional<double> Call::number(std::string_view name, double least, double most) const {
    const std::optional<std::string> given = text(name);
    const std::optional<double> value = given ? plain_number(*given) : std::nullopt;
    if (given && (!value || *value < least || *value > most)) {
        refuse_parameter(name, *given, fmt::format("a number from {} to {}", least, most));
    }
    return value;
}

std::optional<bool> Call::flag(std::string_view name) const {
    const std::optional<std::size_t> position = position_in(name, names("false", "true"));
    return position ? std::optional{*position == 1} : std::nullopt;
}

std::optional<std::int64_t> Call::time_ms(std::string_view name) const {
    const std::optional<std::string> given = text(name);
    if (!given) {
        return std::nullopt;
    }
    if (const std::optional<std::int64_t> milliseconds = whole_number(*given)) {
        return milliseconds;
    }
    if (const std::optional<Timestamp> time = parse_timestamp(*given); time && time->date) {
        return unix_ms(*time->date, time->time_of_day);
    }
    if (const std::optional<Date> date = parse_date(*given)) {
        return unix_ms(*date, 0_s);
    }
    refuse_parameter(name, *given, "a date such as 2026-03-01, or a time such as 2026-03-01T14:30:00Z");
}

std::optional<std::size_t> Call::position_in(std::string_view name,
                                             std::span<const std::string_view> choices) const {
    const std::optional<std::string> given = text(name);
    if (!given) {
        return std::nullopt;
    }
    const auto found = std::ranges::find(choices, *given);
    if (found == choices.end()) {
        refuse_parameter(name, *given, one_of(choices));
    }
    return found - choices.begin();
}

const store::Database& Call::archive() {
    if (!archive_) {
        archive_.emplace(context_->archive->file(), gateway::archive_format(), store::Access::read);
    }
    return *archive_;
}

void Call::commit(const std::function<Change(store::Database&)>& work) const {
    context_->archive->commit(
        [&](store::Database& database) { audit(database, user_.name, request_->peer, work(database)); });
}

}  // namespace railward::depot
