#include "locomotive/position/paths.hpp"

namespace railward::position {
namespace {

/// A little more is remembered than is needed, for a fix that sets the train back.
constexpr Metres kept_behind = 30_m;

/// One pass over the candidates. Those that it adds are appended, and get their turn in the same pass.
class Platelayer {
public:
    Platelayer(const Line& line, const Lineside& lineside, const Extent& extent, Candidates& candidates)
        : line_(line), lineside_(lineside), extent_(extent), candidates_(candidates) {}

    bool lay() {
        // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile.
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
            Candidate& candidate = candidates_[i];
            trim(candidate);
            follow_points(candidate);
            extend_ahead(candidate);
            extend_behind(candidate);
        }
        if (changed_) {
            merge();
        }
        return complete_;
    }

private:
    using Ways = Bounded<DirectedTrack, 8>;

    bool is_barred(const Exit& exit) const {
        const auto other_side = [](Side side) { return side == Side::left ? Side::right : Side::left; };
        return exit.facing && lineside_[exit.facing->point] == lying(other_side(exit.facing->side));
    }

    Ways ways_on(DirectedTrack from) {
        Ways ways;
        for (const Exit& exit : line_[from].exits) {
            if (full(ways)) {
                complete_ = false;
            } else if (!is_barred(exit)) {
                ways.push_back(exit.onto);
            }
        }
        return ways;
    }

    Candidate* copy_of(const Candidate& candidate) {
        changed_ = true;
        if (full(candidates_)) {
            complete_ = false;
            return nullptr;
        }
        return &candidates_.emplace_back(candidate);
    }

    void append(Path& path, DirectedTrack onto) const { path.push_back({onto, end_of(line_, path.back())}); }

    void prepend(Path& path, DirectedTrack leaving) const {
        path.insert(path.begin(), {leaving.reversed(), path.front().start - line_[leaving].length});
    }

    void trim(Candidate& candidate) {
        Path& path = candidate.path;
        const std::size_t before = path.size();
        while (path.size() > 1 && path.back().start > candidate.bounds.high + extent_.ahead) {
            path.pop_back();
        }
        while (path.size() > 1 && path[1].start < candidate.bounds.low - extent_.behind - kept_behind) {
            path.erase(path.begin());
        }
        changed_ = changed_ || path.size() != before;
    }

    /// A point that the train may not have reached yet can still be thrown, or fall silent.
    void follow_points(Candidate& candidate) {
        Path& path = candidate.path;
        for (std::size_t i = path.size() - 1; i > 0 && path[i].start > candidate.bounds.low; --i) {
            const std::vector<Exit>& exits = line_[path[i - 1].on].exits;
            const auto taken = std::ranges::find(exits, path[i].on, &Exit::onto);
            if (taken == exits.end() || !taken->facing || !line_[taken->facing->point].unit) {
                continue;
            }
            const bool may_have_cleared = path[i].start < candidate.bounds.high - extent_.behind;
            if (is_barred(*taken) && !may_have_cleared) {
                path.resize(i);
                changed_ = true;
            } else if (path[i].start > candidate.bounds.low + extent_.ahead) {
                add_missing_ways(candidate, i);
            }
        }
    }

    void add_missing_ways(const Candidate& candidate, std::size_t step) {
        const DirectedTrack toe = candidate.path[step - 1].on;
        for (const DirectedTrack way : ways_on(toe)) {
            const auto goes_that_way = [&](const Candidate& other) {
                const auto leads = [&](const PathStep& a, const PathStep& b) {
                    return a.on == toe && b.on == way;
                };
                return std::ranges::adjacent_find(other.path, leads) != other.path.end();
            };
            if (std::ranges::none_of(candidates_, goes_that_way)) {
                if (Candidate* other = copy_of(candidate)) {
                    other->path.resize(step);
                    append(other->path, way);
                }
            }
        }
    }

    void extend_ahead(Candidate& candidate) {
        Path& path = candidate.path;
        while (end_of(line_, path.back()) < candidate.bounds.high + extent_.ahead) {
            const Ways ways = ways_on(path.back().on);
            if (ways.empty() || !make_room(candidate)) {
                return;
            }
            for (std::size_t i = 1; i < ways.size(); ++i) {
                if (Candidate* other = copy_of(candidate)) {
                    append(other->path, ways[i]);
                }
            }
            append(path, ways.front());
            changed_ = true;
        }
    }

