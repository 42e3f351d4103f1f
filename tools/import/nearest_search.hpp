#pragma once

#include <limits>

#include "tools/import/nearest.hpp"

namespace railward::importer {

/// Keeps the place nearest to a point among the segments that it is shown.
class NearestSearch {
public:
    explicit NearestSearch(GeoPoint point);

    void consider(TrackIndex track, const Vertex& from, const Vertex& to);
    Nearest result() const;

private:
    GeoPoint point_;
    double east_scale_;
    double least_ = std::numeric_limits<double>::infinity();
    Place place_;
    GeoPoint foot_;
};

}  // namespace railward::importer
