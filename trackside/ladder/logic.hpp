#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/records/rung.hpp"
#include "trackside/ladder/code.hpp"

// IEC 61131-3 programs, read and made ready to run. See docs/ladder.md.
namespace railward::ladder {

enum class Type : std::uint8_t { boolean, integer, time };
constexpr auto names_of(Type /*unused*/) {
    return names("BOOL", "an integer", "TIME");
}

struct Variable {
    /// As declared. A block's pins are "Timer.Q"; a name that two programs use is "Program.Name".
    std::string name;
    Type type = Type::boolean;
    std::int64_t initial = 0;  ///< a time is in milliseconds
    std::int64_t least = 0;
    std::int64_t most = 1;
    bool is_constant = false;
    bool is_driven = false;  ///< a coil or a block writes it; otherwise it is an input
    Slot slot = 0;
};

/// Never changes once read, so any number of engines may share it.
struct Logic {
    std::vector<Variable> variables;  ///< by `VariableId`
    std::vector<Rung> rungs;          ///< in the order of a scan
    /// What the files hold that takes no part in a scan, such as a function block that nothing calls.
    std::vector<std::string> notes;
    Code code;
    std::unordered_map<std::string, VariableId> by_name;  ///< in lower case

    /// Case does not count. "Program.Name" always finds a program's own variable.
    std::optional<VariableId> find(std::string_view name) const;
    /// Refuses an unknown name and suggests the nearest. `where` begins the message.
    VariableId require(std::string_view name, std::string_view where) const;
};

/// PLCopen XML or Structured Text, which is told from the text itself.
struct Source {
    std::string origin;  ///< names it in messages
    std::string text;    ///< already decoded
};

/// The programs of all the sources run in the order given, and share their global variables. Whatever cannot
/// be run is refused with an `InputError` that gives its name and its place.
std::shared_ptr<const Logic> parse_logic(std::span<const Source> sources);
std::shared_ptr<const Logic> parse_logic(std::string text, std::string origin);
std::shared_ptr<const Logic> read_logic(std::span<const std::filesystem::path> files);

}  // namespace railward::ladder
