#include <algorithm>
#include <map>

#include "tools/import/layout.hpp"
#include "tools/import/track_finder.hpp"

namespace railward::importer {
namespace {

/// Less than half the distance between two tracks, so that it is plain which is meant.
constexpr Metres farthest_beside_track = 1.5_m;

/// How the tracks go on from one end.
struct Joint {
    std::size_t ways_on = 0;
    bool turns_round = false;  ///< some track that follows is drawn the other way
};

struct Spot {
    Place place;
    bool has_direction = true;  ///< "forward" means the same on every way that meets there
    bool is_on_every_route = true;
};

class Placer {
public:
    Placer(const Network& network, const std::vector<Connection>& connections)
        : network_(&network), finder_(network.tracks()) {
        for (const Connection& connection : connections) {
            for (const DirectedTrack leaving : {connection.from.reversed(), connection.to}) {
                Joint& joint = joints_[leaving];
                ++joint.ways_on;
                joint.turns_round = joint.turns_round || connection.from.direction != connection.to.direction;
            }
        }
    }

    std::optional<Spot> spot_of(const Feature& feature) const {
        const Site& site = network_->sites().at(feature.node);
        if (!site.inside.empty()) {
            return Spot{site.inside.front(), true, site.inside.size() == 1 && site.leaving.empty()};
        }
        if (!site.leaving.empty()) {
            return at_track_end(site);
        }
        const std::vector<Nearest> near = finder_.near(feature.at);
        if (near.empty() || near.front().distance > farthest_beside_track) {
            return std::nullopt;
        }
        return Spot{{near.front().place.track, tidy_offset(near.front().place.offset)}};
    }

private:
    Joint joint(DirectedTrack leaving) const {
        const auto found = joints_.find(leaving);
        return found == joints_.end() ? Joint{} : found->second;
    }

    /// At a point, that is the toe, which every train passes.
    Spot at_track_end(const Site& site) const {
        const DirectedTrack end = std::ranges::max(
            site.leaving, {}, [this](DirectedTrack leaving) { return joint(leaving).ways_on; });
        const Metres length = (*network_)[end.track].vertices.back().offset;
        return {{end.track, end.direction == Direction::forward ? 0_m : tidy_offset(length)},
                !joint(end).turns_round,
                joint(end).ways_on + 1 == site.leaving.size()};
    }

    const Network* network_;
    TrackFinder finder_;
    std::map<DirectedTrack, Joint> joints_;
};

Directions directions_of(const Feature& signal, const Spot& spot, Warnings& warnings) {
    const std::string_view tag = signal.tags["railway:signal:direction"];
    const bool is_both = tag == "both" || tag == "forward;backward" || tag == "backward;forward";
    const std::optional<Directions> told = is_both ? Directions::both : from_name<Directions>(tag);
    if (!told) {
        warnings.add("Main signals without a direction, taken to face both ways", signal.id);
    } else if (!is_both && !spot.has_direction) {
        warnings.add("Main signals between ways that are drawn against each other, taken to face both ways",
                     signal.id);
        return Directions::both;
    }
    return told.value_or(Directions::both);
}

void add_signal(const Feature& feature, const Spot& spot, LineData& data, Warnings& warnings) {
    if (!spot.is_on_every_route) {
        warnings.add("Main signals on a crossing of tracks, placed on one of them only", feature.id);
    }
    const std::string_view name = feature.tags["ref"].empty() ? feature.id : feature.tags["ref"];
    data.signals.push_back(
        {feature.id, std::string{name}, spot.place, directions_of(feature, spot, warnings)});
}

void note_skipped(const Feature& feature, Warnings& warnings) {
    if (feature.tags.is("signal")) {
        warnings.add("Skipped signals that are not main signals", feature.id);
    } else if (feature.tags.is("crossing")) {
        warnings.add("Skipped foot crossings", feature.id);
    } else if (feature.tags.is("derail")) {
        warnings.add("Skipped derailers", feature.id);
    }
}

}  // namespace

void place_equipment(const Network& network, const std::vector<Feature>& features, LineData& data,
                     Warnings& warnings) {
    const Placer placer{network, data.connections};
    for (const Feature& feature : features) {
        const Tags& tags = feature.tags;
        if (!tags.is_main_signal() && !tags.is("level_crossing") && !tags.is("buffer_stop")) {
            note_skipped(feature, warnings);
        } else if (const std::optional<Spot> spot = placer.spot_of(feature); !spot) {
            warnings.add("Skipped signals, crossings and buffer stops that are not on a track", feature.id);
        } else if (tags.is_main_signal()) {
            add_signal(feature, *spot, data, warnings);
        } else {
            (tags.is("buffer_stop") ? data.buffer_stops : data.crossings)
                .push_back({feature.id, spot->place});
        }
    }
}

}  // namespace railward::importer
