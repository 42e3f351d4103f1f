#include "tools/locate/locate.hpp"

#include <algorithm>

#include "locomotive/position/limits.hpp"
#include "locomotive/position/locator.hpp"
#include "tools/locate/playback.hpp"

namespace railward::locate {
namespace {

using position::State;

/// Adds what a hypothesis covers. True if that is on other tracks than are there already.
bool add_pieces(const Line& line, const position::Hypothesis& hypothesis,
                std::vector<Finding::Piece>& pieces) {
    bool elsewhere = false;
    for (const PathStep& step : hypothesis.path) {
        const Stretch whole{0_m, line[step.on].length};
        const Stretch bounds = position::shifted(hypothesis.antenna_bounds, -step.start);
        if (!bounds.overlaps(whole)) {
            continue;
        }
        const Stretch offsets = line.along(step.on, position::common_part(bounds, whole));
        const auto known = std::ranges::find(pieces, step.on.track, &Finding::Piece::track);
        if (known == pieces.end()) {
            pieces.push_back({step.on.track, offsets});
            elsewhere = true;
        } else {
            known->offsets = position::hull(known->offsets, offsets);
        }
    }
    return elsewhere;
}

void interpret(const Line& line, const position::Estimate& estimate, Finding& finding) {
    finding.possible.clear();
    finding = {.possible = std::move(finding.possible)};
    if (estimate.state == State::unknown) {
        return;
    }
    const position::Hypothesis& likeliest = estimate.hypotheses.front();
    finding.state = State::located;
    finding.likeliest = place_at(line, likeliest.path, likeliest.antenna);
    for (const position::Hypothesis& hypothesis : estimate.hypotheses) {
        if (add_pieces(line, hypothesis, finding.possible) && &hypothesis != &likeliest) {
            finding.state = State::ambiguous;
        }
        finding.interval = std::max(finding.interval.value_or(0_m), hypothesis.antenna_bounds.width());
    }
    if (estimate.motion.known) {
        finding.speed = magnitude(estimate.motion.speed);
    }
}

}  // namespace

void locate(const position::TrackMap& map, std::span<const journey::Epoch> epochs, const Listener& listener) {
    const Lineside nothing_reported{map.line(), 0_s};
    position::Locator locator{map, logging_receiver, 0_m};
    Finding finding;
    for (const journey::Epoch& epoch : epochs) {
        interpret(map.line(), locator.step(epoch.instant, {.fix = epoch.fix}, nothing_reported), finding);
        listener(epoch, finding);
    }
}

std::vector<std::string_view> source_ids(const Line& line, const Finding& finding) {
    std::vector<std::string_view> ids;
    for (const Finding::Piece& piece : finding.possible) {
        const Track& track = line[piece.track];
        const std::string_view id = track.source_id.empty() ? track.id : track.source_id;
        if (std::ranges::find(ids, id) == ids.end()) {
            ids.push_back(id);
        }
    }
    return ids;
}

}  // namespace railward::locate
