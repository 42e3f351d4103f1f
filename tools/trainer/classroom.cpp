#include "tools/trainer/classroom.hpp"

#include <algorithm>

#include "common/base/error.hpp"
#include "tools/trainer/views.hpp"

namespace railward::trainer {
namespace {

using json::Field;
using json::Value;
using simulator::crossing_diagram;

enum class Action : std::uint8_t {
    diagram,
    history,
    report,
    send,
    turn,
    press,
    speed,
    probe,
    name_cause,
    test,
    begin,
    finish,
    // The instructor's.
    look,
    inject,
    mend,
};
constexpr auto names_of(Action /*tag*/) {
    return names("diagram", "history", "report", "send", "turn", "press", "speed", "probe", "name_cause",
                 "test", "begin", "finish", "look", "inject", "mend");
}

std::size_t part_in(const Field& field) {
    const std::optional<std::size_t> part = crossing_diagram().find_part(field.text());
    if (!part) {
        field.refuse("is not a part of the crossing");
    }
    return *part;
}

std::size_t circuit_in(const Field& field) {
    const auto& circuits = crossing_diagram().circuits;
    const auto found = std::ranges::find(circuits, part_in(field), &simulator::Circuit::load);
    if (found == circuits.end()) {
        field.refuse("is not a circuit of the crossing");
    }
    return found - circuits.begin();
}

const simulator::Breakdown& breakdown_in(const Field& field) {
    const auto found =
        std::ranges::find(simulator::crossing_breakdowns(), field.text(), &simulator::Breakdown::id);
    if (found == simulator::crossing_breakdowns().end()) {
        field.refuse("is not a test fault");
    }
    return *found;
}

}  // namespace

std::string Classroom::step(Seconds elapsed) {
    const std::scoped_lock lock{mutex_};
    trainer_.step(elapsed);
    return view_message(trainer_).compact();
}

void Classroom::close() {
    const std::scoped_lock lock{mutex_};
    trainer_.interrupt();
}

std::string Classroom::answer(std::string_view request, std::int64_t utc_ms) {
    const std::scoped_lock lock{mutex_};
    try {
        const Field root = Field::parse(request, "the page's request");
        root.format_version(message_version);
        root.allow_keys(
            {"version", "action", "key", "name", "circuit", "part", "defect", "hidden", "number", "level"});
        return obey(root, utc_ms).compact();
    } catch (const InputError& error) {
        return message("refusal").set("problem", error.what()).compact();
    }
}

Value Classroom::obey(const Field& request, std::int64_t utc_ms) {
    const bool is_instructor = request.text_or("key", "") == key_;
    switch (request["action"].choice<Action>()) {
        case Action::diagram:
            return diagram_message();
        case Action::history:
            return message("history").set("attempts", history_.list());
        case Action::report:
            return message("report").set("report", history_.report(request["number"].integer(1, INT32_MAX)));
        case Action::probe:
            return probe(request, is_instructor);
        case Action::name_cause:
            return message("verdict").set("right", trainer_.name_cause(part_in(request["part"])));
        case Action::send:
            trainer_.send(request["name"].choice<Run>());
            break;
        case Action::turn:
            trainer_.turn(request["name"].choice<Lever>());
            break;
        case Action::press:
            trainer_.press(request["name"].choice<Button>());
            break;
        case Action::speed:
            trainer_.speed = static_cast<int>(request["number"].integer(0, 60));
            break;
        case Action::test:
            trainer_.toggle_test(breakdown_in(request["name"]));
            break;
        case Action::begin:
            trainer_.begin(request["level"].choice<Level>(), request["name"].text(), utc_ms);
            break;
        case Action::finish:
            trainer_.finish();
            break;
        case Action::look:
        case Action::inject:
        case Action::mend:
            if (!is_instructor) {
                refuse(
                    "Only the instructor may do that. Open the instructor's address that the trainer "
                    "printed.");
            }
            return instruct(request);
    }
    return message("done");
}

Value Classroom::instruct(const Field& request) {
    const auto action = request["action"].choice<Action>();
    if (action == Action::inject) {
        trainer_.inject(part_in(request["part"]), request["defect"].choice<simulator::Defect>(),
                        request["hidden"].flag());
    } else if (action == Action::mend) {
        const std::optional<Field> part = request.find("part");
        trainer_.mend(part ? std::optional{part_in(*part)} : std::nullopt);
    }
    return instructor_message(trainer_);
}

/// The instructor's own probing is no step of the trainee's, and would give the fault away.
Value Classroom::probe(const Field& request, bool is_instructor) {
    const std::size_t circuit = circuit_in(request["circuit"]);
    const std::size_t part = part_in(request["part"]);
    const Reading reading = is_instructor ? trainer_.measure(circuit, part) : trainer_.probe(circuit, part);
    return message("reading")
        .set("circuit", request["circuit"].text())
        .set("part", request["part"].text())
        .set("before", reading.voltages.before)
        .set("after", reading.voltages.after)
        .set("leaks", reading.leaks_to_earth);
}

}  // namespace railward::trainer
