#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "tests/fuzz/parsers/parsers.hpp"

namespace railward::test::fuzz {
namespace {

const Parser& chosen_parser() {
    const char* name = std::getenv("RAILWARD_PARSER");
    const auto found = std::ranges::find(parsers(), name ? name : "", &Parser::name);
    if (found == parsers().end()) {
        throw std::invalid_argument{"RAILWARD_PARSER names no parser; use ./run fuzz"};
    }
    return *found;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    static const Parser& parser = chosen_parser();
    parser.feed({reinterpret_cast<const char*>(bytes), size});
    return 0;
}

}  // namespace railward::test::fuzz
