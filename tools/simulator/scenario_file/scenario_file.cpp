#include "tools/simulator/scenario_file/scenario_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/json/misspelt.hpp"
#include "locomotive/train/driver_id.hpp"
#include "locomotive/train/train_file.hpp"
#include "locomotive/unit/supervision_settings.hpp"
#include "tools/import/import.hpp"
#include "tools/simulator/scenario_file/happenings.hpp"

namespace railward::simulator {
namespace {

constexpr int scenario_version = 1;
constexpr std::size_t most_trains = 16;

Mark read_mark(const json::Field& start, const Line& line) {
    json::refuse_misspelt(start, {"signal", "crossing", "track"});
    if (const auto signal = start.find("signal")) {
        start.allow_keys({"signal", "distance_m", "speed_kmh"});
        return mark_at(line, read_signal(*signal, line));
    }
    const auto given = start.find("direction");
    const Direction direction = given ? given->choice<Direction>() : Direction::forward;
    if (const auto id = start.find("crossing")) {
        start.allow_keys({"crossing", "direction", "distance_m", "speed_kmh"});
        const WatchedCrossing& crossing = line[read_crossing(*id, line)];
        const Place middle = line.place_of(crossing.tracks.front());
        const DirectedTrack on{middle.track, direction};
        return {on, line.along(on, middle.offset) - crossing.width / 2};
    }
    start.allow_keys({"track", "at_m", "direction", "distance_m", "speed_kmh"});
    const auto track = line.find_track(start["track"].text());
    if (!track) {
        start["track"].refuse("is not a track of the line; `railward line show` lists them");
    }
    const DirectedTrack on{*track, direction};
    return {on, line.along(on, Metres{start["at_m"].number(0, line.length(*track).si())})};
}

void read_driver(const json::Field& field, DriverPlan& driver) {
    field.allow_keys({"habit", "speed_kmh", "reaction_s"});
    driver.habit = field["habit"].choice<Habit>();
    driver.speed = from_kmh(field.number_or("speed_kmh", to_kmh(driver.speed), 0, 250));
    driver.reaction = Seconds{field.number_or("reaction_s", driver.reaction.si(), 0, 30)};
}

void read_real(const json::Field& field, RealTrain& real) {
    field.allow_keys({"brake_share", "epv_delay_s", "starting_pull_mps2", "full_pull_up_to_kmh"});
    real.brake_share = field.number_or("brake_share", real.brake_share, 0.1, 2);
    real.epv_delay = Seconds{field.number_or("epv_delay_s", real.epv_delay.si(), 0, 60)};
    real.starting_pull =
        Acceleration{field.number_or("starting_pull_mps2", real.starting_pull.si(), 0.01, 1.2)};
    real.full_pull_up_to =
        from_kmh(field.number_or("full_pull_up_to_kmh", to_kmh(real.full_pull_up_to), 1, 250));
}

Interval<Seconds> read_outage(const json::Field& outage) {
    outage.allow_keys({"from_s", "for_s"});
    const Seconds from{outage["from_s"].number(0, longest_scenario_s)};
    return {from, from + Seconds{outage.number_or("for_s", longest_scenario_s, 0, longest_scenario_s)}};
}

void read_unit(const json::Field& field, locomotive::UnitSettings& unit) {
    if (const auto installation = field.find("installation")) {
        unit.installation = position::read_installation(*installation);
    }
    if (const auto settings = field.find("supervision")) {
        unit.supervision = supervision::read_settings(*settings);
        unit.supervision.confirm_train_data = settings->flag_or("confirm_train_data", false);
    }
    unit.age_limit = Seconds{field.number_or("age_limit_s", unit.age_limit.si(), 1, 120)};
}

TrainPlan read_train_plan(const json::Field& field, const Line& line, std::size_t number) {
    field.allow_keys({"id", "train", "start", "driver", "real", "sensors", "link_outages", "installation",
                      "supervision", "age_limit_s", "driver_id"});
    const json::Field train = field["train"];
    TrainPlan plan = plan_train(field.text_or("id", fmt::format("train-{}", number)),
                                train.is_text() ? read_train_file(train.path()) : read_train(train));
    read_unit(field, plan.unit);

    const json::Field start = field["start"];
    plan.mark = read_mark(start, line);
    plan.before_mark = Metres{start["distance_m"].number(0, 1'000'000)};
    plan.speed = from_kmh(start["speed_kmh"].number(0, 250));
    plan.driver.speed = plan.speed;
    if (const auto driver = field.find("driver")) {
        read_driver(*driver, plan.driver);
    }
    if (const auto id = field.find("driver_id")) {
        plan.driver_id = read_driver_id(*id);
    }
    if (const auto real = field.find("real")) {
        read_real(*real, plan.real);
    }
    if (const auto sensors = field.find("sensors")) {
        plan.sensors = read_sensor_plan(*sensors);
    }
    if (const auto outages = field.find("link_outages")) {
        std::ranges::transform(outages->items(), std::back_inserter(plan.link_outages), read_outage);
    }
    return plan;
}

std::vector<TrainPlan> read_trains(const json::Field& list, const Line& line) {
    const std::vector<json::Field> items = list.items();
    if (items.empty() || items.size() > most_trains) {
        list.refuse(fmt::format("must hold from 1 to {} trains", most_trains));
    }
    std::vector<TrainPlan> trains;
    for (const json::Field& item : items) {
        TrainPlan plan = read_train_plan(item, line, trains.size() + 1);
        const auto on_line = line.find_unit(plan.unit.id);
        const auto is_namesake = [&](const TrainPlan& other) { return other.unit.id == plan.unit.id; };
        if ((on_line && line[*on_line].role != Role::train) || std::ranges::any_of(trains, is_namesake)) {
            item.refuse(fmt::format("has the id \"{}\" of another unit; give it its own", plan.unit.id));
        }
        trains.push_back(std::move(plan));
    }
    return trains;
}

RadioPlan read_radio(const json::Field& field) {
    field.allow_keys({"delay_s", "jitter_s", "loss_pct"});
    const RadioPlan usual;
    return {Seconds{field.number_or("delay_s", usual.delay.si(), 0, 60)},
            Seconds{field.number_or("jitter_s", usual.jitter.si(), 0, 60)},
            field.number_or("loss_pct", 0, 0, 100) / 100};
}

}  // namespace

Scenario read_scenario(const json::Field& root) {
    root.format_version(scenario_version);
    root.allow_keys({"version", "name", "line", "trains", "events", "radio", "duration_s", "seed"});
    const Line line = importer::open_line(root["line"].path());
    Scenario scenario{root.text_or("name", ""), line.data(), read_trains(root["trains"], line)};
    if (const auto events = root.find("events")) {
        scenario.enrol_trains();
        const Line with_trains{scenario.line};
        std::uint32_t orders = 0;
        for (const json::Field& event : events->items()) {
            scenario.happenings.push_back(read_happening(event, with_trains, orders));
        }
    }
    if (const auto radio = root.find("radio")) {
        scenario.radio = read_radio(*radio);
    }
    if (const auto duration = root.find("duration_s")) {
        scenario.duration = Seconds{duration->number(0, longest_scenario_s)};
    }
    if (const auto seed = root.find("seed")) {
        scenario.seed = seed->integer(0, std::int64_t{1} << 53);
    }
    return scenario;
}

}  // namespace railward::simulator
