#include "tools/trainer/ground.hpp"

#include "common/base/error.hpp"

namespace railward::trainer {
namespace {

constexpr Speed line_speed = 60_kmh;
constexpr Metres approach_reach = 580_m;
constexpr Metres road_section_reach = 30_m;
constexpr Metres siding_joint = -300_m;
constexpr Metres turning_place = -400_m;
constexpr Metres out_of_sight = approach_reach + Ground::Train::length / 2 + 20_m;

}  // namespace

Ground::Ground() {
    // A monitor that has just started allows for an alarm that is being held.
    wait(crossing::hold_time + 1_s);
}

void Ground::wait(Seconds time) {
    for (const Instant end = now_ + time; now_ < end;) {
        step();
    }
}

void Ground::step() {
    now_ = now_ + tick;
    move_train();
    const auto is_pressed = [this](Button button) {
        return now_ < pressed_until_.at(static_cast<std::size_t>(button));
    };
    const bool takes_siding = train_ && train_->takes_siding;
    crossing.surroundings = {
        .train_in_a = is_turned(Lever::shunt_a) ||
                      is_train_between(-approach_reach, takes_siding ? siding_joint : -road_section_reach),
        .train_on_road =
            is_turned(Lever::shunt_road) || is_train_between(-road_section_reach, road_section_reach),
        .train_in_b = is_turned(Lever::shunt_b) || is_train_between(road_section_reach, approach_reach),
        .point_for_siding = is_turned(Lever::point),
        .crank_in = is_turned(Lever::crank),
        .controls = {is_turned(Lever::tk), is_turned(Lever::kk), is_pressed(Button::tr_on),
                     is_pressed(Button::tr_ei), is_pressed(Button::pp), is_pressed(Button::pp_ei),
                     is_pressed(Button::pal)}};
    crossing.step(tick);
    std::vector<records::Record> unread;
    monitor_.step(now_, 0, {crossing.contacts()}, unread);
}

void Ground::send(Run run) {
    if (train_) {
        refuse("A train is still on the line. Let it leave first.");
    }
    const bool is_from_b = run == Run::from_b;
    if (is_from_b && is_turned(Lever::point)) {
        refuse("The point is set for the siding. Set it for the road first.");
    }
    train_ = {.middle = is_from_b ? out_of_sight : -out_of_sight,
              .velocity = is_from_b ? -line_speed : line_speed,
              .turns_back = run == Run::turning_back,
              .takes_siding = is_turned(Lever::point)};
}

void Ground::turn(Lever lever) {
    if (lever == Lever::point && train_) {
        refuse("The point is locked while a train is on the line.");
    }
    levers_.flip(static_cast<std::size_t>(lever));
}

void Ground::move_train() {
    if (!train_) {
        return;
    }
    train_->middle += train_->velocity * tick;
    if (train_->turns_back && train_->middle > turning_place) {
        train_->velocity = -line_speed;
    }
    const bool is_in_siding = train_->takes_siding && train_->middle > siding_joint + Train::length;
    if (is_in_siding || magnitude(train_->middle) > out_of_sight) {
        train_.reset();
    }
}

bool Ground::is_train_between(Metres from, Metres to) const {
    return train_ && train_->middle + Train::length / 2 > from && train_->middle - Train::length / 2 < to;
}

std::vector<std::string_view> Ground::reported() const {
    std::vector<std::string_view> faults;
    for (const crossing::Fault fault : crossing::all_faults) {
        if (monitor_.faults().has(fault)) {
            faults.push_back(name_of(fault));
        }
    }
    if (monitor_.has_point_fault()) {
        faults.emplace_back("point");
    }
    return faults;
}

}  // namespace railward::trainer
