#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>

namespace railward::json {

/// JSON to be written. It keeps nlohmann/json.hpp, which is slow to compile, out of every other file.
class Value {
public:
    Value();  ///< null
    Value(bool flag);
    Value(double number);  ///< null unless finite
    Value(std::int64_t number);
    Value(std::uint64_t number);
    Value(std::string_view text);
    Value(const char* text) : Value(std::string_view{text}) {}
    Value(const std::string& text) : Value(std::string_view{text}) {}
    template <std::integral Integer>
    Value(Integer number) : Value(static_cast<std::int64_t>(number)) {}
    template <class T>
    Value(const std::optional<T>& maybe) : Value(maybe ? Value(*maybe) : Value()) {}

    Value(Value&& other) noexcept;
    Value& operator=(Value&& other) noexcept;
    ~Value();

    static Value object();
    static Value list();

    /// Members keep the order in which they were set.
    Value& set(std::string_view key, Value value) &;
    Value set(std::string_view key, Value value) &&;
    Value& add(Value item) &;
    Value add(Value item) &&;

    std::string compact() const;
    std::string pretty() const;

private:
    std::unique_ptr<nlohmann::ordered_json> json_;
};

/// `number` to so many decimal places, so that output does not claim a precision it lacks.
double rounded(double number, int places);

}  // namespace railward::json
