#pragma once

#include "trackside/crossing/detection.hpp"
#include "trackside/crossing/spell.hpp"

namespace railward::crossing {

/// What the trains ask of the crossing.
struct Demand {
    bool alarm = false;
    /// Any sound controller has seen the cause by now. Otherwise one may rightly differ from this logic.
    bool beyond_doubt = false;
    bool direction_unknown = false;  ///< a train keeps the alarm on only because it might be coming
    bool in_time = false;            ///< a cause of the alarm has not yet lasted ten minutes
    bool overdue = false;            ///< a section has been occupied for ten minutes with no passage
    bool short_of_road = false;      ///< a train approaches on a track whose road section is clear
    bool on_road = false;
    bool unannounced = false;  ///< a train reached the road section without an approach
    Approaches coming{};       ///< where a train approaches beyond doubt

    Demand& operator|=(const Demand& other);
};

/// Follows the trains on one track, to tell those that approach from those that depart.
class Movements {
public:
    /// What a step sees.
    struct Scene {
        Instant now;
        const Layout& layout;
        const std::vector<Occupancy>& sections;
        const std::vector<PointPosition>& points;
        bool approaches_cut_out = false;
        Seconds lag;  ///< how much later or earlier another controller may see the same
    };

    Movements(const Layout& layout, std::size_t track);

    Demand step(const Scene& scene);
    /// Gives each occupation another ten minutes.
    void restart_timers();

    /// The side from which the train on the road section came, or else the last one.
    std::optional<Hand> entered_from() const { return entered_from_; }

private:
    enum class Mark : std::uint8_t { clear, departing, unknown, approaching };  // by rising demand

    struct Side {
        std::vector<Mark> marks;  ///< of its sections
        Mark mark = Mark::clear;  ///< the most demanding among those that lead to the road
        Instant occupied_at;
        Spell approaching;
        Spell waiting;  ///< occupied with no passage
        std::optional<Instant> held_until;
    };

    void enter_road(Instant now);
    void leave_road(Instant now);
    bool is_passing(Instant now) const;
    Mark mark_for_new(const Scene& scene, Hand hand, std::size_t place) const;
    void mark_sections(const Scene& scene, Hand hand);
    void sum_up(const Scene& scene, Hand hand);
    void withdraw(const Scene& scene, Hand hand);
    void relabel(Hand hand, Mark from, Mark to);
    Demand demand_of(const Scene& scene, Hand hand);

    std::size_t track_;
    EachHand<Side> sides_;
    bool has_started_ = false;
    Spell on_road_;
    Spell alone_on_road_;
    std::optional<Instant> road_cleared_at_;
    bool is_unseen_beyond_ =
        false;  ///< the last train left the road section before it showed on the far side
    std::optional<Hand> entered_from_;
    bool is_announced_ = false;
};

}  // namespace railward::crossing
