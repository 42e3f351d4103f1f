#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "tools/import/nearest.hpp"

namespace railward::importer {

/// Finds measured tracks by id and by place without looking at them all. Copies share their indexes, which
/// are made when they are first needed. The tracks' ids and vertices must stay as they are.
class TrackFinder {
public:
    /// How far from a point `near` is sure to look.
    static constexpr Metres reach = 30_m;

    TrackFinder(std::span<const Track> tracks);

    std::span<const Track> tracks() const { return tracks_; }
    std::optional<TrackIndex> find(std::string_view id) const;
    /// The nearest place on each track within `reach`, and perhaps on others. The nearest comes first.
    std::vector<Nearest> near(GeoPoint point) const;

private:
    struct Indexes;

    std::span<const Track> tracks_;
    std::shared_ptr<Indexes> indexes_;
};

}  // namespace railward::importer
