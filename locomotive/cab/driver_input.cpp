#include "locomotive/cab/driver_input.hpp"

#include "locomotive/cab/view.hpp"
#include "locomotive/train/driver_id.hpp"
#include "locomotive/train/train_file.hpp"

namespace railward::cab {
namespace {

constexpr std::string_view origin = "the cab page's message";

}  // namespace

DriverInput read_driver_input(std::string_view message) {
    const auto root = json::Field::parse(message, std::string{origin});
    root.format_version(message_version);
    root.allow_keys({"version", "request", "train", "driver"});

    DriverInput input{root["request"].choice<supervision::Request>()};
    const auto entry = [&](std::string_view key) {
        auto field = root.find(key);
        if (field && input.request != supervision::Request::confirm_train_data) {
            field->refuse("goes only with the request confirm_train_data; leave it out");
        }
        return field;
    };
    if (const auto train = entry("train")) {
        input.train = read_train(*train);
    }
    if (const auto driver = entry("driver")) {
        input.driver = read_driver_id(*driver);
    }
    return input;
}

Refusal refusal_for(const InputError& error) {
    // json::Field words its errors as "<origin>: <field> <problem>".
    const std::string text = error.what();
    if (!text.starts_with(fmt::format("{}: train.", origin)) &&
        !text.starts_with(fmt::format("{}: driver ", origin))) {
        return {std::nullopt, text};
    }
    const std::size_t start = origin.size() + 2;
    const std::size_t end = text.find(' ', start);
    return {text.substr(start, end - start), text.substr(end + 1)};
}

std::string encode_answer(const std::optional<Refusal>& refusal) {
    using json::Value;
    Value why =
        refusal ? Value::object().set("field", refusal->field).set("problem", refusal->problem) : Value{};
    return Value::object()
        .set("version", message_version)
        .set("type", "answer")
        .set("refusal", std::move(why))
        .compact();
}

}  // namespace railward::cab
