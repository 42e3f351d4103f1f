#include "tests/support/crossing_traffic/traffic.hpp"

#include <deque>

#include "tools/simulator/crossing/driven_crossing.hpp"
#include "tools/simulator/random/random.hpp"

namespace railward::test::crossing_traffic {
namespace {

using crossing::Barriers;
using crossing::Hand;
using simulator::Random;

constexpr Seconds scan = 0.2_s;
constexpr Metres half_road = 5_m;
constexpr Metres overhang = 1.5_m;  ///< of a vehicle beyond its last axle
constexpr Metres least_headway = 30_m;
constexpr Seconds slowest_drop = 0.4_s;
constexpr Seconds slowest_pick_up = 2_s;
constexpr Seconds longest_stop = 90_s;

/// A run to a place, and a wait there. Places are of the end that first led, and count in that direction from
/// the middle of the road.
struct Leg {
    Metres to;
    Speed speed;
    Seconds wait{};
    bool asks_for_alarm = false;  ///< with TR ON, as the wait begins
};

struct Train {
    Hand towards{};
    Metres length;
    Metres front;
    std::deque<Leg> legs{};
    bool runs_through = true;
    bool holds_alarm = false;
    bool was_on_road = false;

    Metres tail() const { return front - length; }
    int axles_past(Metres place) const {
        const int gaps = static_cast<int>(std::ceil((length - 2 * overhang) / 12_m));
        const double passed = (front - overhang - place) / (length - 2 * overhang) * gaps;
        return passed < 0 ? 0 : std::min(gaps, static_cast<int>(passed)) + 1;
    }
    Metres along(Metres chainage) const { return towards == Hand::b ? chainage : -chainage; }
};

struct TrackRelay {
    Seconds drops_in;
    Seconds picks_up_in;
    Seconds moving_for{};
};

/// One track. Its sections and its heads are numbered from side A.
struct Rails {
    std::vector<Metres> joints{};
    std::vector<TrackRelay> relays{};
    std::size_t first_section = 0;
    std::size_t first_head = 0;
    Metres road_section_end{};
    bool is_counted = false;
    bool has_point = false;  ///< at the inner end of side A's outer section

    std::deque<Train> trains{};
    int trains_to_come = 0;
    Seconds next_train_in{};
    Seconds empty_for = Seconds::infinite();
    bool waits_for_rising = false;
};

class Sequence {
public:
    Sequence(std::uint64_t seed, Liberties liberties, Tally& tally)
        : random_(seed), liberties_(liberties), tally_(tally), crossing_(build()) {
        crossing_.entry.lowering_time = random_.between(5_s, 9.7_s);
        crossing_.exit.lowering_time = random_.between(5_s, 7.7_s);
        crossing_.entry.rising_time = crossing_.exit.rising_time = random_.between(4_s, 10_s);
        std::ranges::fill(crossing_.inputs.points, PointPosition::left);
    }

    /// Whether all was well.
    bool run() {
        for (Seconds quiet_for; quiet_for < 60_s;) {
            bool is_busy = false;
            for (std::size_t track = 0; track < tracks_.size(); ++track) {
                dispatch(tracks_[track], crossing_.inputs.points[track]);
                move(tracks_[track]);
                detect(tracks_[track]);
                is_busy |= !tracks_[track].trains.empty() || tracks_[track].trains_to_come > 0;
            }
            press_buttons();
            const double before = crossing_.entry.degrees();
            crossing_.step(scan);
            judge(before);
            quiet_for = is_busy ? 0_s : quiet_for + scan;
        }
        const bool left_closed = crossing_.lights() != crossing::Lights::white || !crossing_.entry.is_up();
        tally_.open_under_a_train += static_cast<int>(was_open_);
        tally_.short_warnings += static_cast<int>(was_short_);
        tally_.short_pre_alarms += static_cast<int>(was_sudden_);
        tally_.faults += static_cast<int>(had_fault_);
        tally_.left_closed += static_cast<int>(left_closed);
        return !was_open_ && !was_short_ && !was_sudden_ && !had_fault_ && !left_closed;
    }

private:
    crossing::Layout build() {
        barriers_ = static_cast<Barriers>(random_.below(4));
        const int tens_of_metres = barriers_ == Barriers::none ? 0 : static_cast<int>(random_.below(4));
        pre_alarm_ = 10_s + 1_s * tens_of_metres;
        warning_ = barriers_ == Barriers::none
                       ? 20_s
                       : pre_alarm_ + (barriers_ == Barriers::doubled ? 18_s : 10_s) + 10_s;
        line_speed_ = random_.chance(0.3) ? 140_kmh : random_.between(30_kmh, 140_kmh);
        reach_ =
            half_road + overhang + line_speed_ * (warning_ + slowest_drop + scan) * liberties_.approach_share;

        crossing::Layout layout{.barriers = barriers_,
                                .pre_alarm = crossing::pre_alarm_for(10_m * tens_of_metres),
                                .has_signal = line_speed_ <= 35_kmh};
        tracks_.resize(random_.chance(0.5) ? 1 : 2 + random_.below(2));
        for (Rails& rails : tracks_) {
            lay(rails, layout);
            rails.trains_to_come = 1 + static_cast<int>(random_.below(tracks_.size() == 1 ? 4 : 2));
            choose_start(rails);
        }
        return layout;
    }

