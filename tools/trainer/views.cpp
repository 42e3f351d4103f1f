#include "tools/trainer/views.hpp"

#include <algorithm>

namespace railward::trainer {
namespace {

using json::Value;
using simulator::Circuit;
using simulator::crossing_diagram;

constexpr std::size_t steps_shown = 40;

template <class Items, class Convert>
Value list_of(const Items& items, Convert convert) {
    Value list = Value::list();
    for (const auto& item : items) {
        list.add(convert(item));
    }
    return list;
}

Value part_at_rest(std::size_t index, const simulator::Circuits& rest) {
    const simulator::Part& part = crossing_diagram().parts[index];
    const bool follows_relay = part.is_contact() && part.follows < crossing_diagram().circuits.size();
    Value defects = Value::list();
    for (const auto defect : {simulator::Defect::open, simulator::Defect::welded, simulator::Defect::earthed,
                              simulator::Defect::stiff}) {
        if (part.can_have(defect)) {
            defects.add(name_of(defect));
        }
    }
    return Value::object()
        .set("id", part.id)
        .set("kind", name_of(part.kind))
        .set("label", part.label)
        .set("title", part.title)
        .set("closed", rest.conducts(index))
        .set("relay", follows_relay ? Value{crossing_diagram().states[part.follows].name} : Value{})
        .set("defects", std::move(defects));
}

Value circuit_at_rest(const Circuit& circuit, const simulator::RelayCrossing& rest) {
    const auto part = [&](std::size_t index) { return part_at_rest(index, rest.circuits); };
    const auto branch = [&](const Circuit::Branch& parts) { return list_of(parts, part); };
    return Value::object()
        .set("id", circuit.text.load)
        .set("group", circuit.text.group)
        .set("title", circuit.text.title)
        .set("on", rest.is_on(circuit.text.load))
        .set("stages",
             list_of(circuit.stages, [&](const Circuit::Stage& stage) { return list_of(stage, branch); }))
        .set("load", part(circuit.load));
}

Value to_json(const SetFault& fault) {
    return Value::object()
        .set("part", crossing_diagram().parts[fault.part].id)
        .set("defect", name_of(fault.defect))
        .set("text", describe(fault))
        .set("hidden", fault.hidden)
        .set("test", fault.by == SetFault::By::trainee);
}

Value to_json(const Item& item) {
    return Value::object()
        .set("title", item.title)
        .set("verdict", name_of(item.verdict))
        .set("note", item.note);
}

Value exercise_of(const Trainer& trainer) {
    const Attempt& attempt = *trainer.attempt();
    const auto recent = std::span{attempt.steps}.last(std::min(steps_shown, attempt.steps.size()));
    Value exercise =
        Value::object()
            .set("trainee", attempt.trainee)
            .set("level", name_of(attempt.level))
            .set("seconds", std::floor(attempt.time.si()))
            .set("step_count", attempt.step_count)
            .set("wrong_names", attempt.wrong_names)
            .set("steps", list_of(recent, [](const Step& step) {
                     return Value::object().set("at_s", std::floor(step.at.si())).set("text", step.text);
                 }));
    if (trainer.checklist()) {
        exercise.set("checks",
                     list_of(trainer.checklist()->items(), [](const Item& item) { return to_json(item); }));
    } else {
        exercise.set("faults_left", trainer.faults_to_find());
    }
    return exercise;
}

Value site_of(const Ground& ground) {
    Value on = Value::list();
    for (std::size_t i = 0; i < crossing_diagram().circuits.size(); ++i) {
        if (ground.crossing.circuits[i]) {
            on.add(crossing_diagram().circuits[i].text.load);
        }
    }
    Value turned = Value::list();
    for (const std::string_view name : names_of(Lever{})) {
        if (ground.is_turned(*from_name<Lever>(name))) {
            turned.add(name);
        }
    }
    const auto& world = ground.crossing.surroundings;
    const auto& train = ground.train();
    const crossing::Faults faults = ground.monitor().faults();
    return Value::object()
        .set("on", std::move(on))
        .set("turned", std::move(turned))
        .set("occupied", Value::object()
                             .set("a", world.train_in_a)
                             .set("road", world.train_on_road)
                             .set("b", world.train_in_b))
        .set("degrees",
             list_of(ground.crossing.barriers(),
                     [](const simulator::Barrier& barrier) { return json::rounded(barrier.degrees(), 1); }))
        .set("train", train ? Value::object()
                                  .set("middle_m", json::rounded(train->middle.si(), 1))
                                  .set("takes_siding", train->takes_siding)
                            : Value{})
        .set("critical", faults.any_critical())
        .set("not_critical", faults.any_other() || ground.monitor().has_point_fault())
        .set("reported", list_of(ground.reported(), [](std::string_view fault) { return fault; }));
}

}  // namespace

Value message(std::string_view type) {
    return Value::object().set("version", message_version).set("type", type);
}

Value diagram_message() {
    const simulator::RelayCrossing rest;
    return message("diagram")
        .set("circuits", list_of(crossing_diagram().circuits,
                                 [&](const Circuit& circuit) { return circuit_at_rest(circuit, rest); }))
        .set("breakdowns",
             list_of(simulator::crossing_breakdowns(), [](const simulator::Breakdown& breakdown) {
                 return Value::object()
                     .set("id", breakdown.id)
                     .set("title", breakdown.title)
                     .set("part", breakdown.part)
                     .set("defect", name_of(breakdown.defect))
                     .set("shows_as", breakdown.shows_as);
             }));
}

Value view_message(const Trainer& trainer) {
    std::vector<SetFault> shown = trainer.faults();
    std::erase_if(shown, [](const SetFault& fault) { return fault.hidden; });
    return message("view")
        .set("speed", trainer.speed)
        .set("site", site_of(trainer.ground()))
        .set("faults", list_of(shown, [](const SetFault& fault) { return to_json(fault); }))
        .set("exercise", trainer.attempt() ? exercise_of(trainer) : Value{})
        .set("last_attempt", trainer.last_attempt());
}

Value instructor_message(const Trainer& trainer) {
    return message("instructor").set("faults", list_of(trainer.faults(), [](const SetFault& fault) {
                                         return to_json(fault);
                                     }));
}

}  // namespace railward::trainer
