#pragma once

#include <span>
#include <string_view>

// Each of the parsers that are fuzzed, with what must hold of whatever it accepts.
namespace railward::test::fuzz {

struct Parser {
    std::string_view name;  ///< also of its folder in tests/fuzz/inputs
    /// Whether the bytes were accepted. Any exception is a finding.
    bool (*feed)(std::string_view bytes);
};

std::span<const Parser> parsers();

}  // namespace railward::test::fuzz
