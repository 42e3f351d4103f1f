#include "trackside/crossing/passages.hpp"

#include <utility>

namespace railward::crossing {
namespace {

constexpr Seconds longest_wait_for_rising = 30_s;

std::optional<std::int64_t> in_ms(std::optional<Seconds> time) {
    return time ? std::optional<std::int64_t>{std::llround(time->si() * 1000)} : std::nullopt;
}

}  // namespace

std::vector<Passages::Timed> Passages::step(Instant now, std::int64_t utc_ms, const Controller& logic,
                                            const Equipment& equipment, bool is_closed) {
    time_equipment(now, logic, equipment, is_closed);
    for (std::size_t track = 0; track < on_road_.size(); ++track) {
        follow_track(now, utc_ms, logic, track);
    }
    is_first_step_ = false;

    const bool is_up = logic.layout().barriers == Barriers::none || equipment.entry.up;
    if (gone_ && (is_up || now >= *gone_->since + longest_wait_for_rising)) {
        if (is_up && rising_.is_on()) {
            gone_->timed.passage.rising_ms = in_ms(rising_.length());
        }
        complete_.push_back(std::exchange(gone_, std::nullopt)->timed);
    }
    if (is_up) {
        rising_.end();
    }
    return std::exchange(complete_, {});
}

void Passages::interrupt() {
    has_seen_rest_ = false;
    is_first_step_ = true;
    was_down_ = false;
    rising_.end();
    for (std::optional<Train>& train : on_road_) {
        if (train) {
            train->since.reset();
        }
    }
}

void Passages::time_equipment(Instant now, const Controller& logic, const Equipment& equipment,
                              bool is_closed) {
    has_seen_rest_ |= !equipment.alarming;
    alarm_.follow(now, equipment.alarming);
    closed_.follow(now, is_closed);
    rising_.follow(now, !equipment.entry.down && (was_down_ || rising_.is_on()));
    was_down_ = equipment.entry.down;
    if (!equipment.alarming) {
        lowering_.reset();
        exit_lowering_.reset();
    }
    if (const auto travel = logic.diagnosis().entry_travel()) {
        lowering_ = travel;
    }
    if (const auto travel = logic.diagnosis().exit_travel()) {
        exit_lowering_ = travel;
    }
}

records::CrossingPassage Passages::arrival(const Controller& logic, std::size_t track) {
    const std::optional<Hand> from = logic.movements(track).entered_from();
    const bool is_exempt = logic.outputs().out_of_use || logic.outputs().approaches_cut_out;
    records::CrossingPassage passage{
        .track = logic.layout().tracks[track].name,
        .from = std::string{from ? name_of(*from) : ""},
        .least_warning_ms = is_exempt ? 0 : *in_ms(logic.layout().warning_time())};
    if (has_seen_rest_ && !is_first_step_) {
        passage.warning_ms = in_ms(alarm_.length());
        passage.closed_ms = in_ms(closed_.length());
    }
    return passage;
}

void Passages::follow_track(Instant now, std::int64_t utc_ms, const Controller& logic, std::size_t track) {
    std::optional<Train>& train = on_road_[track];
    const Occupancy& road = logic.sections()[logic.layout().tracks[track].road];
    if (road.occupied && !road.disturbed && !train) {
        train = {{utc_ms, arrival(logic, track)}, is_first_step_ ? std::nullopt : std::optional{now}};
    }
    if (!train) {
        return;
    }
    // Slow barriers may come down only after the train has arrived.
    records::CrossingPassage& passage = train->timed.passage;
    if (lowering_ && !passage.lowering_ms) {
        passage.lowering_ms = in_ms(std::exchange(lowering_, std::nullopt));
    }
    if (exit_lowering_ && !passage.exit_lowering_ms) {
        passage.exit_lowering_ms = in_ms(std::exchange(exit_lowering_, std::nullopt));
    }
    if (!road.occupied) {
        if (train->since) {
            passage.occupied_ms = in_ms(now - *train->since);
        }
        if (gone_) {
            complete_.push_back(gone_->timed);
        }
        gone_ = {std::exchange(train, std::nullopt)->timed, now};
    }
}

}  // namespace railward::crossing
