#include "trackside/crossing/crossing_watch.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "trackside/crossing/monitor.hpp"

namespace railward::crossing {
namespace {

/// The line and the file name their tracks and sides differently, so only the numbers can be compared.
void check_approaches(const json::Field& tracks, const Layout& layout, const WatchedCrossing& in_line) {
    std::ptrdiff_t promised = 0;
    std::ptrdiff_t wired = 0;
    for (const Direction direction : {Direction::forward, Direction::backward}) {
        promised += std::ranges::count_if(
            in_line.tracks, [=](const CrossingTrack& track) { return track.approach(direction) > 0_m; });
    }
    for (const Hand hand : both_hands) {
        wired += std::ranges::count_if(layout.tracks,
                                       [=](const Track& track) { return !track.approaches[hand].empty(); });
    }
    if (wired < promised) {
        tracks.refuse(fmt::format(
            "has approach sections on {} of its sides, but the line promises trains {}; add those that are "
            "missing, or give them a length of 0 in the line",
            wired, promised));
    }
}

CrossingIndex fitting_crossing(const json::Field& file, const Layout& layout, const trackside::Site& site) {
    const CrossingIndex index = own_crossing(site, file["crossing"]);
    if (site.line[index].closing_time < layout.closing_time()) {
        file["barriers"].refuse(fmt::format(
            "may take {} s to close, but the line tells trains to expect {} s, so that they would "
            "brake for a sound crossing; correct the line's closing time",
            layout.closing_time().si(), site.line[index].closing_time.si()));
    }
    check_approaches(file["tracks"], layout, site.line[index]);
    return index;
}

class CrossingWatch : public trackside::Watch {
public:
    CrossingWatch(const json::Field& file, const trackside::Site& site)
        : file_(file),
          monitor_(read_wiring(file)),
          index_(fitting_crossing(file, monitor_.wiring().layout, site)) {}

    std::vector<trackside::Input> inputs() const override {
        std::vector<trackside::Input> all;
        for (const Contact& contact : monitor_.wiring().contacts) {
            all.push_back(contact.input);
        }
        return all;
    }

    std::vector<trackside::Input> registers() const override {
        std::vector<trackside::Input> all;
        for (const auto& head : monitor_.wiring().heads) {
            all.insert(all.end(), {head.a, head.b});
        }
        return all;
    }

    Charge charge() const override { return {.crossings = {index_}}; }

    void scan(const trackside::Scan& scan, trackside::Report& report) override {
        const Reading reading{scan.contacts, scan.registers};
        report.findings.crossings.emplace_back(index_,
                                               monitor_.step(scan.now, scan.utc_ms, reading, report.records));
    }

    void check_fit(const trackside::Site& next) const override {
        fitting_crossing(file_, monitor_.wiring().layout, next);
    }

private:
    json::Field file_;
    Monitor monitor_;
    CrossingIndex index_;
};

}  // namespace

std::unique_ptr<trackside::Watch> make_crossing_watch(const json::Field& file, const trackside::Site& site) {
    return std::make_unique<CrossingWatch>(file, site);
}

}  // namespace railward::crossing
