#include "common/store/statement.hpp"

#include <sqlite3.h>

#include <cmath>

namespace railward::store {
namespace {

// SQLite takes a null pointer for SQL's null, and an empty view may hold one.
struct Bind {
    sqlite3_stmt* statement;
    int at;

    int operator()(std::monostate /*none*/) const { return sqlite3_bind_null(statement, at); }
    int operator()(std::int64_t number) const { return sqlite3_bind_int64(statement, at, number); }
    int operator()(double number) const {
        return std::isfinite(number) ? sqlite3_bind_double(statement, at, number)
                                     : sqlite3_bind_null(statement, at);
    }
    int operator()(std::string_view text) const {
        return sqlite3_bind_text64(statement, at, text.empty() ? "" : text.data(), text.size(),
                                   SQLITE_TRANSIENT, SQLITE_UTF8);
    }
    int operator()(ByteView bytes) const {
        return bytes.empty()
                   ? sqlite3_bind_zeroblob(statement, at, 0)
                   : sqlite3_bind_blob64(statement, at, bytes.data(), bytes.size(), SQLITE_TRANSIENT);
    }
};

std::string_view remedy_for(int code) {
    switch (code) {
        case SQLITE_BUSY:
            return "close the other program that is writing it";
        case SQLITE_NOTADB:
        case SQLITE_CORRUPT:
        case SQLITE_ERROR:
            return "check the path, or restore the file from a copy";
        default:
            return "check the folder and the space on its disk";
    }
}

}  // namespace

void refuse_for_last_error(sqlite3* database) {
    const int code = sqlite3_errcode(database);
    const std::string cause = sqlite3_errmsg(database);
    const std::string message =
        fmt::format("{}: {}; {}", sqlite3_db_filename(database, "main"), cause, remedy_for(code));
    if (code == SQLITE_ERROR || code == SQLITE_CONSTRAINT || code == SQLITE_MISMATCH ||
        code == SQLITE_TOOBIG) {
        throw InputError{message};
    }
    throw DiskError{message};
}

void Statement::Finalize::operator()(sqlite3_stmt* statement) const {
    sqlite3_finalize(statement);
}

Statement::Statement(sqlite3* database, std::string_view sql, Parameters parameters) {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v2(database, sql.data(), static_cast<int>(sql.size()), &prepared, nullptr) !=
        SQLITE_OK) {
        refuse_for_last_error(database);
    }
    statement_.reset(prepared);
    again(parameters);
}

void Statement::reset() {
    sqlite3_reset(statement_.get());
}

Statement& Statement::again(Parameters parameters) {
    reset();
    sqlite3_stmt* const prepared = statement_.get();
    if (std::cmp_not_equal(sqlite3_bind_parameter_count(prepared), parameters.size())) {
        throw std::logic_error{
            fmt::format("{} parameters do not fit {}", parameters.size(), sqlite3_sql(prepared))};
    }
    int at = 0;
    for (const Parameter& parameter : parameters) {
        if (std::visit(Bind{prepared, ++at}, parameter.value) != SQLITE_OK) {
            refuse_for_last_error(sqlite3_db_handle(prepared));
        }
    }
    return *this;
}

bool Statement::next() {
    const int result = sqlite3_step(statement_.get());
    if (result != SQLITE_ROW && result != SQLITE_DONE) {
        refuse_for_last_error(sqlite3_db_handle(statement_.get()));
    }
    return result == SQLITE_ROW;
}

bool Statement::is_null(int column) const {
    return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL;
}

std::int64_t Statement::integer(int column) const {
    return sqlite3_column_int64(statement_.get(), column);
}

double Statement::number(int column) const {
    return sqlite3_column_double(statement_.get(), column);
}

std::string Statement::text(int column) const {
    const unsigned char* first = sqlite3_column_text(statement_.get(), column);
    return {first, first + sqlite3_column_bytes(statement_.get(), column)};
}

Bytes Statement::bytes(int column) const {
    const auto* first = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement_.get(), column));
    return {first, first + sqlite3_column_bytes(statement_.get(), column)};
}

}  // namespace railward::store
