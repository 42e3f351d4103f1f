#pragma once

#include "common/json/value.hpp"
#include "common/store/database.hpp"
#include "tools/trainer/attempt.hpp"

namespace railward::trainer {

/// Every finished attempt, in a SQLite file. Whatever fails throws an `InputError` that names the file.
class History {
public:
    explicit History(const std::filesystem::path& file);

    /// Returns its number.
    std::int64_t keep(const Attempt& attempt);

    /// The newest 500, newest first, without their steps and items.
    json::Value list() const;
    json::Value report(std::int64_t number) const;

private:
    store::Database database_;
};

}  // namespace railward::trainer
