#include <benchmark/benchmark.h>

#include <random>

#include "common/base/error.hpp"
#include "trackside/ladder/engine.hpp"

namespace railward::ladder {
namespace {

constexpr unsigned inputs = 200;
constexpr unsigned rungs = 1000;

/// Ten contacts a rung in random branches, each of any input or coil. Every tenth rung has a timer.
std::string interlocking(std::mt19937& random) {
    std::string declarations;
    std::string body;
    for (unsigned i = 0; i < inputs + rungs; ++i) {
        declarations += fmt::format("R{} : BOOL;\n", i);
    }
    for (unsigned rung = inputs; rung < inputs + rungs; ++rung) {
        std::string network = "(";
        for (int i = 0; i < 10; ++i) {
            const std::string_view joint = names(" AND ", " OR ", ") AND (", ") OR (").at(random() % 4);
            const std::string_view negation = random() % 2 == 0 ? "NOT " : "";
            network += fmt::format("{}{}R{}", i == 0 ? "" : joint, negation, random() % (inputs + rungs));
        }
        if (rung % 10 == 0) {
            declarations += fmt::format("T{} : TOF;\n", rung);
            body += fmt::format("T{0}(IN := {1}), PT := T#700ms, Q => R{0});\n", rung, network);
        } else {
            body += fmt::format("R{} := {});\n", rung, network);
        }
    }
    return fmt::format("PROGRAM Big VAR {} END_VAR {} END_PROGRAM", declarations, body);
}

/// The same size as a diagram: five pairs of parallel contacts in series.
std::string diagram(std::mt19937& random) {
    std::string declarations;
    std::string body;
    for (unsigned i = 0; i < inputs + rungs; ++i) {
        declarations += fmt::format("<variable name='R{}'><type><BOOL/></type></variable>", i);
    }
    unsigned id = 0;
    const auto add = [&](std::string_view kind, const std::string& wires, std::size_t variable) {
        body += fmt::format(
            "<{0} localId='{1}' "
            "negated='{2}'><connectionPointIn>{3}</connectionPointIn><variable>R{4}</variable></{0}>",
            kind, ++id, random() % 2, wires, variable);
        return fmt::format("<connection refLocalId='{}'/>", id);
    };
    for (unsigned rung = inputs; rung < inputs + rungs; ++rung) {
        std::string wires = "<connection refLocalId='0'/>";
        for (int pair = 0; pair < 5; ++pair) {
            std::string both = add("contact", wires, random() % (inputs + rungs));
            both += add("contact", wires, random() % (inputs + rungs));
            wires = both;
        }
        add("coil", wires, rung);
    }
    return fmt::format(
        "<project><pou name='Big' pouType='program'><interface><localVars>{}</localVars></interface>"
        "<body><LD><leftPowerRail localId='0'/>{}</LD></body></pou></project>",
        declarations, body);
}

// Target: 20 µs.
void scan_10000_contacts(benchmark::State& state, std::string (*write)(std::mt19937&)) {
    std::mt19937 random{1};
    Engine engine{parse_logic(write(random), "big")};
    Instant now;
    while (state.KeepRunning()) {
        const auto input = static_cast<VariableId>(random() % inputs);
        engine.write(input, engine.is_up(input) ? 0 : 1);
        now.microseconds += 10'000;
        engine.scan(now);
    }
}
BENCHMARK_CAPTURE(scan_10000_contacts, structured_text, interlocking)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(scan_10000_contacts, diagram, diagram)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace railward::ladder
