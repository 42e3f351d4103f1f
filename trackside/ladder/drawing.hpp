#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "common/records/rung.hpp"
#include "trackside/ladder/place.hpp"

namespace railward::ladder {

using ShapeId = std::uint32_t;

/// Shapes in series. An empty one is a plain wire.
using Chain = std::vector<ShapeId>;

inline constexpr std::size_t largest_rung = 20'000;  ///< in contacts and junctions

/// Turns the wires of a diagram, or the operators of an expression, into series and parallel networks. Shapes
/// are shared until a coil asks for its network, so that what branches have in common is drawn once.
class Drawing {
public:
    /// What is too large or too deep to draw is refused at whatever `place` is by then.
    explicit Drawing(const Place& place) : place_(&place) {}

    /// `symbol` has no parts of its own; a block's are its `feeds`.
    ShapeId add(Network symbol, const std::vector<Chain>& feeds = {});
    Chain in_parallel(std::vector<Chain> branches);
    /// What conducts when `chain` does not.
    Chain inverse(const Chain& chain);

    /// Whether a block can be drawn with all that feeds it wherever its output is used.
    bool is_small(ShapeId shape) const;
    Network network(const Chain& chain);

private:
    struct Shape {
        Network symbol;
        std::vector<ShapeId> parts;
        std::size_t size = 1;
        std::size_t depth = 1;
        std::optional<ShapeId> inverse;
    };

    ShapeId store(Network symbol, std::vector<ShapeId> parts);
    ShapeId junction(Element element, const std::vector<ShapeId>& parts);
    ShapeId inverse_of(ShapeId shape);
    Chain as_chain(ShapeId shape) const;
    Network expand(ShapeId shape) const;

    const Place* place_;
    std::vector<Shape> shapes_;
    std::map<std::pair<Element, std::vector<ShapeId>>, ShapeId> junctions_;
    std::size_t drawn_ = 0;
};

}  // namespace railward::ladder
