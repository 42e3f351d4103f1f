#pragma once

#include <cstdint>
#include <optional>

#include "common/units/quantity.hpp"

// Random trains over random crossings. They are judged by where the trains are and by what the road sees,
// with the rules' figures written out again here, and by nothing that the logic concludes.
namespace railward::test::crossing_traffic {

/// Ways to break the rules, which show that the judge can fail.
struct Liberties {
    double approach_share = 1;        ///< of the length that the line speed needs
    bool turns_back_unasked = false;  ///< beyond the road, without TR ON
};

struct Tally {
    // What must not happen, each counted once for a sequence.
    int open_under_a_train = 0;
    int short_warnings = 0;
    int short_pre_alarms = 0;
    int faults = 0;
    int left_closed = 0;  ///< a minute after the last train
    std::optional<std::uint64_t> first_bad_seed{};

    // What was tried.
    int sequences = 0;
    int passages = 0;
    int came_as_barriers_rose = 0;
    int followers = 0;
    int stops = 0;
    int turns = 0;
    int turns_beyond_the_road = 0;
    int short_engines = 0;
    int siding_moves = 0;
    Seconds least_spare_warning = Seconds::infinite();
};

Tally run(std::uint64_t first_seed, int sequences, Liberties liberties = {});

}  // namespace railward::test::crossing_traffic