    void lay(Rails& rails, crossing::Layout& layout) {
        const std::size_t each_side = 1 + random_.below(3);
        rails = {.first_section = layout.sections.size(),
                 .first_head = layout.heads,
                 .road_section_end = random_.between(15_m, 30_m),
                 .is_counted = random_.chance(0.4),
                 .has_point = each_side > 1 && random_.chance(0.5)};
        for (std::size_t i = 0; i <= each_side; ++i) {
            const double share = static_cast<double>(i) / static_cast<double>(each_side);
            const Metres joint = rails.road_section_end + (reach_ - rails.road_section_end) * share;
            rails.joints.insert(rails.joints.begin(), -joint);
            rails.joints.push_back(joint);
        }
        for (std::size_t i = 0; i + 1 < rails.joints.size(); ++i) {
            rails.relays.push_back(
                {random_.between(0_s, slowest_drop), random_.between(0_s, slowest_pick_up)});
            crossing::Section& section = layout.sections.emplace_back();
            if (rails.is_counted) {
                section.heads = {{rails.first_head + i}, {rails.first_head + i + 1}};
            }
        }
        crossing::Track& track = layout.tracks.emplace_back();
        track.road = rails.first_section + each_side;
        for (std::size_t i = 1; i <= each_side; ++i) {
            track.approaches.a.push_back({track.road - i});
            track.approaches.b.push_back({track.road + i});
        }
        if (rails.has_point) {
            track.approaches.a.back().leads_when = {{layout.points, PointPosition::left}};
        }
        layout.heads += rails.joints.size();
        ++layout.points;
    }

    void choose_start(Rails& rails) {
        rails.waits_for_rising = random_.chance(0.4);
        rails.next_train_in = random_.between(0_s, rails.waits_for_rising ? 8_s : 70_s);
    }

    void dispatch(Rails& rails, PointPosition& point) {
        rails.empty_for = rails.trains.empty() ? rails.empty_for + scan : 0_s;
        // Before a train may come the other way, or the point may move, the track has been seen to be clear.
        const bool is_free = rails.empty_for > slowest_pick_up + 2 * scan;
        if (is_free && point != PointPosition::left) {
            point = is_detected(point) ? PointPosition::no_end_position : PointPosition::left;
            return;
        }
        const bool is_all_quiet =
            std::ranges::all_of(tracks_, [](const Rails& r) { return r.trains.empty(); });
        rails.waits_for_rising &= !has_begun_to_open_ && !is_all_quiet;
        if (rails.trains_to_come == 0 || rails.waits_for_rising) {
            return;
        }
        rails.next_train_in -= scan;
        if (rails.next_train_in > 0_s) {
            return;
        }
        if (is_free && rails.has_point && random_.chance(0.2)) {
            point = PointPosition::right;
            rails.trains.push_back(siding_move(rails));
        } else if (is_free) {
            rails.trains.push_back(new_train(rails, random_.chance(0.5) ? Hand::a : Hand::b));
        } else if (!rails.trains.empty() && rails.trains.back().runs_through &&
                   rails.trains.back().tail() > least_headway - reach_) {
            rails.trains.push_back(new_train(rails, rails.trains.back().towards));
            ++tally_.followers;
        } else {
            return;
        }
        tally_.came_as_barriers_rose +=
            static_cast<int>(crossing_.entry.motion() == simulator::BarrierMotion::rising);
        --rails.trains_to_come;
        choose_start(rails);
    }

