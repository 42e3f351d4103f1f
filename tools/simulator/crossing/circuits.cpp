#include "tools/simulator/crossing/circuits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace railward::simulator {

bool Part::can_have(Defect defect) const {
    switch (defect) {
        case Defect::welded:
            return is_contact();
        case Defect::earthed:
            return kind == PartKind::cable;
        case Defect::stiff:
            return kind == PartKind::motor;
        default:
            return true;
    }
}

Diagram::Diagram(std::span<const CircuitText> circuit_texts, std::span<const PartText> part_texts) {
    for (const CircuitText& text : circuit_texts) {
        states.push_back({text.load, text.kind, text.load, text.title});
        circuits.push_back({.text = text, .load = parts.size()});
        const std::string name{text.load};
        parts.push_back({name, text.kind, name,
                         text.kind == PartKind::coil ? "Coil of " + name : std::string{text.title}});
    }
    for (const PartText& text : part_texts) {
        if (text.kind == PartKind::front) {
            states.push_back(text);
        } else {
            parts.push_back(
                {std::string{text.name}, text.kind, std::string{text.label}, std::string{text.title}});
        }
    }
    for (Circuit& circuit : circuits) {
        read_path(circuit);
    }
}

std::size_t Diagram::state(std::string_view name) const {
    const auto found = std::ranges::find(states, name, &PartText::name);
    if (found == states.end()) {
        throw std::logic_error{fmt::format("the diagram has no {}", name)};
    }
    return found - states.begin();
}

std::optional<std::size_t> Diagram::find_part(std::string_view id) const {
    const auto found = std::ranges::find(parts, id, &Part::id);
    return found == parts.end() ? std::nullopt : std::optional<std::size_t>{found - parts.begin()};
}

void Diagram::read_path(Circuit& circuit) {
    bool is_parallel = false;
    for (std::string_view rest = circuit.text.path; !rest.empty();) {
        const std::string_view word = rest.substr(0, std::max<std::size_t>(1, rest.find_first_of(" ()|")));
        rest.remove_prefix(word.size());
        if (word == "(" || word == ")") {
            is_parallel = word == "(";
            circuit.stages.resize(circuit.stages.size() + (is_parallel ? 1 : 0), Circuit::Stage(1));
        } else if (word == "|") {
            circuit.stages.back().emplace_back();
        } else if (word != " ") {
            if (!is_parallel) {
                circuit.stages.emplace_back(1);
            }
            const bool is_contact = word.ends_with('+') || word.ends_with('-');
            circuit.stages.back().back().push_back(is_contact ? add_contact(circuit, word) : part(word));
        }
    }
}

std::size_t Diagram::add_contact(const Circuit& circuit, std::string_view word) {
    const PartKind kind = word.ends_with('+') ? PartKind::front : PartKind::back;
    const std::size_t follows = state(word.substr(0, word.size() - 1));
    const PartText& mover = states[follows];
    std::string id = fmt::format("{}:{}", circuit.text.load, mover.name);
    while (find_part(id)) {
        id += '\'';
    }
    const std::string what = follows < circuits.size()
                                 ? fmt::format("{} {} contact", mover.name, name_of(kind))
                                 : std::string{mover.title};
    parts.push_back({id, kind, std::string{mover.label},
                     fmt::format("{} in circuit {}", what, circuit.text.load), follows});
    return parts.size() - 1;
}

Circuits::Circuits(const Diagram& diagram)
    : diagram_(&diagram),
      states_(diagram.states.size()),
      moving_for_(diagram.circuits.size()),
      defects_(diagram.parts.size()) {}

void Circuits::step(Seconds elapsed) {
    // Every circuit is solved before any armature moves.
    for (std::size_t i = 0; i < moving_for_.size(); ++i) {
        const Circuit& circuit = diagram_->circuits[i];
        const bool is_fed =
            is_supplied(i) && conducts(circuit.load) &&
            std::ranges::all_of(circuit.stages, [&](const auto& stage) { return passes(stage); });
        moving_for_[i] = is_fed == states_[i] ? 0_s : moving_for_[i] + elapsed;
    }
    for (std::size_t i = 0; i < moving_for_.size(); ++i) {
        const CircuitText& text = diagram_->circuits[i].text;
        if (moving_for_[i] > (states_[i] ? text.drops_in : text.picks_in) - 1e-6_s) {
            states_[i] = !states_[i];
            moving_for_[i] = 0_s;
        }
    }
}

bool Circuits::has_earth_fault() const {
    return std::ranges::find(defects_, Defect::earthed) != defects_.end();
}

bool Circuits::conducts(std::size_t part) const {
    const Part& plan = diagram_->parts[part];
    if (defects_[part] == Defect::open || defects_[part] == Defect::welded) {
        return defects_[part] == Defect::welded;
    }
    return !plan.is_contact() || states_[plan.follows] == (plan.kind == PartKind::front);
}

bool Circuits::conducts(std::span<const std::size_t> branch) const {
    return std::ranges::all_of(branch, [this](std::size_t part) { return conducts(part); });
}

bool Circuits::passes(const Circuit::Stage& stage) const {
    return std::ranges::any_of(stage, [this](const Circuit::Branch& branch) { return conducts(branch); });
}

std::optional<Voltages> Circuits::measure(std::size_t circuit, std::size_t part) const {
    bool is_live = is_supplied(circuit);
    for (const Circuit::Stage& stage : diagram_->circuits[circuit].stages) {
        const bool is_live_beyond = is_live && passes(stage);
        for (const std::span<const std::size_t> branch : stage) {
            // A terminal is also fed backwards, through a parallel branch.
            const auto is_live_at = [&](std::size_t joint) {
                return (is_live && conducts(branch.first(joint))) ||
                       (is_live_beyond && conducts(branch.subspan(joint)));
            };
            if (const std::size_t place = std::ranges::find(branch, part) - branch.begin();
                place < branch.size()) {
                return Voltages{is_live_at(place), is_live_at(place + 1)};
            }
        }
        is_live = is_live_beyond;
    }
    return part == diagram_->circuits[circuit].load ? std::optional{Voltages{is_live, false}} : std::nullopt;
}

}  // namespace railward::simulator
