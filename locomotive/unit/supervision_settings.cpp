#include "locomotive/unit/supervision_settings.hpp"

namespace railward::supervision {
namespace {

template <class Q>
void read_si(const json::Field& field, std::string_view key, Q& into, double least, double most) {
    into = Q{field.number_or(key, into.si(), least, most)};
}

void read_kmh(const json::Field& field, std::string_view key, Speed& into, double most) {
    if (const auto given = field.find(key)) {
        into = from_kmh(given->number(5, most));
    }
}

double kmh(Speed speed) {
    return json::rounded(to_kmh(speed), 6);
}

}  // namespace

Settings read_settings(const json::Field& field) {
    field.allow_keys({"shadow", "confirm_train_data", "vigilance", "vigilance_period_s", "warning_s",
                      "roll_away_m", "start_up_kmh", "shunting_kmh", "on_sight_kmh", "pass_stop_s",
                      "pass_stop_m", "orders_age_limit_s", "orders_overdue_kmh", "weakest_brakes",
                      "epv_delay_spread_s", "stand_off_m"});
    Settings settings;
    settings.shadow = field.flag_or("shadow", settings.shadow);
    settings.confirm_train_data = field.flag_or("confirm_train_data", settings.confirm_train_data);
    settings.vigilance = field.flag_or("vigilance", settings.vigilance);
    read_si(field, "vigilance_period_s", settings.vigilance_period, 10, 300);
    read_si(field, "warning_s", settings.warning_time, 5, 30);
    read_si(field, "roll_away_m", settings.roll_away_distance, 1, 50);
    read_kmh(field, "start_up_kmh", settings.start_up_speed, 60);
    read_kmh(field, "shunting_kmh", settings.shunting_speed, 60);
    read_kmh(field, "on_sight_kmh", settings.on_sight_speed, 40);
    read_si(field, "pass_stop_s", settings.pass_stop_time, 10, 600);
    read_si(field, "pass_stop_m", settings.pass_stop_distance, 50, 1000);
    read_si(field, "orders_age_limit_s", settings.orders_age_limit, 10, 600);
    read_kmh(field, "orders_overdue_kmh", settings.orders_overdue_speed, 100);

    // A settings file can widen a margin, but never narrow one.
    Margins& margins = settings.margins;
    margins.weakest_brakes =
        field.number_or("weakest_brakes", margins.weakest_brakes, 0.5, margins.weakest_brakes);
    read_si(field, "epv_delay_spread_s", margins.epv_delay_spread, margins.epv_delay_spread.si(), 10);
    read_si(field, "stand_off_m", margins.stand_off, margins.stand_off.si(), 50);
    return settings;
}

json::Value to_json(const Settings& settings) {
    return json::Value::object()
        .set("shadow", settings.shadow)
        .set("confirm_train_data", settings.confirm_train_data)
        .set("vigilance", settings.vigilance)
        .set("vigilance_period_s", settings.vigilance_period.si())
        .set("warning_s", settings.warning_time.si())
        .set("roll_away_m", settings.roll_away_distance.si())
        .set("start_up_kmh", kmh(settings.start_up_speed))
        .set("shunting_kmh", kmh(settings.shunting_speed))
        .set("on_sight_kmh", kmh(settings.on_sight_speed))
        .set("pass_stop_s", settings.pass_stop_time.si())
        .set("pass_stop_m", settings.pass_stop_distance.si())
        .set("orders_age_limit_s", settings.orders_age_limit.si())
        .set("orders_overdue_kmh", kmh(settings.orders_overdue_speed))
        .set("weakest_brakes", settings.margins.weakest_brakes)
        .set("epv_delay_spread_s", settings.margins.epv_delay_spread.si())
        .set("stand_off_m", settings.margins.stand_off.si());
}

}  // namespace railward::supervision
