#pragma once

#include <array>
#include <bitset>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/line/states.hpp"

// What a level crossing is built of, and the times that the Finnish rules (RATO 6) give it.
namespace railward::crossing {

inline constexpr Seconds shortest_pre_alarm = 10_s;
inline constexpr Seconds lowering_time = 10_s;
inline constexpr Seconds exit_delay = 10_s;  ///< of double barriers, after the entry side starts
inline constexpr Seconds exit_lowering_time = 8_s;
inline constexpr Seconds safety_time = 10_s;
inline constexpr Seconds warning_without_barriers = 20_s;
inline constexpr Seconds hold_time = 40_s;  ///< after an approach clears with no passage
inline constexpr Seconds long_alarm_time = 600_s;
inline constexpr Seconds caution_time = 20_s;  ///< for which a long alarm goes on behind a crossing signal

inline constexpr Seconds red_period = 1_s;
inline constexpr Seconds white_period = 2_s;
inline constexpr Seconds bell_period = 0.6_s;

enum class Barriers : std::uint8_t { none, half, full, doubled };
constexpr auto names_of(Barriers /*tag*/) {
    return names("none", "half", "full", "double");
}

/// The two sides of the road, and so the two ends of each section.
enum class Hand : std::uint8_t { a, b };
inline constexpr std::array both_hands{Hand::a, Hand::b};
constexpr auto names_of(Hand /*tag*/) {
    return names("a", "b");
}
constexpr Hand opposite(Hand hand) {
    return hand == Hand::a ? Hand::b : Hand::a;
}

template <class T>
struct EachHand {
    T a{};
    T b{};

    constexpr T& operator[](Hand hand) { return hand == Hand::a ? a : b; }
    constexpr const T& operator[](Hand hand) const { return hand == Hand::a ? a : b; }
    bool operator==(const EachHand&) const = default;
};

inline constexpr std::size_t most_tracks = 64;
/// One bit for each side of each track.
using Approaches = std::bitset<2 * most_tracks>;

struct Section {
    std::string name;
    /// The counting heads at each of its ends. A track circuit has none.
    EachHand<std::vector<std::size_t>> heads{};

    bool is_counted() const { return !heads.a.empty() || !heads.b.empty(); }
};

struct PointSetting {
    std::size_t point = 0;
    PointPosition position = PointPosition::left;
};

struct Approach {
    std::size_t section = 0;
    /// The section leads to this track's road section unless one of these points is detected the other way.
    std::vector<PointSetting> leads_when{};
};

struct Track {
    std::string name;
    std::size_t road = 0;
    EachHand<std::vector<Approach>> approaches{};  ///< from the road outwards
};

/// The rules' pre-alarm: 10 s, and 1 s for each 10 m, or part of it, between the barriers.
inline Seconds pre_alarm_for(Metres between_barriers) {
    return shortest_pre_alarm + Seconds{std::ceil(between_barriers / 10_m)};
}

struct Layout {
    Barriers barriers = Barriers::half;
    Seconds pre_alarm = shortest_pre_alarm;
    bool has_signal = false;  ///< a crossing signal faces the trains
    std::vector<Section> sections{};
    std::vector<Track> tracks{};
    std::size_t heads = 0;
    std::size_t points = 0;

    /// From the start of the alarm until the crossing must be closed.
    Seconds closing_time() const {
        if (barriers == Barriers::none) {
            return warning_without_barriers;
        }
        return pre_alarm + (barriers == Barriers::doubled ? exit_delay + exit_lowering_time : lowering_time);
    }
    /// From the start of the alarm until a train may reach the road.
    Seconds warning_time() const { return closing_time() + (barriers == Barriers::none ? 0_s : safety_time); }
};

/// One track with track circuits: the sections `approach_a`, `road` and `approach_b`, in that order.
inline Layout single_track(Barriers barriers) {
    return {.barriers = barriers,
            .sections = {{"approach_a"}, {"road"}, {"approach_b"}},
            .tracks = {{.name = "1", .road = 1, .approaches = {.a = {{0}}, .b = {{2}}}}}};
}

}  // namespace railward::crossing
