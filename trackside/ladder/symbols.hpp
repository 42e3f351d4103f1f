#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "trackside/ladder/blocks.hpp"
#include "trackside/ladder/logic.hpp"
#include "trackside/ladder/place.hpp"

namespace railward::ladder {

struct Literal {
    Type type = Type::integer;
    std::int64_t value = 0;
};

struct Declaration {
    std::string_view name;
    std::string_view type;
    std::string_view address;  ///< such as %IX0.1
    std::optional<Literal> initial;
    bool is_constant = false;
    Place place;
};

bool is_standard_block(std::string_view type);
/// Refuses a declaration whose type cannot be run.
void require_known_type(const Declaration& declaration);

/// An instance of one of the standard blocks.
struct Block {
    std::string name;
    const BlockType* type = nullptr;
    VariableId output = 0;
    std::optional<VariableId> value;  ///< ET or CV
    Action action;
};

/// The names that the programs declare. Those of one program are declared and used before the next begins.
class Symbols {
public:
    explicit Symbols(Logic& logic) : logic_(&logic) {}

    /// Until the first program begins, declarations are global.
    void begin_program(std::string_view name, const Place& place);
    /// Each file may declare a global, if they all agree.
    void declare(const Declaration& declaration);
    /// Checks a VAR_EXTERNAL against its global.
    void declare_external(const Declaration& declaration);
    /// A Boolean that the logic works out for itself, named after what it means.
    VariableId add_result(std::string_view meaning);

    VariableId variable(std::string_view name, const Place& place);
    Block block(std::string_view name, const Place& place) const;
    /// Whether the variable is a pin of a block.
    bool is_output(std::string_view name) const;

    /// Lets a global list's name stand before its variables', as CODESYS does.
    void add_prefix(std::string_view list);
    /// Gives each variable the shortest name that is its alone.
    void publish_names();

private:
    struct Entry {
        std::string program;  ///< empty for a global
        std::string name;
        std::string type;  ///< empty for a pin of a block
        VariableId variable = 0;
        std::optional<Block> block;
    };

    const Entry* find(std::string_view name) const;
    const Entry& require(std::string_view name, const Place& place) const;
    bool agrees(const Entry& earlier, const Declaration& declaration) const;
    void enter(std::string_view name, std::string_view type, VariableId variable,
               std::optional<Block> block = {});
    VariableId add(Variable variable);
    VariableId add_located(const Declaration& declaration);
    void add_block(const Declaration& declaration, const BlockType& type);

    Logic* logic_;
    std::string program_;
    std::vector<std::string> programs_;
    std::vector<std::string> prefixes_;
    std::vector<Entry> entries_;
    // By names in lower case
    std::unordered_map<std::string, std::size_t> globals_;
    std::unordered_map<std::string, std::size_t> locals_;
    std::unordered_map<std::string, VariableId> addresses_;
    std::unordered_map<std::string, std::size_t> results_;
};

}  // namespace railward::ladder
