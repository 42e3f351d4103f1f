#pragma once

#include "locomotive/supervision/movement.hpp"
#include "locomotive/supervision/track_survey.hpp"

namespace railward::supervision {

/// Follows the reported points from every track that the train may be on, and both ways at a point whose
/// position is not known. Each track is surveyed once, at the shortest distance that reaches it.
class Lookahead {
public:
    static constexpr std::size_t most_tracks = 192;

    Lookahead(const Line& line, const Surroundings& around, const Settings& settings, Metres train_length,
              Outlook& outlook);

    void look(Leading leading);

private:
    void start_from(const position::Hypothesis& lie);
    void leave(const Reach& reach);
    void queue(const Reach& reach);
    bool must_be_detected(const CrossingSighting& sighting, Leading leading) const;

    const Line& line_;
    const Surroundings& around_;
    const Settings& settings_;
    Metres train_length_;
    Outlook& outlook_;
    TrackSurvey survey_;
    Bounded<Reach, most_tracks> reached_;
    std::size_t surveyed_ = 0;  ///< so many of `reached_`; the others wait
};

}  // namespace railward::supervision
