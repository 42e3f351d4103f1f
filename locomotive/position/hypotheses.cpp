#include "locomotive/position/hypotheses.hpp"

namespace railward::position {
namespace {

using sensors::FixKind;

/// What a healthy fix of each kind is held to. The map's own error is part of each figure.
struct Accuracy {
    Metres along;
    Metres usual_aside;  ///< beyond this, a track that suits the fix much better is preferred
    Metres most_aside;
};

constexpr Accuracy accuracy_of(FixKind kind) {
    switch (kind) {
        case FixKind::rtk:
            return {6_m, 4_m, 7_m};
        case FixKind::differential:
            return {6_m, 4.5_m, 7_m};
        default:
            return {10_m, 6_m, 10_m};
    }
}

/// With no wheel to confirm it, a fix may be at the start of a fault.
constexpr Metres unconfirmed_error = 6_m;
constexpr Metres unconfirmed_leeway = 3_m;

/// Longer than a jump lasts.
constexpr Seconds regaining_time = 20_s;

constexpr Seconds ruling_out_time = 3_s;
constexpr Metres clearly_better = 2.5_m;
constexpr Metres aside_memory = 400_m;
constexpr Metres hopeless_width = 2 * Estimate::widest;

/// Fixes keep their offset from the right track, and swerve from one that has branched off it.
bool has_swerved(const Candidate& candidate, Metres aside, const Candidate& rival, Metres rival_aside) {
    return magnitude(aside - candidate.usual_aside) > clearly_better &&
           magnitude(rival_aside - rival.usual_aside) < 1_m && magnitude(aside) > magnitude(rival_aside);
}

}  // namespace

Metres track_gate(FixKind kind) {
    return accuracy_of(kind).most_aside;
}

Mark Hypotheses::mark_of(const Sighting& sighting, const Odometry& odometry) const {
    const Metres timing_shift =
        odometry.speed_at(sighting.at) * sighting.timing_error * (towards_a_ ? 1 : -1);
    const Metres error = accuracy_of(sighting.kind).along + sighting.doubt + magnitude(timing_shift) +
                         (odometry.wheel() == WheelHealth::dead ? unconfirmed_error : 0_m);
    return {.at = sighting.at,
            .error = error,
            .travel = oriented(odometry.travel_at(sighting.at)),
            .timing_shift = timing_shift};
}

void Hypotheses::seed(const Sighting& sighting, const Odometry& odometry, sensors::Cab cab) {
    candidates_.clear();
    complete_ = true;
    ever_trusted_ = false;
    // Paths split at every point ahead, so the wagons must lie behind until the train backs.
    towards_a_ = cab == sensors::Cab::a;
    travel_ = oriented(odometry.travel());
    Mark mark = mark_of(sighting, odometry);
    for (const auto& [track, projection] : map_->near(sighting.where, track_gate(sighting.kind) + 2_m)) {
        for (const Direction direction : {Direction::forward, Direction::backward}) {
            if (full(candidates_)) {
                complete_ = false;
                return;
            }
            const DirectedTrack on{track, direction};
            mark.along = map_->line().along(on, projection.along);
            mark.aside = direction == Direction::forward ? projection.aside : -projection.aside;
            Candidate& candidate = candidates_.emplace_back();
            candidate.path.push_back({on, 0_m});
            const Located seen = mark.carried_to(travel_);
            candidate.antenna = seen.best;
            candidate.bounds = seen.bounds;
            candidate.usual_aside = mark.aside;
            candidate.misfit = projection.distance;
            candidate.agreement.add(mark, 0_m);
        }
    }
}

void Hypotheses::advance(const Odometry& odometry, const Outline& outline, const Lineside& lineside) {
    if (empty()) {
        return;
    }
    const Travel now = oriented(odometry.travel());
    const Stretch run = now.since(travel_);
    for (Candidate& candidate : candidates_) {
        candidate.antenna += now.best - travel_.best;
        candidate.bounds = {candidate.bounds.low + run.low, candidate.bounds.high + run.high};
        if (odometry.wheel() == WheelHealth::slipping) {
            candidate.agreement.end();
        }
    }
    const bool turns = (towards_a_ ? -odometry.speed() : odometry.speed()) > 0.1_mps;
    towards_a_ = towards_a_ != turns;
    travel_ = oriented(odometry.travel());
    const Extent extent = towards_a_ == (outline.cab == sensors::Cab::a)
                              ? Extent{outline.to_front, outline.to_tail, 0_m}
                              : Extent{outline.to_tail, outline.to_front, outline.to_front};
    if (turns) {
        complete_ = turn_round(map_->line(), extent, candidates_) && complete_;
    }
    if (std::ranges::all_of(candidates_,
                            [](const Candidate& c) { return c.bounds.width() > hopeless_width; })) {
        candidates_.clear();
    }
    complete_ = lay_paths(map_->line(), lineside, extent, candidates_) && complete_;
}

Verdict Hypotheses::judge(const Sighting& sighting, const Odometry& odometry) {
    const Mark mark = mark_of(sighting, odometry);
    const auto merit = [](const Candidate& candidate, const Fit& fit) {
        return std::tuple{fit.trusted, candidate.agreement.lasted() > 0_s, -candidate.misfit.si()};
    };
    Fits fits;
    const bool in_doubt = odometry.contradicts(sighting);
    Verdict verdict;
    std::optional<std::size_t> best;
    for (Candidate& candidate : candidates_) {
        // Saying the same again wins no trust back.
        if (in_doubt || (sighting.repeated && ever_trusted_ && !candidate.agreement.is_proven())) {
            candidate.agreement.end();
        }
        const Mark before = candidate.agreement.latest();
        const Fit& fit = fits.emplace_back(weigh(candidate, sighting, mark, odometry));
        const Agreement& agreement = candidate.agreement;
        if (agreement.holds() && (!best || merit(candidate, fit) > merit(candidates_[*best], fits[*best]))) {
            best = fits.size() - 1;
            verdict = {true,
                       fit.trusted,
                       agreement.lasted(),
                       agreement.covered(),
                       agreement.latest().along - before.along,
                       mark.at - before.at,
                       magnitude(fit.projection.aside)};
        }
    }
    if (best) {
        rule_out(sighting, fits, *best);
    }
    ever_trusted_ = ever_trusted_ || verdict.trusted;
    return verdict;
}

Hypotheses::Fit Hypotheses::weigh(Candidate& candidate, const Sighting& sighting, Mark mark,
                                  const Odometry& odometry) const {
    const WheelHealth wheel = odometry.wheel();
    const Stretch allowed = widened(shifted(candidate.bounds, mark.travel.best - travel_.best), mark.error);
    const Projection projection = map_->project(sighting.where, candidate.path, allowed);
    Fit fit{projection, is_finite(projection.distance) && allowed.contains(projection.along)};
    candidate.misfit += (std::min(projection.distance, 20_m) - candidate.misfit) * 0.3;
    const Metres doubt = wheel == WheelHealth::dead ? sighting.doubt : 0_m;
    if (!fit.within_bounds || magnitude(projection.aside) > track_gate(sighting.kind) + doubt / 2) {
        candidate.agreement.end();
        return fit;
    }
    mark.along = projection.along;
    mark.aside = projection.aside;
    const Metres run = magnitude(mark.along - candidate.agreement.latest().along);
    candidate.usual_aside += (mark.aside - candidate.usual_aside) * std::min(run / aside_memory, 1.0);
    candidate.agreement.add(mark, wheel == WheelHealth::dead ? unconfirmed_leeway + doubt : 0_m);
    fit.trusted = candidate.agreement.lasted() >= probation(candidate, odometry) - 0.1_s;
    if (fit.trusted) {
        narrow(candidate, wheel);
    }
    return fit;
}

Seconds Hypotheses::probation(const Candidate& candidate, const Odometry& odometry) const {
    if (!ever_trusted_ || odometry.wheel() == WheelHealth::dead || candidate.agreement.is_proven()) {
        return confirmation_time;
    }
    const Metres off = candidate.agreement.latest().carried_to(travel_).best - candidate.antenna;
    const bool borne_out = magnitude(off) <= candidate.bounds.width() / 4 && odometry.would_expose_drift();
    return borne_out ? regaining_time : longest_drift;
}

void Hypotheses::narrow(Candidate& candidate, WheelHealth wheel) const {
    candidate.agreement.prove();
    const Mark& latest = candidate.agreement.latest();
    const Located seen =
        wheel == WheelHealth::dead ? latest.carried_to(travel_) : candidate.agreement.confirmed(travel_);
    // Cutting the bounds down to what every fix allows would stake safety on the worst fix of all.
    if (seen.bounds.width() <= candidate.bounds.width() + 2_m) {
        candidate.bounds = seen.bounds;
        candidate.antenna = seen.best;
    }
}

void Hypotheses::rule_out(const Sighting& sighting, const Fits& fits, std::size_t best) {
    const Metres usual = accuracy_of(sighting.kind).usual_aside;
    const Candidate& rival = candidates_[best];
    const Metres rival_aside = fits[best].projection.aside;
    const bool convincing = rival.agreement.lasted() > 0_s && magnitude(rival_aside) < usual - 0.5_m;
    const bool precise = sighting.kind == FixKind::rtk && sighting.doubt < 2_m;
    for (std::size_t i = 0; i < fits.size(); ++i) {
        Candidate& candidate = candidates_[i];
        const Metres aside = fits[i].projection.aside;
        const bool far_aside =
            magnitude(aside) > std::max(usual + sighting.doubt, magnitude(rival_aside) + clearly_better);
        const bool off_the_end =
            has_left_the_line(map_->line(), candidate) && magnitude(aside) > magnitude(rival_aside) + 1_m;
        const bool contradicted = !fits[i].within_bounds || far_aside || off_the_end ||
                                  (precise && has_swerved(candidate, aside, rival, rival_aside));
        if (convincing && contradicted) {
            candidate.contradicted_since = candidate.contradicted_since.value_or(sighting.at);
        } else {
            candidate.contradicted_since.reset();
        }
    }
    if (fits[best].trusted) {
        const auto ruled_out = std::ranges::remove_if(candidates_, [&](const Candidate& candidate) {
            return sighting.at - candidate.contradicted_since.value_or(sighting.at) >=
                   ruling_out_time - 0.1_s;
        });
        candidates_.erase(ruled_out.begin(), ruled_out.end());
    }
}

bool Hypotheses::is_usable() const {
    const auto too_wide = [](const Candidate& c) { return c.bounds.width() > Estimate::widest; };
    const auto on_the_line = [this](const Candidate& c) { return !has_left_the_line(map_->line(), c); };
    return complete_ && std::ranges::any_of(candidates_, on_the_line) &&
           std::ranges::none_of(candidates_, too_wide);
}

void Hypotheses::report(const Outline& outline, Bounded<Hypothesis, Estimate::most_hypotheses>& into) const {
    into.resize(candidates_.size(), boost::container::default_init);
    const auto likeliest = std::ranges::min_element(candidates_, {}, &Candidate::misfit);
    std::size_t next = 1;
    for (const Candidate& candidate : candidates_) {
        Hypothesis& hypothesis = into[&candidate == &*likeliest ? 0 : next++];
        hypothesis.path = candidate.path;
        hypothesis.antenna = std::clamp(candidate.antenna, candidate.bounds.low, candidate.bounds.high);
        hypothesis.antenna_bounds = candidate.bounds;
        if (towards_a_ != (outline.cab == sensors::Cab::a)) {
            turn_round(map_->line(), hypothesis.path);
            hypothesis.antenna = -hypothesis.antenna;
            hypothesis.antenna_bounds = negated(candidate.bounds);
        }
        hypothesis.front = hypothesis.antenna + outline.to_front;
        hypothesis.front_bounds = shifted(hypothesis.antenna_bounds, outline.to_front);
        while (hypothesis.path.size() > 1 && hypothesis.path.back().start > hypothesis.front_bounds.high) {
            hypothesis.path.pop_back();
        }
    }
}

}  // namespace railward::position
