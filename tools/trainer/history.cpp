#include "tools/trainer/history.hpp"

#include "common/base/error.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> trainer_migrations();
}

namespace railward::trainer {
namespace {

using json::Value;

constexpr std::int32_t application_id = 0x52574854;  // "RWHT"

Value summary(const store::Statement& row) {
    return Value::object()
        .set("number", row.integer(0))
        .set("trainee", row.text(1))
        .set("level", row.text(2))
        .set("began_ms", row.integer(3))
        .set("seconds", row.number(4))
        .set("step_count", row.integer(5))
        .set("wrong_names", row.integer(6))
        .set("outcome", row.text(7));
}

const std::string select_attempts =
    "SELECT id, trainee, level, began_ms, seconds, steps, wrong_names, outcome FROM attempts ";

}  // namespace

History::History(const std::filesystem::path& file)
    : database_(file, {"trainer's history", application_id, embedded::trainer_migrations()},
                store::Access::write) {}

std::int64_t History::keep(const Attempt& attempt) {
    std::int64_t number = 0;
    database_.transaction([&] {
        number = database_.insert(
            "INSERT INTO attempts (trainee, level, began_ms, seconds, steps, wrong_names, outcome) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            {attempt.trainee, name_of(attempt.level), attempt.began_ms, json::rounded(attempt.time.si(), 1),
             attempt.step_count, attempt.wrong_names, name_of(attempt.outcome)});
        for (const Step& step : attempt.steps) {
            database_.run("INSERT INTO steps VALUES (?, ?, ?)",
                          {number, json::rounded(step.at.si(), 1), step.text});
        }
        for (const Item& item : attempt.items) {
            database_.run("INSERT INTO items VALUES (?, ?, ?, ?)",
                          {number, item.title, name_of(item.verdict), item.note});
        }
    });
    return number;
}

Value History::list() const {
    Value attempts = Value::list();
    for (auto row = database_.query(select_attempts + "ORDER BY id DESC LIMIT 500"); row.next();) {
        attempts.add(summary(row));
    }
    return attempts;
}

Value History::report(std::int64_t number) const {
    auto attempt = database_.query(select_attempts + "WHERE id = ?", {number});
    if (!attempt.next()) {
        refuse("The history has no attempt {}.", number);
    }
    Value steps = Value::list();
    for (auto row =
             database_.query("SELECT at_s, text FROM steps WHERE attempt = ? ORDER BY rowid", {number});
         row.next();) {
        steps.add(Value::object().set("at_s", row.number(0)).set("text", row.text(1)));
    }
    Value items = Value::list();
    for (auto row = database_.query("SELECT title, verdict, note FROM items WHERE attempt = ? ORDER BY rowid",
                                    {number});
         row.next();) {
        items.add(
            Value::object().set("title", row.text(0)).set("verdict", row.text(1)).set("note", row.text(2)));
    }
    return summary(attempt).set("steps", std::move(steps)).set("items", std::move(items));
}

}  // namespace railward::trainer
