#include "trackside/watch/watch.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace railward::trackside {
namespace {

template <class Index>
Index among(const std::vector<Index>& reported, const Site& site, const json::Field& id,
            std::string_view kind) {
    const std::string name = id.text();
    const auto found =
        std::ranges::find_if(reported, [&](Index index) { return site.line[index].id == name; });
    if (found == reported.end()) {
        id.refuse(fmt::format("is \"{:.80}\", but the line gives unit {} no such {}; correct one of them",
                              name, site.line[site.unit].id, kind));
    }
    return *found;
}

}  // namespace

SignalIndex own_signal(const Site& site, const json::Field& id) {
    return among(site.line.charge(site.unit).signals, site, id, "signal");
}

PointIndex own_point(const Site& site, const json::Field& id) {
    return among(site.line.charge(site.unit).points, site, id, "point");
}

CrossingIndex own_crossing(const Site& site, const json::Field& id) {
    return among(site.line.charge(site.unit).crossings, site, id, "crossing");
}

}  // namespace railward::trackside
