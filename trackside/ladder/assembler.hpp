#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trackside/ladder/drawing.hpp"
#include "trackside/ladder/symbols.hpp"

namespace railward::ladder {

/// Power at some point of a rung: where a scan finds it, and the contacts that it came through. By default it
/// is the left rail.
struct Flow {
    Slot bit = live;
    bool is_inverted = false;
    Chain chain;
};

/// What a wire carries or an expression gives.
struct Value {
    Type type = Type::boolean;
    Flow flow;      ///< of a Boolean
    Slot slot = 0;  ///< of a number
    std::int64_t initial = 0;
    std::int64_t least = 0;
    std::int64_t most = 1;
    std::string text = "this condition";  ///< for messages
};

struct Argument {
    std::string_view pin;
    Value value;
};

/// Builds a scan's code and its rungs' drawings side by side, for diagrams and Structured Text alike.
class Assembler {
public:
    explicit Assembler(Logic& logic) : logic_(&logic), symbols_(logic) {}
    Assembler(const Assembler&) = delete;
    Assembler& operator=(const Assembler&) = delete;

    /// Where the next things stand in their source.
    void at(const Place& place) { place_ = place; }
    const Place& place() const { return place_; }
    Symbols& symbols() { return symbols_; }
    void note(const Place& place, std::string_view remark);

    Value literal(Literal literal, std::string_view text);
    Value read(VariableId variable, std::string_view text);
    Value read(std::string_view name) { return read(symbols_.variable(name, place_), name); }
    /// Refuses a value that is not Boolean.
    Flow power(Value value);

    Flow inverse(Flow flow);
    Flow both(Flow first, const Flow& second);
    Flow any(std::vector<Flow> branches);
    Flow differ(const Flow& first, const Flow& second);
    /// For one scan after `flow` begins or ends.
    Flow edge(const Flow& flow, Element direction);
    Flow compare(const Comparison& comparison, const Value& left, const Value& right);
    /// The flow as it is at this point of the scan, whatever coils do to its contacts afterwards.
    Flow sampled(Flow flow);
    /// Says that no flow made so far is used again, so that their bits can be.
    void end_rung();

    void coil(std::string_view name, Coil kind, const Flow& flow);
    /// Writes the variable in scans in which `guard` has power.
    void assign(std::string_view name, const Value& value, const Flow& guard = {});
    /// Runs the block in scans in which `guard` has power. An input that is not given keeps its last value.
    void call(const Block& block, const std::vector<Argument>& arguments, const Flow& guard = {});
    Value output(const Block& block, std::string_view pin);

    void finish();

private:
    /// How a block's output is drawn.
    struct Picture {
        std::vector<Chain> feeds;
        std::int64_t preset = 0;
        std::optional<ShapeId> shape;  ///< once it is called
        bool is_in_a_rung = false;
        bool is_a_contact = false;  ///< somewhere it is drawn without its feeds
    };
    struct DraftRung {
        Rung rung;
        bool is_call = false;
    };

    Slot add_gate(Gate gate);
    Flow join(const Flow& first, const Flow& second, bool in_series);
    Flow pulse(const Flow& flow, bool is_rising);
    Flow contact_of(VariableId variable);
    void drive(Slot variable, const Flow& flow);
    void add_action(Action action, const Flow& guard);
    void add_rung(VariableId variable, Coil kind, const Chain& chain, bool is_call = false);
    void move(const Value& value, const Variable& to, const Flow& guard);
    void feed(const Block& block, const Argument& argument, const Flow& guard);
    VariableId writable(std::string_view name);

    Logic* logic_;
    Place place_;
    Symbols symbols_;
    Drawing drawing_{place_};
    std::vector<Slot> wires_;
    std::size_t wires_in_use_ = 0;
    std::map<VariableId, Picture> pictures_;  ///< by the block's output
    std::vector<DraftRung> rungs_;
};

}  // namespace railward::ladder
