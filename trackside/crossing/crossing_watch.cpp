#include "trackside/crossing/crossing_watch.hpp"

#include <fmt/core.h>

#include "trackside/crossing/monitor.hpp"

namespace railward::crossing {
namespace {

class CrossingWatch : public trackside::Watch {
public:
    CrossingWatch(CrossingIndex index, Wiring wiring) : index_(index), monitor_(std::move(wiring)) {}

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

private:
    CrossingIndex index_;
    Monitor monitor_;
};

}  // namespace

std::unique_ptr<trackside::Watch> make_crossing_watch(const json::Field& file, const trackside::Site& site) {
    Wiring wiring = read_wiring(file);
    const CrossingIndex index = own_crossing(site, file["crossing"]);
    if (site.line[index].closing_time < wiring.layout.closing_time()) {
        file["barriers"].refuse(fmt::format(
            "may take {} s to close, but the line tells trains to expect {} s, so that they would "
            "brake for a sound crossing; correct the line's closing time",
            wiring.layout.closing_time().si(), site.line[index].closing_time.si()));
    }
    return std::make_unique<CrossingWatch>(index, std::move(wiring));
}

}  // namespace railward::crossing
