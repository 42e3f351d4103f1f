#include "locomotive/program/io_module.hpp"

#include <algorithm>
#include <utility>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"

namespace railward::locomotive {

IoModule::IoModule(const io::ModbusSettings& settings, Seconds timing_error, const wiring::Map& map)
    : client_(settings), map_(map), reader_(client_, map, timing_error), place_(describe(settings)) {}

IoModule::~IoModule() {
    if (last_read_) {
        std::vector<wiring::CoilRun> runs = coil_runs(map_, {});
        for (wiring::CoilRun& run : runs) {
            run.values.assign(run.values.size(), false);  // the inverted ones too
        }
        write_runs(runs);
    }
}

std::optional<IoModule::Reading> IoModule::read() {
    const Instant began = steady_now();
    std::optional<Reading> reading = reader_.read(epv_energised_);
    if (!reading) {
        report_fault();
        return std::nullopt;
    }
    last_read_ = began;
    report_timing(reading->wheel || !map_.pulses);
    report_contacts(reading->disagreeing);
    return reading;
}

void IoModule::write(const supervision::Coils& coils) {
    epv_energised_ = coils.hold_epv;
    if (!coils.hold_epv || (last_read_ && steady_now() - *last_read_ <= reading_lasts)) {
        write_runs(coil_runs(map_, coils));
    }
}

void IoModule::write_runs(const std::vector<wiring::CoilRun>& runs) {
    const auto is_written = [this](const wiring::CoilRun& run) {
        return client_.write_coils(run.first, run.values);
    };
    if (!std::ranges::all_of(runs, is_written)) {
        report_fault();
    } else if (std::exchange(faulty_, false)) {
        log::info("the I/O module at {} answers", place_);
    }
}

void IoModule::report_contacts(const std::vector<std::string_view>& disagreeing) {
    for (const std::string_view name : disagreeing) {
        if (std::ranges::find(disagreeing_, name) == disagreeing_.end()) {
            log::error("the front and back contacts of {} disagree; check it and both its wires", name);
        }
    }
    disagreeing_ = disagreeing;
}

void IoModule::report_timing(bool in_time) {
    constexpr int worth_a_warning = 10;
    late_counts_ = in_time ? 0 : std::min(late_counts_, worth_a_warning) + 1;
    if (late_counts_ == worth_a_warning) {
        log::warning(
            "the I/O module at {} is too slow for its wheel counts to be used; the wheel's timing error must "
            "be set to half its round trip or more",
            place_);
    }
}

void IoModule::report_fault() {
    if (!std::exchange(faulty_, true)) {
        log::error("{}", client_.fault());
    }
}

}  // namespace railward::locomotive
