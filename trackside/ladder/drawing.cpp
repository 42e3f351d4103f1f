#include "trackside/ladder/drawing.hpp"

#include <algorithm>
#include <utility>

namespace railward::ladder {
namespace {

constexpr std::size_t largest_drawing = 2'000'000;

}  // namespace

ShapeId Drawing::store(Network symbol, std::vector<ShapeId> parts) {
    Shape shape{.symbol = std::move(symbol), .parts = std::move(parts)};
    for (const ShapeId part : shape.parts) {
        shape.size += shapes_[part].size;
        shape.depth = std::max(shape.depth, shapes_[part].depth + 1);
    }
    if (shape.size > largest_rung || shape.depth > deepest_network) {
        place_->refuse(
            "this rung has more than {} contacts and junctions, or branches more than {} deep; "
            "split it with a variable of its own",
            largest_rung, deepest_network);
    }
    shapes_.push_back(std::move(shape));
    return static_cast<ShapeId>(shapes_.size() - 1);
}

ShapeId Drawing::add(Network symbol, const std::vector<Chain>& feeds) {
    std::vector<ShapeId> parts;
    parts.reserve(feeds.size());
    for (const Chain& feed : feeds) {
        parts.push_back(junction(Element::series, feed));
    }
    return store(std::move(symbol), std::move(parts));
}

// Equal junctions are one shape, so that two contacts fed by the same wires are seen to share them.
ShapeId Drawing::junction(Element element, const std::vector<ShapeId>& parts) {
    std::vector<ShapeId> flat;
    for (const ShapeId part : parts) {
        if (const Shape& shape = shapes_[part]; shape.symbol.element == element) {
            flat.insert(flat.end(), shape.parts.begin(), shape.parts.end());
        } else {
            flat.push_back(part);
        }
    }
    if (flat.size() == 1) {
        return flat.front();
    }
    const auto [entry, is_new] = junctions_.try_emplace({element, flat});
    if (is_new) {
        entry->second = store({.element = element}, std::move(flat));
    }
    return entry->second;
}

Chain Drawing::as_chain(ShapeId shape) const {
    return shapes_[shape].symbol.element == Element::series ? shapes_[shape].parts : Chain{shape};
}

Chain Drawing::in_parallel(std::vector<Chain> branches) {
    std::ranges::sort(branches);
    branches.erase(std::ranges::unique(branches).begin(), branches.end());
    if (branches.size() == 1) {
        return branches.front();
    }
    Chain shared;
    if (!branches.empty()) {
        shared.assign(branches.front().cbegin(),
                      std::ranges::mismatch(std::as_const(branches.front()), branches.back()).in1);
    }
    for (Chain& branch : branches) {
        branch.erase(branch.begin(), branch.begin() + std::ssize(shared));
    }
    std::vector<ShapeId> parts;
    for (auto first = branches.begin(); first != branches.end();) {
        // Branches that begin alike divide later.
        const auto last = std::find_if(first + 1, branches.end(), [&](const Chain& branch) {
            return first->empty() || branch.front() != first->front();
        });
        parts.push_back(junction(Element::series, in_parallel({first, last})));
        first = last;
    }
    std::ranges::copy(as_chain(junction(Element::parallel, parts)), std::back_inserter(shared));
    return shared;
}

Chain Drawing::inverse(const Chain& chain) {
    return as_chain(inverse_of(junction(Element::series, chain)));
}

ShapeId Drawing::inverse_of(ShapeId shape) {
    if (!shapes_[shape].inverse) {
        Network symbol = shapes_[shape].symbol;
        std::vector<ShapeId> parts = shapes_[shape].parts;
        ShapeId inverse = 0;
        if (symbol.element == Element::series || symbol.element == Element::parallel) {
            std::ranges::transform(parts, parts.begin(), [&](ShapeId part) { return inverse_of(part); });
            inverse =
                junction(symbol.element == Element::series ? Element::parallel : Element::series, parts);
        } else {
            symbol.closed = !symbol.closed;
            inverse = store(std::move(symbol), std::move(parts));
        }
        shapes_[shape].inverse = inverse;
    }
    return *shapes_[shape].inverse;
}

bool Drawing::is_small(ShapeId shape) const {
    return shapes_[shape].size <= 200 && shapes_[shape].depth <= deepest_network / 4;
}

Network Drawing::network(const Chain& chain) {
    const ShapeId shape = junction(Element::series, chain);
    drawn_ += shapes_[shape].size;
    if (drawn_ > largest_drawing) {
        place_->refuse("the rungs up to here have more than {} contacts and junctions; split the logic",
                       largest_drawing);
    }
    return expand(shape);
}

Network Drawing::expand(ShapeId shape) const {
    Network network = shapes_[shape].symbol;
    network.parts.reserve(shapes_[shape].parts.size());
    for (const ShapeId part : shapes_[shape].parts) {
        network.parts.push_back(expand(part));
    }
    return network;
}

}  // namespace railward::ladder
