#include "tools/demo/desk.hpp"

#include <utility>

#include "common/base/error.hpp"
#include "common/json/field.hpp"
#include "common/json/value.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> desk_page();
}

namespace railward::demo {
namespace {

using json::Value;

constexpr int message_version = 1;
constexpr std::size_t most_touches = 256;
constexpr std::size_t longest_timeline = 30;

Value message(std::string_view type) {
    return Value::object().set("version", message_version).set("type", type);
}

std::string refusal(std::string_view problem) {
    return message("refusal").set("problem", problem).compact();
}

std::string_view phase_of(const Desk::View& view) {
    if (view.truth.time < 0_s) {
        return "run_in";
    }
    return view.trial_is_over ? "free" : "trial";
}

Value describe(const Desk::NextSignal& signal) {
    return Value::object()
        .set("name", signal.name)
        .set("distance_m", json::rounded(signal.distance.si(), 0))
        .set("aspect", name_of(signal.aspect));
}

}  // namespace

Touch read_touch(std::string_view message) {
    const auto root = json::Field::parse(message, "the desk's message");
    root.format_version(message_version);
    root.allow_keys({"version", "power", "brake", "reverser", "aspect", "acknowledge", "again"});
    Touch touch{.acknowledge = root.flag_or("acknowledge", false), .again = root.flag_or("again", false)};
    if (const auto power = root.find("power")) {
        touch.power = power->number(0, 1);
    }
    if (const auto brake = root.find("brake")) {
        touch.brake = brake->number(0, 1);
    }
    if (const auto reverser = root.find("reverser")) {
        touch.reverser = reverser->choice<supervision::Reverser>();
    }
    if (const auto aspect = root.find("aspect")) {
        touch.aspect = aspect->choice<Aspect>();
    }
    return touch;
}

Desk::Desk() : server_({}, embedded::desk_page(), [this](std::string_view text) { return receive(text); }) {}

std::vector<Touch> Desk::take_touches() {
    const std::scoped_lock lock{mutex_};
    return std::exchange(touches_, {});
}

void Desk::note(const Remark& remark) {
    timeline_.push_back(remark);
    if (timeline_.size() > longest_timeline) {
        timeline_.pop_front();
    }
}

void Desk::show(const View& view) {
    Value timeline = Value::list();
    for (const Remark& remark : timeline_) {
        timeline.add(Value::object().set("at_s", json::rounded(remark.at.si(), 1)).set("text", remark.text));
    }
    const simulator::Truth& truth = view.truth;
    server_.broadcast(message("view")
                          .set("cab_url", view.cab_url)
                          .set("phase", phase_of(view))
                          .set("time_s", json::rounded(truth.time.si(), 1))
                          .set("speed_kmh", json::rounded(to_kmh(magnitude(truth.speed)), 1))
                          .set("epv_open", truth.epv_opened_at.has_value())
                          .set("taken_over", truth.taken_over)
                          .set("power", json::rounded(truth.handles.throttle, 2))
                          .set("brake", json::rounded(truth.handles.brake, 2))
                          .set("reverser", name_of(truth.handles.reverser))
                          .set("signal", view.signal ? describe(*view.signal) : Value{})
                          .set("timeline", std::move(timeline))
                          .compact());
}

std::optional<std::string> Desk::receive(std::string_view message) {
    try {
        const Touch touch = read_touch(message);
        const std::scoped_lock lock{mutex_};
        if (touches_.size() == most_touches) {
            return refusal("The demo is busy. Try again.");
        }
        touches_.push_back(touch);
        return std::nullopt;
    } catch (const InputError& error) {
        return refusal(error.what());
    }
}

}  // namespace railward::demo
