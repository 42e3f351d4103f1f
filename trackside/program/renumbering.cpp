#include "trackside/program/renumbering.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace railward::trackside {
namespace {

template <class Index>
std::map<Index, Index> unchanged(const std::vector<Index>& reported) {
    std::map<Index, Index> numbers;
    for (const Index index : reported) {
        numbers[index] = index;
    }
    return numbers;
}

template <class Index>
void find_again(std::map<Index, Index>& numbers, const Line& present, const Line& next,
                const std::vector<Index>& reported) {
    for (auto& [first, now] : numbers) {
        const std::string& id = present[now].id;
        const auto found = std::ranges::find_if(reported, [&](Index index) { return next[index].id == id; });
        if (found == reported.end()) {
            refuse(
                "revision {} does not give this unit \"{}\", which it is wired to; install that revision by "
                "hand, with settings that fit it",
                next.data().revision, id);
        }
        now = *found;
    }
}

template <class Index>
void renumber(std::vector<Index>& indexes, const std::map<Index, Index>& numbers) {
    for (Index& index : indexes) {
        index = numbers.at(index);
    }
}

template <class Index, class State>
void renumber(std::vector<std::pair<Index, State>>& states, const std::map<Index, Index>& numbers) {
    for (auto& [index, state] : states) {
        index = numbers.at(index);
    }
}

}  // namespace

Renumbering::Renumbering(const Line& line, UnitIndex unit)
    : line_(&line),
      unit_(unit),
      signals_(unchanged(line.charge(unit).signals)),
      points_(unchanged(line.charge(unit).points)),
      crossings_(unchanged(line.charge(unit).crossings)) {}

Renumbering Renumbering::in(const Line& next) const {
    Renumbering moved = *this;
    moved.line_ = &next;
    moved.unit_ = next.find_unit((*line_)[unit_].id).value();
    const Charge& reported = next.charge(moved.unit_);
    find_again(moved.signals_, *line_, next, reported.signals);
    find_again(moved.points_, *line_, next, reported.points);
    find_again(moved.crossings_, *line_, next, reported.crossings);
    return moved;
}

Charge Renumbering::applied_to(Charge charge) const {
    renumber(charge.signals, signals_);
    renumber(charge.points, points_);
    renumber(charge.crossings, crossings_);
    return charge;
}

Findings Renumbering::applied_to(Findings findings) const {
    renumber(findings.held_at_stop, signals_);
    renumber(findings.signals, signals_);
    renumber(findings.points, points_);
    renumber(findings.crossings, crossings_);
    return findings;
}

}  // namespace railward::trackside
