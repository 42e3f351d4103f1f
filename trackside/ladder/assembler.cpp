#include "trackside/ladder/assembler.hpp"

#include <algorithm>

#include "trackside/ladder/tokens.hpp"

namespace railward::ladder {
namespace {

bool is_rail(const Flow& flow) {
    return flow.bit == live && !flow.is_inverted;
}

/// For the code alone: it is not drawn.
Flow negated(const Flow& flow) {
    return {flow.bit, !flow.is_inverted};
}

Gate contact_gate(const Flow& flow) {
    return {.contact = flow.bit, .closed = static_cast<std::uint8_t>(flow.is_inverted)};
}

bool is_called(const Pin& pin, std::string_view name) {
    return !name.empty() && (same_name(pin.name, name) || same_name(pin.other_name, name));
}

}  // namespace

void Assembler::note(const Place& place, std::string_view remark) {
    logic_->notes.push_back(fmt::format("{}: {}", place.text(), remark));
}

Value Assembler::literal(Literal literal, std::string_view text) {
    Value value{.type = literal.type,
                .initial = literal.value,
                .least = literal.value,
                .most = literal.value,
                .text = std::string{text}};
    if (literal.type != Type::boolean) {
        value.slot = logic_->code.add_number(literal.value);
    } else if (literal.value == 0) {
        value.flow = inverse({});
    }
    return value;
}

Flow Assembler::contact_of(VariableId variable) {
    const Slot slot = logic_->variables[variable].slot;
    Picture& picture = pictures_[variable];
    if (picture.shape && drawing_.is_small(*picture.shape)) {
        picture.is_in_a_rung = true;
        return {slot, false, {*picture.shape}};
    }
    picture.is_a_contact = true;
    return {slot, false, {drawing_.add({.element = Element::contact, .variable = variable})}};
}

Value Assembler::read(VariableId variable, std::string_view text) {
    const Variable& declared = logic_->variables[variable];
    return {.type = declared.type,
            .flow = declared.type == Type::boolean ? contact_of(variable) : Flow{},
            .slot = declared.slot,
            .initial = declared.initial,
            .least = declared.least,
            .most = declared.most,
            .text = std::string{text}};
}

Flow Assembler::power(Value value) {
    const bool is_bit = value.least == value.most && (value.most == 0 || value.most == 1);
    if (value.type == Type::integer && is_bit) {
        return value.most == 1 ? Flow{} : inverse({});
    }
    if (value.type != Type::boolean) {
        place_.refuse("{} is {}, but a BOOL is needed here; compare it with something", value.text,
                      name_of(value.type));
    }
    return std::move(value.flow);
}

Slot Assembler::add_gate(Gate gate) {
    if (gate.out == dead) {
        if (wires_in_use_ == wires_.size()) {
            wires_.push_back(logic_->code.add_bit());
        }
        gate.out = wires_[wires_in_use_++];
    }
    logic_->code.gates.push_back(gate);
    return gate.out;
}

// Neighbouring rungs get different bits, so that the processor can work on many of them at once.
void Assembler::end_rung() {
    constexpr std::size_t enough_wires = 512;
    if (wires_in_use_ >= enough_wires) {
        wires_in_use_ = 0;
    }
}

// A gate can invert only one of its inputs, so De Morgan's law deals with two.
Flow Assembler::join(const Flow& first, const Flow& second, bool in_series) {
    if (first.is_inverted && second.is_inverted) {
        return negated(join(negated(first), negated(second), !in_series));
    }
    Gate gate = contact_gate(first.is_inverted ? first : second);
    (in_series ? gate.in : gate.bypass) = first.is_inverted ? second.bit : first.bit;
    return {add_gate(gate)};
}

Flow Assembler::inverse(Flow flow) {
    flow.is_inverted = !flow.is_inverted;
    flow.chain = drawing_.inverse(flow.chain);
    return flow;
}

Flow Assembler::both(Flow first, const Flow& second) {
    if (is_rail(first)) {
        return second;
    }
    Flow joined = join(first, second, true);
    joined.chain = std::move(first.chain);
    joined.chain.insert(joined.chain.end(), second.chain.begin(), second.chain.end());
    if (joined.chain.size() > largest_rung) {
        place_.refuse("this rung has more than {} contacts; split it with a variable of its own",
                      largest_rung);
    }
    return joined;
}

Flow Assembler::any(std::vector<Flow> branches) {
    Flow joined{branches.front().bit, branches.front().is_inverted};
    std::vector<Chain> chains;
    for (Flow& branch : branches) {
        if (!chains.empty()) {
            joined = join(joined, branch, false);
        }
        chains.push_back(std::move(branch.chain));
    }
    joined.chain = drawing_.in_parallel(std::move(chains));
    return joined;
}

Flow Assembler::differ(const Flow& first, const Flow& second) {
    return any({both(first, inverse(second)), both(inverse(first), second)});
}

Flow Assembler::pulse(const Flow& flow, bool is_rising) {
    const Flow before{logic_->code.add_bit()};
    Flow result = is_rising ? join(flow, negated(before), true) : join(negated(flow), before, true);
    Gate remember = contact_gate(flow);
    remember.out = before.bit;
    add_gate(remember);
    return result;
}

Flow Assembler::edge(const Flow& flow, Element direction) {
    Network symbol = drawing_.network(flow.chain);
    Flow result = pulse(flow, direction == Element::rising);
    if (symbol.element == Element::contact && !symbol.closed) {
        result.chain = {drawing_.add({.element = direction, .variable = symbol.variable})};
        return result;
    }
    // The edge of anything but one contact is drawn as the trigger block that it amounts to.
    const std::string type = direction == Element::rising ? "R_TRIG" : "F_TRIG";
    const VariableId variable = symbols_.add_result(fmt::format("{} at line {}", type, place_.line));
    drive(logic_->variables[variable].slot, result);
    result.chain = {
        drawing_.add({.element = Element::block, .variable = variable, .block = type}, {flow.chain})};
    return result;
}

Flow Assembler::compare(const Comparison& comparison, const Value& left, const Value& right) {
    const Operation operation = comparison.operation;
    const bool is_equality = operation == Operation::equal || operation == Operation::unequal;
    if (is_equality && (left.type == Type::boolean || right.type == Type::boolean)) {
        const Flow first = power(left);
        const Flow second = power(right);
        if (second.bit == live) {
            return is_rail(second) == (operation == Operation::equal) ? first : inverse(first);
        }
        return differ(first, operation == Operation::equal ? inverse(second) : second);
    }
    if (left.type != right.type || left.type == Type::boolean) {
        place_.refuse("{} is {} and {} is {}, so {} cannot compare them; compare two integers or two times",
                      left.text, name_of(left.type), right.text, name_of(right.type), comparison.sign);
    }
    const VariableId result =
        symbols_.add_result(fmt::format("{} {} {}", left.text, comparison.sign, right.text));
    const Slot slot = logic_->variables[result].slot;
    add_action({.operation = operation, .output = slot, .preset = left.slot, .value = right.slot}, {});
    return {slot, false, {drawing_.add({.element = Element::comparison, .variable = result})}};
}

Flow Assembler::sampled(Flow flow) {
    if (!is_rail(flow)) {
        flow.bit = add_gate(contact_gate(flow));
        flow.is_inverted = false;
    }
    return flow;
}

void Assembler::drive(Slot variable, const Flow& flow) {
    Gate gate = contact_gate(flow);
    gate.out = variable;
    gate.in = variable + unforced_offset;
    gate.bypass = variable + forced_up_offset;
    add_gate(gate);
}

void Assembler::add_action(Action action, const Flow& guard) {
    action.enable = guard.is_inverted ? add_gate(contact_gate(guard)) : guard.bit;
    action.gates_before = static_cast<std::uint32_t>(logic_->code.gates.size());
    logic_->code.actions.push_back(action);
}

void Assembler::add_rung(VariableId variable, Coil kind, const Chain& chain, bool is_call) {
    // A rung's place is shown on the depot's pages, where the folder on the unit means nothing.
    const Place shown{place_.origin.substr(place_.origin.rfind('/') + 1), place_.line};
    rungs_.push_back({{variable, kind, drawing_.network(chain), shown.text()}, is_call});
}

VariableId Assembler::writable(std::string_view name) {
    const VariableId id = symbols_.variable(name, place_);
    Variable& variable = logic_->variables[id];
    if (variable.is_constant || symbols_.is_output(name)) {
        place_.refuse("{} is {}, and cannot be written; use another variable", name,
                      variable.is_constant ? "a constant" : "a block's output");
    }
    variable.is_driven = true;
    return id;
}

void Assembler::coil(std::string_view name, Coil kind, const Flow& flow) {
    const VariableId id = writable(name);
    const Variable& variable = logic_->variables[id];
    if (variable.type != Type::boolean) {
        place_.refuse("{} is {}, but a coil needs a BOOL; use another variable", name,
                      name_of(variable.type));
    }
    const Flow itself{variable.slot};
    switch (kind) {
        case Coil::plain:
            drive(itself.bit, flow);
            break;
        case Coil::negated:
            drive(itself.bit, negated(flow));
            break;
        case Coil::set:
            drive(itself.bit, join(itself, flow, false));
            break;
        case Coil::reset:
            drive(itself.bit, join(itself, negated(flow), true));
            break;
        default:
            drive(itself.bit, pulse(flow, kind == Coil::rising));
    }
    add_rung(id, kind, flow.chain);
}

void Assembler::move(const Value& value, const Variable& to, const Flow& guard) {
    if (value.type != to.type) {
        place_.refuse("{} is {}, but {} needs {}; change either", value.text, name_of(value.type), to.name,
                      name_of(to.type));
    }
    if (value.least < to.least || value.most > to.most) {
        place_.refuse("{} may not fit in {}, which holds {} to {}; use a type that does", value.text, to.name,
                      to.least, to.most);
    }
    add_action({.operation = Operation::move, .preset = value.slot, .value = to.slot}, guard);
}

void Assembler::assign(std::string_view name, const Value& value, const Flow& guard) {
    const VariableId id = writable(name);
    if (Variable to = logic_->variables[id]; to.type != Type::boolean) {
        to.name = name;
        move(value, to, guard);
        return;
    }
    const Flow flow = power(value);
    if (is_rail(guard)) {
        coil(name, Coil::plain, flow);
    } else if (flow.bit == live) {
        coil(name, flow.is_inverted ? Coil::reset : Coil::set, guard);
    } else {
        coil(name, Coil::plain, any({both(guard, flow), both(inverse(guard), contact_of(id))}));
    }
}

void Assembler::feed(const Block& block, const Argument& argument, const Flow& guard) {
    const BlockType& type = *block.type;
    Picture& picture = pictures_[block.output];
    if (is_called(type.preset, argument.pin)) {
        move(argument.value,
             {.name = std::string{argument.pin},
              .type = type.is_timer() ? Type::time : Type::integer,
              .least = INT16_MIN,
              .most = logic_->variables[*block.value].most,
              .slot = block.action.preset},
             guard);
        picture.preset = argument.value.initial;
        return;
    }
    const bool is_main = is_called(type.input, argument.pin);
    if (!is_main && !is_called(type.second_input, argument.pin)) {
        place_.refuse("a {} has no input {:.90}; correct the name", type.name, argument.pin);
    }
    const Flow pin{is_main ? block.action.input : block.action.second_input};
    const Flow flow = both(guard, power(argument.value));
    drive(pin.bit, is_rail(guard) ? flow : join(flow, join(negated(guard), pin, true), false));
    picture.feeds[is_main ? 0 : 1] = flow.chain;
}

void Assembler::call(const Block& block, const std::vector<Argument>& arguments, const Flow& guard) {
    Picture& picture = pictures_[block.output];
    picture.feeds.resize(block.type->second_input.name.empty() ? 1 : 2, drawing_.inverse({}));
    for (const Argument& argument : arguments) {
        feed(block, argument, guard);
    }
    add_action(block.action, guard);
    logic_->variables[block.output].is_driven = true;
    logic_->variables[block.value.value_or(block.output)].is_driven = true;
    picture.shape = drawing_.add({.element = Element::block,
                                  .variable = block.output,
                                  .block = std::string{block.type->name},
                                  .preset = picture.preset},
                                 picture.feeds);
    add_rung(block.output, Coil::plain, {*picture.shape}, true);
}

Value Assembler::output(const Block& block, std::string_view pin) {
    const bool is_main = is_called(block.type->output, pin);
    if (!is_main && !is_called(block.type->value, pin)) {
        place_.refuse("a {} has no output {:.90}; correct the name", block.type->name, pin);
    }
    return read(is_main ? block.output : *block.value, fmt::format("{}.{}", block.name, pin));
}

void Assembler::finish() {
    // A block needs a rung of its own only if the rungs that use its output do not all show what feeds it.
    for (DraftRung& draft : rungs_) {
        const Picture& picture = pictures_[draft.rung.variable];
        if (!draft.is_call || picture.is_a_contact || !picture.is_in_a_rung) {
            logic_->rungs.push_back(std::move(draft.rung));
        }
    }
    symbols_.publish_names();
    logic_->code.fuse_junctions(wires_);
    logic_->code.interleave();
}

}  // namespace railward::ladder
