#include "trackside/ladder/symbols.hpp"

#include <algorithm>
#include <limits>

#include "common/text/text_file.hpp"
#include "trackside/ladder/tokens.hpp"

namespace railward::ladder {
namespace {

constexpr std::size_t most_variables = 200'000;
constexpr std::size_t longest_name = 90;
constexpr std::int64_t largest = std::numeric_limits<std::int64_t>::max();

struct DataType {
    std::string_view name;
    Type type;
    std::int64_t least;
    std::int64_t most;
};

constexpr std::array<DataType, 12> data_types{{
    {"BOOL", Type::boolean, 0, 1},
    {"TIME", Type::time, 0, largest},
    {"SINT", Type::integer, INT8_MIN, INT8_MAX},
    {"INT", Type::integer, INT16_MIN, INT16_MAX},
    {"DINT", Type::integer, INT32_MIN, INT32_MAX},
    {"LINT", Type::integer, INT64_MIN, largest},
    {"USINT", Type::integer, 0, UINT8_MAX},
    {"UINT", Type::integer, 0, UINT16_MAX},
    {"UDINT", Type::integer, 0, UINT32_MAX},
    {"BYTE", Type::integer, 0, UINT8_MAX},
    {"WORD", Type::integer, 0, UINT16_MAX},
    {"DWORD", Type::integer, 0, UINT32_MAX},
}};

template <class Types>
auto type_named(const Types& types, std::string_view name) {
    const auto found =
        std::ranges::find_if(types, [&](const auto& type) { return same_name(type.name, name); });
    return found == types.end() ? nullptr : &*found;
}

Variable variable_for(const Declaration& declaration) {
    const DataType* type = type_named(data_types, declaration.type);
    const Literal initial = declaration.initial.value_or(Literal{type->type, 0});
    const bool is_its_type =
        initial.type == type->type || (type->type == Type::boolean && initial.type == Type::integer);
    if (!is_its_type || initial.value < type->least || initial.value > type->most) {
        declaration.place.refuse("the initial value of {} does not fit its type {}; change either",
                                 declaration.name, type->name);
    }
    return {.type = type->type,
            .initial = initial.value,
            .least = type->least,
            .most = type->most,
            .is_constant = declaration.is_constant};
}

void check_name(std::string_view name, const Place& place) {
    const auto is_allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (name.empty() || name.size() > longest_name || !std::ranges::all_of(name, is_allowed)) {
        place.refuse("\"{:.90}\" cannot be a name; use up to {} letters, digits and underscores", name,
                     longest_name);
    }
}

}  // namespace

bool is_standard_block(std::string_view type) {
    return type_named(block_types, type) != nullptr;
}

void require_known_type(const Declaration& declaration) {
    if (!type_named(data_types, declaration.type) && !is_standard_block(declaration.type)) {
        declaration.place.refuse(
            "{:.90} is of the type {:.90}, which cannot be run; use BOOL, TIME, an integer type, or one of "
            "the blocks "
            "TON, TOF, TP, CTU, CTD, R_TRIG, F_TRIG, SR and RS",
            declaration.name, declaration.type);
    }
}

void Symbols::begin_program(std::string_view name, const Place& place) {
    if (std::ranges::any_of(programs_, [&](const std::string& other) { return same_name(other, name); })) {
        place.refuse("there is already a program called {:.90}; rename one", name);
    }
    program_ = name;
    programs_.push_back(program_);
    locals_.clear();
}

void Symbols::add_prefix(std::string_view list) {
    prefixes_.push_back(lower_case(list) + ".");
}

VariableId Symbols::add(Variable variable) {
    variable.slot = variable.type == Type::boolean ? logic_->code.add_boolean(variable.initial != 0)
                                                   : logic_->code.add_number(variable.initial);
    logic_->variables.push_back(std::move(variable));
    return static_cast<VariableId>(logic_->variables.size() - 1);
}

void Symbols::enter(std::string_view name, std::string_view type, VariableId variable,
                    std::optional<Block> block) {
    (program_.empty() ? globals_ : locals_)[lower_case(name)] = entries_.size();
    entries_.push_back({program_, std::string{name}, std::string{type}, variable, std::move(block)});
}

bool Symbols::agrees(const Entry& earlier, const Declaration& declaration) const {
    return same_name(earlier.type, declaration.type) &&
           (!declaration.initial ||
            declaration.initial->value == logic_->variables[earlier.variable].initial);
}

void Symbols::declare(const Declaration& declaration) {
    const Place& place = declaration.place;
    check_name(declaration.name, place);
    require_known_type(declaration);
    if (logic_->variables.size() >= most_variables) {
        place.refuse("there are more than {} variables; split the logic", most_variables);
    }
    const auto& scope = program_.empty() ? globals_ : locals_;
    if (const auto earlier = scope.find(lower_case(declaration.name)); earlier != scope.end()) {
        if (!program_.empty() || !agrees(entries_[earlier->second], declaration)) {
            place.refuse("{} is declared twice{}; keep one", declaration.name,
                         program_.empty() ? ", with different types or initial values" : "");
        }
    } else if (const BlockType* type = type_named(block_types, declaration.type)) {
        add_block(declaration, *type);
    } else {
        enter(declaration.name, declaration.type, add_located(declaration));
    }
}

// Two names for one address are one variable.
VariableId Symbols::add_located(const Declaration& declaration) {
    const Variable variable = variable_for(declaration);
    if (declaration.address.empty() || declaration.address.ends_with('*')) {
        return add(variable);
    }
    const auto [entry, is_new] = addresses_.try_emplace(lower_case(declaration.address));
    if (is_new) {
        entry->second = add(variable);
    }
    const Variable& there = logic_->variables[entry->second];
    if (there.most != variable.most || (declaration.initial && there.initial != variable.initial)) {
        declaration.place.refuse(
            "{} is at {:.90}, which already has another type or initial value; make them agree",
            declaration.name, declaration.address);
    }
    return entry->second;
}

void Symbols::add_block(const Declaration& declaration, const BlockType& type) {
    if (declaration.initial || !declaration.address.empty()) {
        declaration.place.refuse("the block {} cannot have an initial value or an address; remove it",
                                 declaration.name);
    }
    Code& code = logic_->code;
    const auto add_pin = [&](const Pin& pin, Type data, std::int64_t most) {
        const VariableId id = add({.type = data, .most = most});
        enter(fmt::format("{}.{}", declaration.name, pin.name), "", id);
        return id;
    };
    Block block{.name = std::string{declaration.name},
                .type = &type,
                .output = add_pin(type.output, Type::boolean, 1)};
    block.action = {.operation = type.operation,
                    .input = code.add_boolean(false),
                    .second_input = type.second_input.name.empty() ? dead : code.add_boolean(false),
                    .output = logic_->variables[block.output].slot,
                    .memory = code.add_bit()};
    code.add_bit();
    if (!type.value.name.empty()) {
        block.value = type.is_timer() ? add_pin(type.value, Type::time, largest)
                                      : add_pin(type.value, Type::integer, highest_count);
        block.action.preset = code.add_number(0);
        block.action.value = logic_->variables[*block.value].slot;
        block.action.start = code.add_number(0);
    }
    enter(declaration.name, type.name, block.output, block);
}

void Symbols::declare_external(const Declaration& declaration) {
    const auto global = globals_.find(lower_case(declaration.name));
    if (global == globals_.end()) {
        declaration.place.refuse(
            "{:.90} is external, but no file declares it; add it to the global variables", declaration.name);
    }
    if (!agrees(entries_[global->second], declaration)) {
        declaration.place.refuse("{} differs from the global {} of that name; make them agree",
                                 declaration.name, entries_[global->second].type);
    }
}

VariableId Symbols::add_result(std::string_view meaning) {
    std::string name{meaning.substr(0, longest_name)};
    if (const std::size_t count = ++results_[lower_case(name)]; count > 1) {
        name += fmt::format(" #{}", count);
    }
    const VariableId id = add({.name = name, .is_driven = true});
    logic_->by_name[lower_case(name)] = id;
    return id;
}

const Symbols::Entry* Symbols::find(std::string_view name) const {
    std::string key = lower_case(name);
    if (const auto local = locals_.find(key); local != locals_.end()) {
        return &entries_[local->second];
    }
    const auto prefix =
        std::ranges::find_if(prefixes_, [&](const std::string& list) { return key.starts_with(list); });
    if (prefix != prefixes_.end() && !globals_.contains(key)) {
        key.erase(0, prefix->size());
    }
    const auto global = globals_.find(key);
    return global == globals_.end() ? nullptr : &entries_[global->second];
}

const Symbols::Entry& Symbols::require(std::string_view name, const Place& place) const {
    if (const Entry* entry = find(name)) {
        return *entry;
    }
    const Entry* owner = find(name.substr(0, name.rfind('.')));
    if (owner && owner->block) {
        const BlockType& type = *owner->block->type;
        place.refuse("{} is not an output of a {}; read {}{}{}, and give its inputs in its call", name,
                     type.name, type.output.name, type.value.name.empty() ? "" : " or ", type.value.name);
    }
    std::vector<std::string_view> known;
    for (const Entry& entry : entries_) {
        if (entry.program.empty() || entry.program == program_) {
            known.emplace_back(entry.name);
        }
    }
    const std::optional<std::string_view> nearest = nearest_name(name.substr(0, longest_name), known);
    place.refuse("{:.90} is not declared; {}", name,
                 nearest ? fmt::format("did you mean {}?", *nearest) : "declare it");
}

VariableId Symbols::variable(std::string_view name, const Place& place) {
    if (name.starts_with('%')) {
        if (const auto located = addresses_.find(lower_case(name)); located != addresses_.end()) {
            return located->second;
        }
        if (name.size() < 4 || std::toupper(name[2]) != 'X') {
            place.refuse("the address {:.90} has no type; declare a variable at it", name);
        }
        return add_located({.name = name, .type = "BOOL", .address = name, .place = place});
    }
    const Entry& entry = require(name, place);
    if (entry.block) {
        place.refuse("{0} is a {1}, not a variable; use {0}.{2}", name, entry.type,
                     entry.block->type->output.name);
    }
    return entry.variable;
}

bool Symbols::is_output(std::string_view name) const {
    const Entry* entry = find(name);
    return entry != nullptr && entry->type.empty();
}

Block Symbols::block(std::string_view name, const Place& place) const {
    const Entry& entry = require(name, place);
    if (!entry.block) {
        place.refuse("{} is called, but is not a block; declare it as one", name);
    }
    return *entry.block;
}

void Symbols::publish_names() {
    std::unordered_map<std::string, std::size_t> uses;
    for (const Entry& entry : entries_) {
        ++uses[lower_case(entry.name)];
    }
    const auto publish = [&](const std::string& name, VariableId id) {
        logic_->by_name.try_emplace(lower_case(name), id);
        if (logic_->variables[id].name.empty()) {
            logic_->variables[id].name = name;
        }
    };
    for (const Entry& entry : entries_) {
        if (!entry.block && (entry.program.empty() || uses[lower_case(entry.name)] == 1)) {
            publish(entry.name, entry.variable);
        }
        if (!entry.block && !entry.program.empty()) {
            publish(entry.program + "." + entry.name, entry.variable);
        }
    }
    for (const auto& [key, id] : addresses_) {
        std::string address = key;
        std::ranges::transform(address, address.begin(), [](unsigned char c) { return std::toupper(c); });
        publish(address, id);
    }
}

}  // namespace railward::ladder
