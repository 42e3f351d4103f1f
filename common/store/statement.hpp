#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "common/base/bytes.hpp"
#include "common/base/error.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace railward::store {

/// The fault is the disk's or the file's, and not that of what was to be stored.
class DiskError : public InputError {
public:
    using InputError::InputError;
};

/// The value for one `?`. A number that is not finite is stored as null.
struct Parameter {
    Parameter(std::nullopt_t /*none*/) {}
    Parameter(double number) : value(number) {}
    Parameter(std::integral auto number) : value(static_cast<std::int64_t>(number)) {}
    Parameter(std::string_view text) : value(text) {}
    Parameter(const std::string& text) : value(std::string_view{text}) {}
    Parameter(const char* text) : value(std::string_view{text}) {}
    Parameter(ByteView bytes) : value(bytes) {}
    template <class T>
    Parameter(const std::optional<T>& maybe)
        : Parameter(maybe ? Parameter{*maybe} : Parameter{std::nullopt}) {}

    std::variant<std::monostate, std::int64_t, double, std::string_view, ByteView> value;
};

using Parameters = std::initializer_list<Parameter>;

/// One SQL statement and its rows. It must not outlive its database.
class Statement {
public:
    /// The parameters are copied.
    Statement(sqlite3* database, std::string_view sql, Parameters parameters);

    /// Starts again with other parameters, which is quicker than a new statement.
    Statement& again(Parameters parameters);
    /// Lets go of the rows that are left.
    void reset();

    /// Moves to the next row, at first to the first. False when none is left.
    bool next();

    // Columns count from 0.
    bool is_null(int column) const;
    std::int64_t integer(int column) const;
    double number(int column) const;
    std::string text(int column) const;
    Bytes bytes(int column) const;

private:
    struct Finalize {
        void operator()(sqlite3_stmt* statement) const;
    };
    std::unique_ptr<sqlite3_stmt, Finalize> statement_;
};

/// Throws the connection's last error as an `InputError` that names its file.
[[noreturn]] void refuse_for_last_error(sqlite3* database);

}  // namespace railward::store
