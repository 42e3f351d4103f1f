#include <algorithm>
#include <functional>
#include <map>
#include <tuple>

#include "common/text/text_file.hpp"
#include "trackside/ladder/plcopen_file.hpp"
#include "trackside/ladder/statements.hpp"

// A ladder diagram. Each symbol is assembled once, when the first coil that it feeds needs it; so a contact
// that two coils share is read once, even if the first coil changes its variable.
namespace railward::ladder {
namespace {

using pugi::xml_node;

constexpr std::size_t longest_path = 1000;

struct Symbol {
    xml_node element;
    std::string_view kind;
    Place place;
    int y = 0;
    int x = 0;
    std::size_t rung = 0;  ///< another symbol of the same rung, or itself for the one that stands for it
    bool is_begun = false;
    bool is_done = false;
    std::vector<Argument> outputs;  ///< none from a box that was left empty
};

std::string_view text_of(xml_node parent, std::string_view name) {
    return trimmed(child(parent, name).text().get());
}

std::vector<xml_node> pins_of(xml_node block, std::string_view side) {
    return children(child(block, side), "variable");
}

std::vector<xml_node> wires_into(xml_node pin) {
    return children(child(pin, "connectionPointIn"), "connection");
}

/// How a symbol or a pin changes what passes it: at most one of these.
Coil marking_of(xml_node element, const Place& place) {
    std::vector<Coil> markings;
    if (element.attribute("negated").as_bool()) {
        markings.push_back(Coil::negated);
    }
    for (const char* name : {"edge", "storage"}) {
        const std::string_view value = attribute(element, name);
        if (const std::optional<Coil> marking = from_name<Coil>(value)) {
            markings.push_back(*marking);
        } else if (!value.empty() && value != "none") {
            place.refuse("{}=\"{:.40}\" is not known; use rising, falling, set or reset", name, value);
        }
    }
    if (markings.size() > 1) {
        place.refuse("this <{}> is both {} and {}, which cannot be run; keep one", element.name(),
                     name_of(markings[0]), name_of(markings[1]));
    }
    return markings.empty() ? Coil::plain : markings.front();
}

class Diagram {
public:
    Diagram(const PlcopenFile& file, xml_node body, Assembler& assembler)
        : file_(&file), assembler_(&assembler) {
        for (const xml_node element : children(body)) {
            add(element);
        }
        find_rungs();
    }

    void assemble() {
        const bool is_numbered =
            std::ranges::any_of(symbols_, [](const Symbol& symbol) { return number_of(symbol) > 0; });
        std::size_t rung = SIZE_MAX;
        for (const std::size_t index : in_order()) {
            if (std::exchange(rung, rung_of(index)) != rung_of(index) && !is_numbered) {
                assembler_->end_rung();
            }
            evaluate(symbols_[index]);
        }
        for (Symbol& symbol : symbols_) {
            if (!symbol.is_done && symbol.kind == "contact") {
                assembler_->note(symbol.place, fmt::format("the contact {:.90} feeds no coil",
                                                           text_of(symbol.element, "variable")));
                assembler_->at(symbol.place);
                assembler_->power(assemble_expression(text_of(symbol.element, "variable"), *assembler_));
            }
        }
    }

private:
    static unsigned number_of(const Symbol& symbol) {
        return symbol.element.attribute("executionOrderId").as_uint();
    }

    void add(xml_node element) {
        constexpr auto known = names("leftPowerRail", "contact", "coil", "block", "inVariable", "outVariable",
                                     "connector", "continuation");
        const std::string_view kind = xml::local_name(element);
        const Place place = file_->place(element);
        const auto is_title = [](xml_node node) { return std::string_view{node.value()} == "networktitle"; };
        if (kind == "comment" || kind == "rightPowerRail" ||
            (kind == "vendorElement" && !element.find_node(is_title).empty())) {
            return;
        }
        const std::string_view id = attribute(element, "localId");
        if (std::ranges::find(known, kind) == known.end()) {
            place.refuse(
                "<{:.40}> (localId {:.20}) cannot be run; use only contacts, coils, variables and the "
                "standard blocks",
                kind, id);
        }
        if (!by_id_.emplace(id, symbols_.size()).second) {
            place.refuse("localId {:.20} is used twice; export the diagram again", id);
        }
        if (kind == "connector" &&
            !connectors_.emplace(lower_case(attribute(element, "name")), symbols_.size()).second) {
            place.refuse("there are two connectors called {:.90}; rename one", attribute(element, "name"));
        }
        const xml_node position = child(element, "position");
        symbols_.push_back({element, kind, place, position.attribute("y").as_int(),
                            position.attribute("x").as_int(), symbols_.size()});
    }

