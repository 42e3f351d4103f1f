#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/base/names.hpp"
#include "common/units/quantity.hpp"

// Direct-current circuits of fuses, contacts and cables, each of which feeds one load.
namespace railward::simulator {

enum class PartKind : std::uint8_t { fuse, cable, link, front, back, coil, lamp, motor, device };
constexpr auto names_of(PartKind /*tag*/) {
    return names("fuse", "cable", "link", "front", "back", "coil", "lamp", "motor", "device");
}

enum class Defect : std::uint8_t { none, open, welded, earthed, stiff };
constexpr auto names_of(Defect /*tag*/) {
    return names("none", "open", "welded", "earthed", "stiff");
}

/// A circuit as it is written down. Its `path` runs from the supply to the load:
///
///     F3 (AT+ | WR+ PR-) ~bells
///
/// is the fuse F3; then a front contact of AT, in parallel with a front of WR and a back of PR; then a cable.
struct CircuitText {
    std::string_view load;
    PartKind kind{};
    std::string_view group;
    std::string_view title;
    std::string_view path;
    Seconds picks_in = 0.05_s;
    Seconds drops_in = 0.05_s;
};

/// Whatever a path may name besides a load. A fuse, cable or link is one part in all the circuits that name
/// it. A `front` is a condition from outside, such as a switch, and is written like a relay.
struct PartText {
    std::string_view name;
    PartKind kind{};
    std::string_view label;  ///< on the drawing
    std::string_view title;
};

struct Part {
    std::string id;  ///< a load's or a shared part's name; for a contact, such as "XR:RT"
    PartKind kind{};
    std::string label;
    std::string title;
    std::size_t follows = 0;  ///< the state that moves a contact

    bool is_contact() const { return kind == PartKind::front || kind == PartKind::back; }
    bool can_have(Defect defect) const;
};

struct Circuit {
    using Branch = std::vector<std::size_t>;  ///< parts in series
    using Stage = std::vector<Branch>;        ///< branches in parallel

    CircuitText text;
    std::vector<Stage> stages{};
    std::size_t load = 0;  ///< a part
};

/// Circuit i drives state i. The conditions from outside follow. The first circuit supplies all the others.
class Diagram {
public:
    Diagram(std::span<const CircuitText> circuit_texts, std::span<const PartText> part_texts);

    /// Each throws if there is none.
    std::size_t state(std::string_view name) const;
    std::size_t part(std::string_view id) const { return find_part(id).value(); }
    std::optional<std::size_t> find_part(std::string_view id) const;

    std::vector<Circuit> circuits;
    std::vector<Part> parts;
    std::vector<PartText> states;

private:
    void read_path(Circuit& circuit);
    std::size_t add_contact(const Circuit& circuit, std::string_view word);
};

/// What a voltmeter finds at the two terminals of a part.
struct Voltages {
    bool before = false;
    bool after = false;
};

/// The circuits at work. At first every relay is down.
class Circuits {
public:
    /// The diagram must outlive them.
    explicit Circuits(const Diagram& diagram);

    void step(Seconds elapsed);

    const Diagram& diagram() const { return *diagram_; }
    /// Whether a relay is up, a lamp is lit, or a condition holds.
    bool operator[](std::size_t state) const { return states_[state]; }
    void set(std::size_t condition, bool holds) { states_[condition] = holds; }

    Defect defect(std::size_t part) const { return defects_[part]; }
    void set_defect(std::size_t part, Defect defect) { defects_[part] = defect; }
    bool has_earth_fault() const;

    bool conducts(std::size_t part) const;
    /// None if the part is not in that circuit.
    std::optional<Voltages> measure(std::size_t circuit, std::size_t part) const;

private:
    bool conducts(std::span<const std::size_t> branch) const;
    bool is_supplied(std::size_t circuit) const { return circuit == 0 || states_[0]; }
    bool passes(const Circuit::Stage& stage) const;

    const Diagram* diagram_;
    std::vector<bool> states_;
    std::vector<Seconds> moving_for_;
    std::vector<Defect> defects_;
};

}  // namespace railward::simulator
