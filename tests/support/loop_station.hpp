#pragma once

#include "common/line/line_data.hpp"

//                          ,---- loop ----.
//   ------ west ------A---<--- through ---->---B------ east ------      and `apart`, which joins nothing
//         1000 m          p1     600 m     p2         1000 m
//
// Signal A, at 900 m, and point p1 are reported by `box`; signal B, at 100 m, by `block`. Every key is zeros.
namespace railward::test::loop_station {

inline constexpr TrackIndex west{0};
inline constexpr TrackIndex through{1};
inline constexpr TrackIndex loop{2};
inline constexpr TrackIndex east{3};
inline constexpr TrackIndex apart{4};

inline constexpr SignalIndex signal_a{0};
inline constexpr SignalIndex signal_b{1};
inline constexpr PointIndex p1{0};

inline constexpr UnitIndex box{0};
inline constexpr UnitIndex block{1};
inline constexpr UnitIndex train_1{2};
inline constexpr UnitIndex train_2{3};
inline constexpr UnitIndex desk{4};

LineData data();

}  // namespace railward::test::loop_station
