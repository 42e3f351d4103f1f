#include "common/json/value.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

namespace railward::json {
namespace {

using Json = nlohmann::ordered_json;

std::string dump(const Json& json, int indent) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

Value::Value() : json_(std::make_unique<Json>()) {}
Value::Value(bool flag) : json_(std::make_unique<Json>(flag)) {}
Value::Value(double number) : json_(std::make_unique<Json>(number)) {}
Value::Value(std::int64_t number) : json_(std::make_unique<Json>(number)) {}
Value::Value(std::uint64_t number) : json_(std::make_unique<Json>(number)) {}
Value::Value(std::string_view text) : json_(std::make_unique<Json>(text)) {}
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

Value Value::object() {
    Value value;
    *value.json_ = Json::object();
    return value;
}

Value Value::list() {
    Value value;
    *value.json_ = Json::array();
    return value;
}

Value& Value::set(std::string_view key, Value value) & {
    (*json_)[std::string{key}] = std::move(*value.json_);
    return *this;
}

Value Value::set(std::string_view key, Value value) && {
    return std::move(set(key, std::move(value)));
}

Value& Value::add(Value item) & {
    json_->push_back(std::move(*item.json_));
    return *this;
}

Value Value::add(Value item) && {
    return std::move(add(std::move(item)));
}

std::string Value::compact() const {
    return dump(*json_, -1);
}

std::string Value::pretty() const {
    return dump(*json_, 2);
}

double rounded(double number, int places) {
    const double scale = std::pow(10.0, places);
    return std::round(number * scale) / scale + 0.0;  // adding zero turns -0 into 0
}

}  // namespace railward::json
