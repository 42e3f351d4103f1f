#include "tools/import/stretch_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "tools/import/sections.hpp"

namespace railward::importer {
namespace {

constexpr std::size_t longest_hole_name = 120;

}  // namespace

void apply_limits(std::span<const Entry> entries, LineData& data) {
    std::map<TrackIndex, std::vector<SpeedLimit>> limits;
    for (const Entry& entry : entries) {
        limits[entry.track()].push_back({entry.stretch(), from_kmh(entry["speed_kmh"].number(1, 500)),
                                         entry.directions().value_or(Directions::both)});
    }
    for (const auto& [index, own] : limits) {
        Track& track = data.tracks[slot(index)];
        clear_limits(track, own);
        track.limits.insert(track.limits.end(), own.begin(), own.end());
    }
}

void apply_gradients(std::span<const Entry> entries, LineData& data) {
    std::map<TrackIndex, std::map<Metres, Gradient>> by_end;
    for (const Entry& entry : entries) {
        std::map<Metres, Gradient>& own = by_end[entry.track()];
        const Stretch over = entry.stretch();
        if (const auto next = own.upper_bound(over.low);
            next != own.end() && next->second.over.low < over.high) {
            entry.refuse(fmt::format("overlaps the gradient from {} to {} m; give each stretch once",
                                     next->second.over.low.si(), next->first.si()));
        }
        own.emplace(over.high, Gradient{over, {entry["permil"].number(-100, 100)}});
    }
    for (const auto& [index, own] : by_end) {
        Track& track = data.tracks[slot(index)];
        std::vector<Gradient> gradients;
        std::ranges::transform(own, std::back_inserter(gradients),
                               [](const auto& item) { return item.second; });
        clear_gradients(track, gradients);
        track.gradients.insert(track.gradients.end(), gradients.begin(), gradients.end());
        std::ranges::stable_sort(track.gradients, {},
                                 [](const Gradient& gradient) { return gradient.over.low; });
    }
}

void apply_radio_holes(std::span<const Entry> entries, LineData& data) {
    std::set<std::string> known;
    for (const RadioHole& hole : data.radio_holes) {
        known.insert(hole.name);
    }
    std::set<std::string> named;
    std::vector<RadioHole> added;
    for (const Entry& entry : entries) {
        const table::Cell name = entry["radio_hole"];
        if (name.text().size() > longest_hole_name) {
            name.refuse(fmt::format("is longer than {} bytes; shorten it", longest_hole_name));
        }
        if (!entry.removes()) {
            added.push_back({name.text(), entry.track(), entry.stretch()});
        } else if (!known.contains(name.text())) {
            name.refuse(fmt::format("is \"{}\", which the line does not have; check its name", name.text()));
        }
        named.insert(name.text());
    }
    std::erase_if(data.radio_holes, [&](const RadioHole& hole) { return named.contains(hole.name); });
    data.radio_holes.insert(data.radio_holes.end(), added.begin(), added.end());
    if (!entries.empty()) {
        // The same rows, imported again, must not make a new revision by their order.
        std::ranges::stable_sort(data.radio_holes, {}, &RadioHole::name);
    }
}

}  // namespace railward::importer