    std::size_t source_of(xml_node wire) const {
        const auto found = by_id_.find(attribute(wire, "refLocalId"));
        if (found == by_id_.end()) {
            file_->place(wire).refuse(
                "this wire comes from localId {:.20}, which has no output or does not exist; draw it again",
                attribute(wire, "refLocalId"));
        }
        return found->second;
    }

    std::size_t connector_of(const Symbol& continuation) const {
        const std::string_view name = attribute(continuation.element, "name");
        const auto found = connectors_.find(lower_case(name));
        if (found == connectors_.end()) {
            continuation.place.refuse("the continuation {:.90} has no connector; add one of that name", name);
        }
        return found->second;
    }

    std::size_t rung_of(std::size_t index) {
        while (symbols_[index].rung != index) {
            index = symbols_[index].rung = symbols_[symbols_[index].rung].rung;
        }
        return index;
    }

    /// A rung is all that is wired together other than through a rail.
    void find_rungs() {
        for (std::size_t index = 0; index < symbols_.size(); ++index) {
            const auto join = [&](std::size_t other) {
                if (symbols_[other].kind != "leftPowerRail") {
                    symbols_[rung_of(other)].rung = rung_of(index);
                }
            };
            std::vector<xml_node> pins = pins_of(symbols_[index].element, "inputVariables");
            pins.push_back(symbols_[index].element);
            for (const xml_node pin : pins) {
                for (const xml_node wire : wires_into(pin)) {
                    join(source_of(wire));
                }
            }
            if (symbols_[index].kind == "continuation") {
                join(connector_of(symbols_[index]));
            }
        }
    }

    /// Top to bottom, then left to right, then as in the file: CODESYS puts everything at 0,0.
    bool is_above(std::size_t a, std::size_t b) const {
        return std::tie(symbols_[a].y, symbols_[a].x, a) < std::tie(symbols_[b].y, symbols_[b].x, b);
    }

    /// The symbols that act: those that the author numbered, and then rung by rung, each by its highest coil.
    std::vector<std::size_t> in_order() {
        std::vector<std::size_t> order;
        for (const bool blocks : {false, true}) {
            const auto first = std::ssize(order);
            for (std::size_t index = 0; index < symbols_.size(); ++index) {
                const std::string_view kind = symbols_[index].kind;
                if (blocks ? kind == "block" : kind == "coil" || kind == "outVariable") {
                    order.push_back(index);
                }
            }
            std::sort(order.begin() + first, order.end(),
                      [&](std::size_t a, std::size_t b) { return is_above(a, b); });
        }
        std::map<std::size_t, std::size_t> highest;
        for (const std::size_t index : order) {
            highest.try_emplace(rung_of(index), index);
        }
        std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) {
            return is_above(highest.at(rung_of(a)), highest.at(rung_of(b)));
        });
        // Zero, which means unnumbered, wraps round to the end.
        std::ranges::stable_sort(order, {},
                                 [&](std::size_t index) { return number_of(symbols_[index]) - 1; });
        return order;
    }

    void evaluate(Symbol& symbol) {
        if (symbol.is_done) {
            return;
        }
        if (std::exchange(symbol.is_begun, true)) {
            symbol.place.refuse("this <{}> is wired back into itself; hold the state in a variable instead",
                                symbol.kind);
        }
        if (++depth_ > longest_path) {
            symbol.place.refuse(
                "this rung has more than {} symbols in a row; split it with a variable of its own",
                longest_path);
        }
        if (symbol.kind == "block") {
            evaluate_block(symbol);
        } else if (std::optional<Value> value = pass(symbol)) {
            symbol.outputs.push_back({"", std::move(*value)});
        }
        --depth_;
        symbol.is_done = true;
    }

