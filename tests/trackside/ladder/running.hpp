#pragma once

#include <map>
#include <string>

#include "common/base/error.hpp"
#include "trackside/ladder/engine.hpp"

namespace railward::ladder {

/// An engine that scans every 10 ms, from a clock that does not begin at zero.
class Running {
public:
    explicit Running(const std::string& text) : engine(parse_logic(text, "test")) {}
    explicit Running(std::shared_ptr<const Logic> logic) : engine(std::move(logic)) {}

    VariableId id(std::string_view name) const { return engine.logic().require(name, "test"); }
    std::int64_t operator[](std::string_view name) const { return engine.value(id(name)); }

    void scan(const std::map<std::string, std::int64_t>& inputs = {}) {
        for (const auto& [name, value] : inputs) {
            engine.write(id(name), value);
        }
        engine.scan(now_);
        now_.microseconds += 10'000;
    }

    /// One scan for each digit of the inputs. Gives the digits of `output`.
    std::string trace(const std::map<std::string, std::string>& inputs, std::string_view output) {
        std::string digits;
        for (std::size_t i = 0; i < inputs.begin()->second.size(); ++i) {
            for (const auto& [name, values] : inputs) {
                engine.write(id(name), values.at(i) - '0');
            }
            scan();
            digits += std::to_string((*this)[output]);
        }
        return digits;
    }

    /// Each rung as "coil = network", in the notation of a circuit's equations.
    std::string equations() const {
        std::string text;
        for (const Rung& rung : engine.logic().rungs) {
            text += fmt::format("{}{} = {}; ",
                                rung.coil == Coil::plain ? "" : fmt::format("{} ", name_of(rung.coil)),
                                engine.logic().variables[rung.variable].name, equation(rung.network));
        }
        return text;
    }

    Engine engine;

private:
    std::string equation(const Network& network) const {
        const std::string_view joint =
            names(".", " + ", ", ").at(std::min<std::size_t>(static_cast<std::size_t>(network.element), 2));
        std::string parts;
        for (const Network& part : network.parts) {
            parts += parts.empty() ? "" : joint;
            parts += equation(part);
        }
        const std::string bar = network.closed ? "/" : "";
        switch (network.element) {
            case Element::series:
                return parts;
            case Element::parallel:
                return "(" + parts + ")";
            case Element::block:
                return fmt::format("{}{}{}[{}]", bar, network.block, network.preset, parts);
            case Element::contact:
                return bar + engine.logic().variables[network.variable].name;
            default:
                return fmt::format("{}{}[{}]", bar, name_of(network.element),
                                   engine.logic().variables[network.variable].name);
        }
    }

    Instant now_{86'400'000'000};
};

}  // namespace railward::ladder
