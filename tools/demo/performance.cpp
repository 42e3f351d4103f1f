#include "tools/demo/performance.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace railward::demo {

Performance::Performance(const Trial& trial, Desk* desk, std::uint16_t cab_port)
    : trial_(&trial),
      desk_(desk),
      rig_(trial, {.programs = programs_folder(),
                   .folder = new_folder(),
                   .cab_port = cab_port,
                   .sample_trips = true}),
      commentary_(trial) {
    if (desk_) {
        desk_->clear_timeline();
        desk_->take_touches();
    }
}

std::vector<Remark> Performance::follow() {
    const simulator::Truth truth = rig_.world().truth();
    const bool was_over = commentary_.is_over();
    std::vector<Remark> remarks = commentary_.follow(rig_.new_events(), truth);
    if (!desk_) {
        return remarks;
    }
    for (const Remark& remark : remarks) {
        desk_->note(remark);
    }
    if (commentary_.is_over() && !was_over) {
        desk_->note({truth.time, describe(commentary_.result(), *trial_)});
        // The driver secures his train, so that it does not set off as soon as the brake is released.
        rig_.world().drive([](simulator::Handles& handles) { handles = {.brake = 1}; });
    }
    for (const Touch& touch : desk_->take_touches()) {
        obey(touch, truth);
    }
    show(rig_.world().truth());
    return remarks;
}

void Performance::obey(const Touch& touch, const simulator::Truth& truth) {
    simulator::LiveWorld& world = rig_.world();
    wanted_again_ |= touch.again;
    if (truth.time < 0_s) {
        return;  // the train is still carried along
    }
    if (touch.acknowledge) {
        world.press_acknowledge();
    }
    if (touch.power || touch.brake || touch.reverser) {
        commentary_.step_in();
        world.drive([&touch](simulator::Handles& handles) {
            handles.throttle = touch.power.value_or(handles.throttle);
            handles.brake = touch.brake.value_or(handles.brake);
            handles.reverser = touch.reverser.value_or(handles.reverser);
        });
    }
    if (const Trial::Post* next = next_signal(truth.front); next && touch.aspect) {
        commentary_.step_in();
        world.show(next->signal, {*touch.aspect});
    }
}

const Trial::Post* Performance::next_signal(Metres front) const {
    const auto next =
        std::ranges::find_if(trial_->signals, [front](const auto& post) { return post.at > front; });
    return next == trial_->signals.end() ? nullptr : &*next;
}

void Performance::show(const simulator::Truth& truth) {
    Desk::View view{rig_.cab_url(), truth, commentary_.is_over()};
    if (const Trial::Post* next = next_signal(truth.front)) {
        view.signal = {trial_->line.signals[slot(next->signal)].name, next->at - truth.front,
                       rig_.world().shown(next->signal).aspect};
    }
    desk_->show(view);
}

std::string describe(const Result& result, const Trial& trial) {
    const std::string& signal = trial.signal_data().name;
    if (!result.stopped_short) {
        return "The trial was cut short.";
    }
    if (*result.stopped_short < 0_m) {
        return fmt::format("The train OVERRAN signal {} by {:.0f} m.", signal, -result.stopped_short->si());
    }
    std::string text =
        fmt::format("The train stopped {:.0f} m short of signal {}.", result.stopped_short->si(), signal);
    const auto cause = result.braked_for ? std::optional{result.braked_for->cause} : std::nullopt;
    if (cause == supervision::Cause::epv_dropped) {
        text += " The I/O module's watchdog braked it: this computer was too busy to run the unit in time.";
    } else if (cause != supervision::Cause::signal_at_stop) {
        text += " It was not braked for that signal's aspect.";
    }
    return text;
}

}  // namespace railward::demo