    Speed legal_speed() {
        return random_.chance(0.5) ? line_speed_ : line_speed_ * random_.between(0.35, 1.0);
    }
    Leg stop_between(Metres from, Metres to) {
        ++tally_.stops;
        return {random_.between(from, to), legal_speed(), random_.between(0_s, longest_stop)};
    }

    Train siding_move(const Rails& rails) {
        ++tally_.siding_moves;
        return {.towards = Hand::b,
                .length = 20_m,
                .front = -reach_,
                .legs = {stop_between(-reach_, rails.joints[1]), {-reach_, legal_speed()}},
                .runs_through = false};
    }

    Train new_train(const Rails& rails, Hand towards) {
        const bool is_engine = random_.chance(0.35);
        tally_.short_engines += static_cast<int>(is_engine);
        Train train{towards, is_engine ? random_.between(7_m, 25_m) : random_.between(25_m, 750_m), -reach_};
        const Metres gone = reach_ + train.length;
        const Metres clear_of_road = rails.road_section_end + train.length - overhang;
        const double kind = random_.share();
        if (kind < 0.45) {
            train.legs = {{gone, legal_speed()}};
        } else if (kind < 0.65) {
            train.legs = {stop_between(-reach_, random_.chance(0.5) ? clear_of_road : gone),
                          {gone, legal_speed()}};
        } else {
            train.runs_through = false;
            ++tally_.turns;
            kind < 0.88 ? turn_short(train, clear_of_road) : turn_beyond(train, clear_of_road);
        }
        return train;
    }

    /// It turns back before or on the road, and may then come again.
    void turn_short(Train& train, Metres clear_of_road) {
        train.legs = {stop_between(random_.chance(0.5) ? -reach_ : -30_m, clear_of_road - 1_m)};
        if (random_.chance(0.5)) {
            train.legs.push_back({-reach_, legal_speed()});
            return;
        }
        train.legs.push_back(stop_between(-reach_, train.legs.front().to));
        train.legs.push_back({reach_ + train.length, legal_speed()});
    }

    /// No detection can foresee this, so the crew starts the alarm and waits for it to run its time.
    void turn_beyond(Train& train, Metres clear_of_road) {
        ++tally_.turns_beyond_the_road;
        const Leg stop = stop_between(clear_of_road, reach_ + train.length - 2 * overhang);
        train.legs = {stop, {-reach_, legal_speed()}};
        if (!liberties_.turns_back_unasked) {
            train.legs.insert(train.legs.begin() + 1, {stop.to, stop.speed, warning_ + scan, true});
        }
    }

    void move(Rails& rails) {
        Metres limit = Metres::infinite();
        for (Train& train : rails.trains) {
            Leg& leg = train.legs.front();
            const Metres step = leg.speed * scan;
            const Metres to = std::min(std::clamp(leg.to, train.front - step, train.front + step), limit);
            count_axles(rails, train, to);
            train.holds_alarm = leg.asks_for_alarm || (train.holds_alarm && train.front > -half_road);
            leg.wait -= train.front == leg.to ? scan : 0_s;
            if (leg.wait < 0_s) {
                train.legs.pop_front();
            }
            limit = train.tail() - least_headway;
        }
        std::erase_if(rails.trains, [](const Train& train) { return train.legs.empty(); });
    }

    void count_axles(const Rails& rails, Train& train, Metres to) {
        const Metres from = train.front;
        for (std::size_t i = 0; rails.is_counted && i < rails.joints.size(); ++i) {
            train.front = from;
            const int before = train.axles_past(train.along(rails.joints[i]));
            train.front = to;
            const int axles = train.axles_past(train.along(rails.joints[i])) - before;
            auto& count =
                crossing_.inputs
                    .heads[rails.first_head + i][axles > 0 ? train.towards : opposite(train.towards)];
            count = static_cast<std::uint16_t>(count + std::abs(axles));
        }
        train.front = to;
    }

