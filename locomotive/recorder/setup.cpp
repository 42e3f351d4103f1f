#include "locomotive/recorder/setup.hpp"

#include <fmt/core.h>

#include <charconv>

#include "common/base/hex_id.hpp"
#include "locomotive/train/train_file.hpp"
#include "locomotive/unit/supervision_settings.hpp"

namespace railward::recorder {
namespace {

constexpr int setup_version = 1;

telegram::Epoch read_epoch(const json::Field& field) {
    const std::string text = field.text();
    std::uint64_t epoch = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), epoch, 16).ec != std::errc{}) {
        field.refuse("must be 16 hexadecimal digits");
    }
    return telegram::Epoch{epoch};
}

}  // namespace

json::Value to_json(const Setup& setup) {
    const locomotive::UnitSettings& unit = setup.unit;
    return json::Value::object()
        .set("version", setup_version)
        .set("unit", unit.id)
        .set("train", railward::to_json(unit.train))
        .set("installation", to_json(unit.installation))
        .set("supervision", to_json(unit.supervision))
        .set("line_ends", unit.supervision.line_ends)
        .set("prove_epv", unit.supervision.prove_epv)
        .set("age_limit_s", unit.age_limit.si())
        .set("report_period_s", unit.report_period.si())
        .set("epoch", hex_id(setup.epoch))
        .set("first_cycle_us", setup.first_cycle.microseconds);
}

Setup read_setup(const json::Field& field) {
    constexpr std::int64_t latest_us = std::int64_t{1} << 53U;
    field.format_version(setup_version);
    field.allow_keys({"version", "unit", "train", "installation", "supervision", "line_ends", "prove_epv",
                      "age_limit_s", "report_period_s", "epoch", "first_cycle_us"});
    Setup setup{
        {field["unit"].text(), read_train(field["train"]), position::read_installation(field["installation"]),
         supervision::read_settings(field["supervision"]), Seconds{field["age_limit_s"].number(0, 3600)},
         Seconds{field["report_period_s"].number(0, 3600)}},
        read_epoch(field["epoch"]),
        {field["first_cycle_us"].integer(-latest_us, latest_us)}};
    setup.unit.supervision.line_ends = field["line_ends"].flag();
    setup.unit.supervision.prove_epv = field.flag_or("prove_epv", false);
    return setup;
}

}  // namespace railward::recorder
