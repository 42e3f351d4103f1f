#include "tools/curve/approach.hpp"

#include <fmt/core.h>

#include <array>

namespace railward::curve {
namespace {

std::string describe_track(const Approach& approach) {
    const auto changes = approach.track.changes();
    if (changes.size() > 1) {
        return fmt::format("at {:.0f} m of the profile", approach.goal.at.si());
    }
    const Permil gradient = approach.track.lowest({});
    return gradient == Permil{} ? "on level track" : fmt::format("on {:+g} ‰", gradient.value);
}

}  // namespace

std::vector<Distance> distances(const Approach& approach, Speed speed) {
    const TrainData& train = approach.train;
    const braking::GradientProfile under_train = approach.track.under_train(train.length);
    if (const auto* brakes = std::get_if<PtrBrakes>(&train.brakes)) {
        const auto ptr = ptr_distances(braking::PtrModel{*brakes}, train, under_train, approach.goal, speed);
        return {{"preparation_m", "Preparation", "", ptr.preparation},
                {"braking_m", "Braking", "#1b1f24", ptr.braking},
                {"total_m", "Total", "#c62828", ptr.total()}};
    }
    braking::Motion motion = approach.motion;
    motion.speed = speed;
    const auto etcs = etcs_limits(braking::etcs_model(train), train, under_train, approach.goal, motion);
    return {{"ebd_m", "EBD, emergency deceleration", "#1b1f24", etcs.ebd},
            {"ebi_m", "EBI, emergency intervention", "#c62828", etcs.ebi},
            {"sbi_m", "SBI, service intervention", "#8e44ad", etcs.sbi},
            {"warning_m", "W, warning", "#e07b00", etcs.warning},
            {"permitted_m", "P, permitted", "#1b8a5a", etcs.permitted},
            {"indication_m", "I, indication", "#1f6fc4", etcs.indication}};
}

bool can_stop(const std::vector<Distance>& found) {
    return is_finite(found.back().value);
}

std::string describe(const Approach& approach) {
    constexpr std::array models{"PTR", "ETCS lambda", "ETCS gamma"};
    const auto& [speed, speed_error, acceleration] = approach.motion;
    std::string text = fmt::format(
        "{}, from {:g} km/h to {} {}, EPV delay {:g} s", models.at(approach.train.brakes.index()),
        to_kmh(speed),
        approach.goal.limit ? fmt::format("a limit of {:g} km/h", to_kmh(*approach.goal.limit)) : "a stop",
        describe_track(approach), approach.train.epv_delay.si());
    if (speed_error > 0_mps) {
        text += fmt::format(", speed error {:.3g} km/h", to_kmh(speed_error));
    }
    if (acceleration != 0_mps2) {
        text += fmt::format(", acceleration {:g} m/s²", acceleration.si());
    }
    return text;
}

std::string failure(const Approach& approach) {
    return fmt::format("The train cannot stop{} from {:g} km/h: its brakes do not overcome the descent.",
                       approach.goal.limit ? " or slow to the limit" : "", to_kmh(approach.motion.speed));
}

std::string as_text(const Approach& approach, const std::vector<Distance>& found) {
    std::string text = fmt::format("{}\n{}\n\n", approach.train.name, describe(approach));
    if (!can_stop(found)) {
        return text + failure(approach) + "\n";
    }
    for (const Distance& distance : found) {
        text += fmt::format("  {:<28}{:>9.1f} m\n", distance.label, distance.value.si());
    }
    text += "\nThe bare model, before the target, without supervision's margins.\n";
    if (approach.motion.speed > approach.train.max_speed) {
        text += fmt::format("This is above the train's top speed of {:g} km/h.\n",
                            to_kmh(approach.train.max_speed));
    }
    return text;
}

json::Value as_json(const std::vector<Distance>& found) {
    json::Value result = json::Value::object().set("can_stop", can_stop(found));
    for (const Distance& distance : found) {
        result.set(distance.key, json::rounded(distance.value.si(), 2));
    }
    return result;
}

}  // namespace railward::curve