    void detect(Rails& rails) {
        for (std::size_t i = 0; !rails.is_counted && i < rails.relays.size(); ++i) {
            const bool is_clear = std::ranges::none_of(rails.trains, [&](const Train& train) {
                const Metres one = train.along(rails.joints[i]);
                const Metres other = train.along(rails.joints[i + 1]);
                return train.front - overhang >= std::min(one, other) &&
                       train.tail() + overhang < std::max(one, other);
            });
            TrackRelay& relay = rails.relays[i];
            bool& shows_clear = crossing_.inputs.sections[rails.first_section + i].clear;
            relay.moving_for = is_clear == shows_clear ? 0_s : relay.moving_for + scan;
            if (relay.moving_for > (is_clear ? relay.picks_up_in : relay.drops_in)) {
                shows_clear = is_clear;
                relay.moving_for = 0_s;
            }
        }
    }

    void press_buttons() {
        const bool is_wanted = std::ranges::any_of(tracks_, [](const Rails& rails) {
            return std::ranges::any_of(rails.trains, &Train::holds_alarm);
        });
        crossing_.inputs.controls.tr_on = is_wanted && !was_alarm_wanted_;
        crossing_.inputs.controls.tr_ei = !is_wanted && was_alarm_wanted_;
        was_alarm_wanted_ = is_wanted;
    }

    void judge(double degrees_before) {
        const bool is_red = crossing_.lights() == crossing::Lights::red;
        const bool is_down =
            barriers_ == Barriers::none ||
            (crossing_.entry.is_down() && (barriers_ != Barriers::doubled || crossing_.exit.is_down()));
        has_begun_to_open_ = (was_red_ && !is_red) || (degrees_before == 0 && crossing_.entry.degrees() > 0);
        red_for_ = is_red && was_red_ ? red_for_ + scan : 0_s;
        down_for_ = is_down && was_down_ ? down_for_ + scan : 0_s;
        was_red_ = is_red;
        was_down_ = is_down;
        was_sudden_ |= crossing_.entry.degrees() < degrees_before && red_for_ < pre_alarm_;
        had_fault_ |= crossing_.outputs().faults != crossing::Faults{};
        for (Rails& rails : tracks_) {
            for (Train& train : rails.trains) {
                const bool is_on_road = train.front > -half_road && train.tail() < half_road;
                was_open_ |= is_on_road && !(is_red && is_down);
                if (is_on_road && !train.was_on_road) {
                    judge_arrival();
                }
                train.was_on_road = is_on_road;
            }
        }
    }

    void judge_arrival() {
        ++tally_.passages;
        const Seconds spare = std::min(red_for_ - warning_,
                                       barriers_ == Barriers::none ? Seconds::infinite() : down_for_ - 10_s);
        tally_.least_spare_warning = std::min(tally_.least_spare_warning, spare);
        was_short_ |= spare < -1e-6_s;
    }

    Random random_;
    Liberties liberties_;
    Tally& tally_;
    Barriers barriers_{};
    Seconds pre_alarm_;
    Seconds warning_;
    Speed line_speed_;
    Metres reach_;  ///< of the approaches, from the middle of the road
    std::vector<Rails> tracks_;
    simulator::DrivenCrossing crossing_;

    bool was_alarm_wanted_ = false;
    bool has_begun_to_open_ = false;
    bool was_red_ = false;
    bool was_down_ = false;
    Seconds red_for_;
    Seconds down_for_;
    bool was_open_ = false;
    bool was_short_ = false;
    bool was_sudden_ = false;
    bool had_fault_ = false;
};

}  // namespace

Tally run(std::uint64_t first_seed, int sequences, Liberties liberties) {
    Tally tally{.sequences = sequences};
    for (std::uint64_t seed = first_seed; seed < first_seed + sequences; ++seed) {
        if (!Sequence{seed, liberties, tally}.run() && !tally.first_bad_seed) {
            tally.first_bad_seed = seed;
        }
    }
    return tally;
}

}  // namespace railward::test::crossing_traffic
