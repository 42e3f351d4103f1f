#include "trackside/crossing/detection.hpp"

#include <algorithm>

namespace railward::crossing {
namespace {

/// More than pass in any gap between readings that is worth bridging. A count that steps back looks the same.
constexpr int most_axles_between_readings = 4000;

int advance(std::uint16_t from, std::uint16_t to) {
    return static_cast<std::uint16_t>(to - from);
}

int balance(const Section& section, const std::vector<HeadCounts>& heads) {
    int axles = 0;
    for (const Hand end : both_hands) {
        for (const std::size_t head : section.heads[end]) {
            axles += heads[head][opposite(end)] - heads[head][end];
        }
    }
    return static_cast<std::int16_t>(axles);
}

/// One count alone may wrap round to zero as the last of them all.
bool has_restarted(const std::vector<HeadCounts>& before, const std::vector<HeadCounts>& now) {
    const auto has_counted = [](HeadCounts counts) { return counts != HeadCounts{}; };
    return std::ranges::none_of(now, has_counted) && std::ranges::count_if(before, has_counted) > 1;
}

}  // namespace

const std::vector<Occupancy>& Detection::step(const Layout& layout, const Inputs& inputs) {
    if (sections_.empty()) {
        start(layout, inputs);
    }
    for (std::size_t i = 0; i < sections_.size(); ++i) {
        Occupancy& occupancy = sections_[i];
        if (!layout.sections[i].is_counted()) {
            occupancy.occupied = !inputs.sections[i].clear;
            continue;
        }
        // Only the turn of the key resets, so a stuck key cannot keep a section clear. Axles of the same step
        // are counted after it.
        occupancy.reset_from.reset();
        if (inputs.sections[i].reset && !reset_was_turned_[i]) {
            occupancy = {.reset_from = occupancy.axles};
        }
        reset_was_turned_[i] = inputs.sections[i].reset;
        count(layout.sections[i], inputs.heads, occupancy);
    }
    last_heads_ = inputs.heads;
    return sections_;
}

void Detection::start(const Layout& layout, const Inputs& inputs) {
    for (const Section& section : layout.sections) {
        sections_.push_back({.axles = balance(section, inputs.heads)});
    }
    last_heads_ = inputs.heads;
    reset_was_turned_.assign(sections_.size(), true);
}

bool Detection::has_lost_count(std::size_t head, const std::vector<HeadCounts>& heads) const {
    return has_restarted(last_heads_, heads) || std::ranges::any_of(both_hands, [&](Hand towards) {
               return advance(last_heads_[head][towards], heads[head][towards]) > most_axles_between_readings;
           });
}

void Detection::count(const Section& section, const std::vector<HeadCounts>& heads,
                      Occupancy& occupancy) const {
    occupancy.entering_towards = {};
    for (const Hand end : both_hands) {
        for (const std::size_t head : section.heads[end]) {
            if (has_lost_count(head, heads)) {
                occupancy.disturbed = true;
                continue;
            }
            const int in = advance(last_heads_[head][opposite(end)], heads[head][opposite(end)]);
            occupancy.axles += in - advance(last_heads_[head][end], heads[head][end]);
            occupancy.entering_towards[opposite(end)] |= in > 0;
        }
    }
    occupancy.disturbed |= occupancy.axles < 0;
    occupancy.occupied = occupancy.disturbed || occupancy.axles > 0;
}

}  // namespace railward::crossing