    /// Gives up the track under the tail before that under the antenna.
    bool make_room(Candidate& candidate) {
        Path& path = candidate.path;
        if (full(path) && path[1].start < candidate.bounds.low - extent_.cab_behind) {
            path.erase(path.begin());
        }
        complete_ = complete_ && !full(path);
        return !full(path);
    }

    /// Under the wagons only a way that is certain is laid. Under the antenna and the cab, every way is.
    void extend_behind(Candidate& candidate) {
        Path& path = candidate.path;
        while (!full(path) && path.front().start > candidate.bounds.low - extent_.behind) {
            const Ways ways = ways_on(path.front().on.reversed());
            const bool needed = path.front().start > candidate.bounds.low - extent_.cab_behind;
            if (ways.empty() || (ways.size() > 1 && !needed)) {
                return;
            }
            for (std::size_t i = 1; i < ways.size(); ++i) {
                if (Candidate* other = copy_of(candidate)) {
                    prepend(other->path, ways[i]);
                }
            }
            prepend(path, ways.front());
            changed_ = true;
        }
    }

    /// Makes `kept` stand for both, if they lie on the same tracks at about the same place.
    bool absorb(Candidate& kept, const Candidate& other) const {
        const auto [mine, theirs] =
            std::ranges::mismatch(kept.path.rbegin(), kept.path.rend(), other.path.rbegin(),
                                  other.path.rend(), {}, &PathStep::on, &PathStep::on);
        const Stretch bounds = shifted(other.bounds, kept.path.back().start - other.path.back().start);
        if (mine == kept.path.rbegin() || !bounds.overlaps(kept.bounds)) {
            return false;
        }
        const bool same_throughout = mine == kept.path.rend() && theirs == other.path.rend();
        const Stretch both = hull(kept.bounds, bounds);
        if (!same_throughout && mine.base()->start > both.low - extent_.behind) {
            return false;
        }
        kept.path.erase(kept.path.begin(), mine.base());
        kept.bounds = both;
        kept.misfit = std::min(kept.misfit, other.misfit);
        if (!other.contradicted_since) {
            kept.contradicted_since.reset();
        }
        return true;
    }

    void merge() {
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
            for (std::size_t j = candidates_.size() - 1; j > i; --j) {
                if (absorb(candidates_[i], candidates_[j])) {
                    candidates_.erase(candidates_.begin() + static_cast<std::ptrdiff_t>(j));
                }
            }
        }
    }

    const Line& line_;
    const Lineside& lineside_;
    const Extent& extent_;
    Candidates& candidates_;
    bool changed_ = false;
    bool complete_ = true;
};

}  // namespace

void turn_round(const Line& line, Path& path) {
    for (PathStep& step : path) {
        step = {step.on.reversed(), -end_of(line, step)};
    }
    std::ranges::reverse(path);
}

bool turn_round(const Line& line, const Extent& extent, Candidates& candidates) {
    for (Candidate& candidate : candidates) {
        turn_round(line, candidate.path);
        candidate.antenna = -candidate.antenna;
        candidate.bounds = negated(candidate.bounds);
        candidate.usual_aside = -candidate.usual_aside;
        candidate.agreement.turn_round();
    }
    // A point that the train came over may have been thrown since it cleared it. Where it is not certain to
    // have cleared it, the old way stays as well.
    for (std::size_t i = candidates.size(); i-- > 0;) {
        Candidate& candidate = candidates[i];
        Path& path = candidate.path;
        for (; path.size() > 1 && path.back().start > candidate.bounds.low + extent.ahead; path.pop_back()) {
            if (path.back().start > candidate.bounds.high + extent.ahead) {
                continue;
            }
            if (full(candidates)) {
                return false;
            }
            candidates.push_back(candidate);
        }
    }
    return true;
}

bool lay_paths(const Line& line, const Lineside& lineside, const Extent& extent, Candidates& candidates) {
    return Platelayer{line, lineside, extent, candidates}.lay();
}

bool has_left_the_line(const Line& line, const Candidate& candidate) {
    return !candidate.bounds.overlaps({candidate.path.front().start, end_of(line, candidate.path.back())});
}

}  // namespace railward::position
