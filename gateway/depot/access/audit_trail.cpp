#include "gateway/depot/access/audit_trail.hpp"

#include <algorithm>
#include <limits>

namespace railward::depot {
namespace {

struct Entry {
    std::int64_t at_ms = 0;
    std::string user;
    std::string address;
    Change change;
};

void read_entries(const store::Database& database, const Call& call, std::size_t count,
                  std::vector<Entry>& into) {
    store::Statement row = database.query(
        "SELECT at_ms, user, address, action, subject, detail FROM audit WHERE at_ms >= ?1 AND at_ms < ?2 "
        "AND (?3 IS NULL OR user = ?3 COLLATE NOCASE) ORDER BY at_ms DESC, id DESC LIMIT ?4",
        {call.time_ms("from").value_or(0),
         call.time_ms("to").value_or(std::numeric_limits<std::int64_t>::max()), call.text("user"), count});
    while (row.next()) {
        into.push_back({row.integer(0), row.text(1), row.text(2), {row.text(3), row.text(4), row.text(5)}});
    }
}

}  // namespace

json::Value audit_trail(Call& call, const Users& users) {
    const std::size_t first = call.integer("offset", 0, 100'000).value_or(0);
    const std::size_t end = first + call.integer("limit", 1, 1000).value_or(100);
    std::vector<Entry> entries;
    read_entries(call.archive(), call, end + 1, entries);
    const auto from_archive = std::ssize(entries);
    read_entries({users.file(), users_format(), store::Access::read}, call, end + 1, entries);
    std::ranges::inplace_merge(entries, entries.begin() + from_archive, std::greater{}, &Entry::at_ms);

    json::Value listed = json::Value::list();
    for (std::size_t i = first; i < std::min(end, entries.size()); ++i) {
        const Entry& entry = entries[i];
        listed.add(json::Value::object()
                       .set("at_ms", entry.at_ms)
                       .set("user", entry.user)
                       .set("address", entry.address)
                       .set("action", entry.change.action)
                       .set("subject", entry.change.subject)
                       .set("detail", entry.change.detail));
    }
    return json::Value::object().set("entries", std::move(listed)).set("more", entries.size() > end);
}

}  // namespace railward::depot
