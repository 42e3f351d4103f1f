#include "trackside/program/watches.hpp"

#include <algorithm>
#include <iterator>

#include "common/base/clock.hpp"
#include "common/crypto/random.hpp"
#include "common/log/log.hpp"
#include "common/records/alarm.hpp"
#include "trackside/circuit_watch/circuit_watch.hpp"
#include "trackside/crossing/crossing_watch.hpp"
#include "trackside/field/doubt.hpp"
#include "trackside/frame/frame_watch.hpp"
#include "trackside/relay_watch/relay_watch.hpp"

namespace railward::trackside {
namespace {

std::unique_ptr<Watch> make_watch(const WatchFile& watch, const Site& site) {
    const json::Field file = json::Field::read(watch.file);
    switch (watch.kind) {
        case WatchKind::interlocking:
            return relays::make_watch(file, site);
        case WatchKind::frame:
            return frame::make_watch(file, site);
        case WatchKind::crossing:
            return crossing::make_crossing_watch(file, site);
        case WatchKind::track_circuit:
            return circuit::make_watch(file, site);
    }
    file.refuse("is for a kind of watch that this program lacks");
}

template <class Item>
void append(std::vector<Item>& to, const std::vector<Item>& more) {
    to.insert(to.end(), more.begin(), more.end());
}

void log_if_alarm(const records::Record& record) {
    const auto alarm =
        record.kind == records::Kind::alarm ? records::decode_alarm(record.payload) : std::nullopt;
    if (alarm && alarm->raised) {
        log::warning("alarm: {}", alarm->sentence);
    } else if (alarm) {
        log::info("alarm ended: {} {}, {}", name_of(alarm->equipment), alarm->subject, alarm->fault);
    }
}

}  // namespace

Watches::Watches(const ProgramSettings& settings, const Line& line, UnitIndex unit)
    : numbers_(line, unit), folder_(settings.records_folder), capacity_(settings.records_capacity) {
    for (const WatchFile& watch : settings.watches) {
        std::error_code shows_when_writing;
        create_directories(folder_, shows_when_writing);
        watches_.push_back(make_watch(watch, {line, unit, folder_, settings.io}));
    }
}

std::vector<Input> Watches::inputs() const {
    std::vector<Input> all;
    for (const auto& watch : watches_) {
        append(all, watch->inputs());
    }
    return all;
}

InputRange Watches::registers() const {
    InputRange range;
    for (const auto& watch : watches_) {
        for (const Input address : watch->registers()) {
            range.include(address);
        }
    }
    return range;
}

Charge Watches::charge_in(const Line& next, UnitIndex unit) const {
    const Renumbering numbers = numbers_.in(next);
    Charge all;
    for (const auto& watch : watches_) {
        watch->check_fit({next, unit, folder_});
        const Charge one = watch->charge();
        append(all.signals, one.signals);
        append(all.points, one.points);
        append(all.crossings, one.crossings);
    }
    return numbers.applied_to(std::move(all));
}

void Watches::follow(const Line& next) {
    numbers_ = numbers_.in(next);
    for (const auto& watch : watches_) {
        watch->follow(next);
    }
}

void Watches::begin_uploads(link::Client& gateway) {
    if (watches_.empty()) {
        return;
    }
    outbox_.emplace(folder_ / "outbox.sqlite", upload::Stream{crypto::random_number()}, capacity_);
    outbox_->keep({{records::Kind::unit_started, wall_clock_ms()}});
    courier_.emplace(*outbox_, upload::Manners::trickle,
                     [&gateway](Bytes message) { return gateway.send(std::move(message)); });
}

Findings Watches::scan(const Scan& scan, const std::vector<Input>& unknown) {
    const Contacts none;
    const Scan unreadable{scan.now, scan.utc_ms, none, scan.registers};
    Report report;
    for (const auto& watch : watches_) {
        watch->scan(!unknown.empty() && has_any(watch->inputs(), unknown) ? unreadable : scan, report);
    }
    keep(std::move(report.records));
    return numbers_.applied_to(std::move(report.findings));
}

void Watches::finish(std::int64_t utc_ms) {
    Report report;
    for (const auto& watch : watches_) {
        watch->finish(utc_ms, report);
    }
    keep(std::move(report.records));
}

void Watches::keep(std::vector<records::Record> records) {
    std::ranges::for_each(records, log_if_alarm);
    if (outbox_ && !records.empty()) {
        outbox_->keep(std::move(records));
    }
}

void Watches::attend_to(const link::Client::Event& event) {
    if (!courier_) {
        return;
    }
    if (event.kind == link::Client::Event::Kind::connected) {
        courier_->reconnected();
    } else if (event.kind == link::Client::Event::Kind::message && !courier_->receive(event.message)) {
        for (const auto& watch : watches_) {
            watch->receive(event.message);
        }
    }
}

}  // namespace railward::trackside