    /// What leaves a symbol that is not a block.
    std::optional<Value> pass(const Symbol& symbol) {
        if (symbol.kind == "leftPowerRail") {
            return Value{.text = "the rail"};
        }
        if (symbol.kind == "continuation") {
            return output_of(symbols_[connector_of(symbol)], {});
        }
        const bool is_box = symbol.kind.ends_with("Variable");
        const std::string_view text = text_of(symbol.element, is_box ? "expression" : "variable");
        if (symbol.kind == "inVariable") {
            assembler_->at(symbol.place);
            return text.empty()
                       ? std::nullopt
                       : std::optional{held(marked(assemble_expression(text, *assembler_), symbol.element))};
        }
        std::optional<Value> input = arriving(symbol.element);
        if (!input || (text.empty() && symbol.kind != "connector")) {
            symbol.place.refuse("the <{}> {:.90} (localId {:.20}) has {}; complete it or delete it",
                                symbol.kind, text, attribute(symbol.element, "localId"),
                                input ? "no variable" : "no wire on its left");
        }
        assembler_->at(symbol.place);
        if (symbol.kind == "contact") {
            Flow fed = assembler_->power(std::move(*input));
            const Flow contact =
                assembler_->power(marked(assemble_expression(text, *assembler_), symbol.element));
            const bool is_first = fed.bit == live;
            Flow flow = assembler_->both(std::move(fed), contact);
            return Value{.flow = is_first ? assembler_->sampled(std::move(flow)) : std::move(flow)};
        }
        if (const Coil kind = marking_of(symbol.element, symbol.place);
            symbol.kind == "coil" || kind != Coil::plain) {
            assembler_->coil(text, kind, assembler_->power(*input));
        } else if (is_box) {
            assembler_->assign(text, *input);
        }
        return input;  // a coil passes on the power that reaches it, whatever it does to its variable
    }

    Value held(Value value) {
        if (value.type == Type::boolean) {
            value.flow = assembler_->sampled(std::move(value.flow));
        }
        return value;
    }

    Value marked(Value value, xml_node element) {
        const Coil marking = marking_of(element, assembler_->place());
        if (marking == Coil::plain) {
            return value;
        }
        if (marking == Coil::set || marking == Coil::reset) {
            assembler_->place().refuse("only a coil can {} a variable; use one", name_of(marking));
        }
        Flow flow = assembler_->power(std::move(value));
        return {.flow = marking == Coil::negated
                            ? assembler_->inverse(std::move(flow))
                            : assembler_->edge(flow,
                                               marking == Coil::rising ? Element::rising : Element::falling)};
    }

    std::optional<Value> output_of(Symbol& source, xml_node wire) {
        evaluate(source);
        const std::string_view pin = attribute(wire, "formalParameter");
        if (source.kind != "block" || pin.empty()) {
            return source.outputs.empty() ? std::nullopt : std::optional{source.outputs.front().value};
        }
        const auto found = std::ranges::find_if(
            source.outputs, [&](const Argument& output) { return same_name(output.pin, pin); });
        if (found == source.outputs.end()) {
            file_->place(wire).refuse(
                "this wire comes from the output {:.90}, which its block lacks; draw it again", pin);
        }
        return found->value;
    }

    /// Several wires into one pin are an OR.
    std::optional<Value> arriving(xml_node pin) {
        std::vector<xml_node> wires = wires_into(pin);
        std::ranges::stable_sort(
            wires, [&](xml_node a, xml_node b) { return is_above(source_of(a), source_of(b)); });
        std::vector<Value> values;
        for (const xml_node wire : wires) {
            if (std::optional<Value> value = output_of(symbols_[source_of(wire)], wire)) {
                values.push_back(std::move(*value));
            }
        }
        assembler_->at(file_->place(pin));
        if (const std::string_view text = text_of(child(pin, "connectionPointIn"), "expression");
            !text.empty()) {
            values.push_back(held(assemble_expression(text, *assembler_)));
        }
        if (values.size() <= 1) {
            return values.empty() ? std::nullopt : std::optional{std::move(values.front())};
        }
        std::vector<Flow> branches;
        branches.reserve(values.size());
        for (Value& value : values) {
            branches.push_back(assembler_->power(std::move(value)));
        }
        return Value{.flow = assembler_->any(std::move(branches))};
    }

