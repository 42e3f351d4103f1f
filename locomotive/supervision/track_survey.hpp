#pragma once

#include "locomotive/supervision/outlook.hpp"
#include "locomotive/supervision/settings.hpp"
#include "locomotive/supervision/surroundings.hpp"

namespace railward::supervision {

/// A track, and where the train lies that may run over it, as distances of the outlook.
struct Reach {
    DirectedTrack on;
    Metres start;
    Metres estimated_front;
    Metres rearmost_front;
};

/// Adds what stands on a track, and at its end, to the outlook.
class TrackSurvey {
public:
    TrackSurvey(const Line& line, const Surroundings& around, const Margins& margins, Metres train_length,
                Outlook& outlook)
        : line_(line), around_(around), margins_(margins), train_length_(train_length), outlook_(outlook) {}

    void survey(const Reach& reach);
    void survey(const Reach& reach, const Exit& exit);

private:
    Metres rearmost_tail(const Reach& reach) const { return reach.rearmost_front - train_length_; }
    Stretch distances(const Reach& reach, Stretch offsets) const;

    void gradients(const Reach& reach);
    void limits(const Reach& reach);
    void signals(const Reach& reach);
    void crossings(const Reach& reach);
    void buffer_stops(const Reach& reach);
    void radio_holes(const Reach& reach);
    void order(const Reach& reach, const telegram::Order& order, Stretch zone);
    void train(const Reach& reach, const Traffic::Train& other, const telegram::Occupancy& occupancy);
    void point(const Reach& reach, PointSetting needed, bool facing);

    const Line& line_;
    const Surroundings& around_;
    const Margins& margins_;
    Metres train_length_;
    Outlook& outlook_;
};

}  // namespace railward::supervision