    void evaluate_block(Symbol& symbol) {
        const std::string_view type = attribute(symbol.element, "typeName");
        Flow enabled;
        std::vector<Argument> inputs;
        for (const xml_node pin : pins_of(symbol.element, "inputVariables")) {
            const std::string_view name = attribute(pin, "formalParameter");
            std::optional<Value> value = arriving(pin);
            if (value && same_name(name, "EN")) {
                enabled = assembler_->power(marked(std::move(*value), pin));
            } else if (value) {
                inputs.push_back({name, marked(std::move(*value), pin)});
            } else if (!same_name(name, "EN") &&
                       (!is_standard_block(type) || marking_of(pin, symbol.place) != Coil::plain)) {
                symbol.place.refuse("the input {:.90} of {:.90} has no wire; connect it", name, type);
            }
        }
        assembler_->at(symbol.place);
        if (!is_standard_block(type)) {
            const Value result{.flow = assembler_->both(enabled, function(type, std::move(inputs)))};
            deliver(symbol, enabled, [&](std::string_view /*pin*/) { return Value{result}; });
            return;
        }
        const Block block =
            assembler_->symbols().block(attribute(symbol.element, "instanceName"), symbol.place);
        if (!same_name(block.type->name, type)) {
            symbol.place.refuse("{} is drawn as a {} but declared as a {}; make them agree", block.name, type,
                                block.type->name);
        }
        assembler_->call(block, inputs, enabled);
        deliver(symbol, enabled, [&](std::string_view pin) { return assembler_->output(block, pin); });
    }

    void deliver(Symbol& block, const Flow& enabled, const std::function<Value(std::string_view)>& output) {
        for (const xml_node pin : pins_of(block.element, "outputVariables")) {
            const std::string_view name = attribute(pin, "formalParameter");
            Value value = held(marked(same_name(name, "ENO") ? Value{.flow = enabled} : output(name), pin));
            // CODESYS names a variable at the pin instead of drawing a wire to it.
            if (const std::string_view to = text_of(child(pin, "connectionPointOut"), "expression");
                !to.empty()) {
                assembler_->assign(to, value);
            }
            block.outputs.push_back({name, std::move(value)});
        }
    }

    Flow function(std::string_view type, std::vector<Argument> inputs) {
        const auto* comparison = std::ranges::find_if(
            comparisons, [&](const Comparison& known) { return same_name(known.name, type); });
        const std::string name = lower_case(type);
        if (comparison == comparisons.end() && name != "and" && name != "or" && name != "xor" &&
            name != "not") {
            assembler_->place().refuse(
                "the block {:.90} cannot be run; use only TON, TOF, TP, CTU, CTD, R_TRIG, F_TRIG, SR, RS, "
                "the comparisons, "
                "AND, OR, XOR and NOT",
                type);
        }
        if (name == "not" ? inputs.size() != 1 : inputs.size() < 2) {
            assembler_->place().refuse("{} cannot have {} inputs; correct them", type, inputs.size());
        }
        if (comparison != comparisons.end()) {
            // A file may list the pins in any order. IN2 comes before IN10.
            std::ranges::stable_sort(inputs, {}, [](const Argument& input) {
                return std::pair{input.pin.size(), lower_case(input.pin)};
            });
        }
        Flow flow = comparison == comparisons.end() ? assembler_->power(inputs.front().value) : Flow{};
        for (std::size_t i = 1; i < inputs.size(); ++i) {
            const Flow next = comparison == comparisons.end()
                                  ? assembler_->power(inputs[i].value)
                                  : assembler_->compare(*comparison, inputs[i - 1].value, inputs[i].value);
            if (name == "or") {
                flow = assembler_->any({flow, next});
            } else {
                flow =
                    name == "xor" ? assembler_->differ(flow, next) : assembler_->both(std::move(flow), next);
            }
        }
        return name == "not" ? assembler_->inverse(std::move(flow)) : flow;
    }

    const PlcopenFile* file_;
    Assembler* assembler_;
    std::vector<Symbol> symbols_;
    std::map<std::string_view, std::size_t> by_id_;
    std::map<std::string, std::size_t> connectors_;
    std::size_t depth_ = 0;
};

}  // namespace

void assemble_diagram(const PlcopenFile& file, pugi::xml_node body, Assembler& assembler) {
    Diagram{file, body, assembler}.assemble();
}

}  // namespace railward::ladder
