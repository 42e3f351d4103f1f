#include "tools/simulator/rack/signaller.hpp"

#include <fmt/core.h>

namespace railward::simulator::station_a {
namespace {

using enum Relay;

struct Plan {
    std::string_view signal;
    Relay inner;
    Relay outer;
    Relay pull;
    Relay command;
    Relay cleared;
    Relay detection;
    std::array<Relay, 4> sections;  ///< in the order in which a train meets them
};

const Plan& plan_of(Route route) {
    static constexpr std::array<Plan, 4> plans{{
        {"X", XB_A, XB, XB_T, XIP, XSD, KMP1, {IAC, IBC, SI1, IC}},
        {"X", XB_A, XB, XB_T, XIP, XSA, KMM1, {IAC, IBC, SI1, C2}},
        {"Y1", Y1B_A, Y1B, Y1B_T, Y1IP, Y1SE, KMP1, {IC, SI1, IBC, IAC}},
        {"Y2", Y2B_A, Y2B, Y2B_T, Y2IP, Y2SE, KMM1, {C2, SI1, IBC, IAC}},
    }};
    return plans.at(static_cast<std::size_t>(route));
}

}  // namespace

Relay signal_relay(Route route) {
    return plan_of(route).cleared;
}

void Signaller::set(Relay relay, bool up, std::string words) {
    orders_.push_back({Order::Kind::set, relay, up, {}, std::move(words)});
}

void Signaller::await(Relay relay, bool up, Seconds patience) {
    orders_.push_back({Order::Kind::await, relay, up, patience});
}

void Signaller::pause(Seconds time) {
    orders_.push_back({.kind = Order::Kind::pause, .time = time});
}

void Signaller::throw_point(Route route) {
    const Relay wanted = plan_of(route).detection;
    const Relay other = wanted == KMP1 ? KMM1 : KMP1;
    orders_.push_back({Order::Kind::unless_it_is_skip_two, other, true});
    set(other, false, "throws point 1");
    pause_between(2.5_s, 4.5_s);
    set(wanted, true);
    pause_between(0.3_s, 1_s);
}

void Signaller::set_route(Route route) {
    const Plan& plan = plan_of(route);
    set(plan.inner, true,
        fmt::format("presses the inner button of {}, to set the route {}", plan.signal, name_of(route)));
    await(Z1, false, 5_s);
    await(IBZ, false, 1_s);
    pause_between(0.2_s, 0.6_s);
    set(plan.outer, true, fmt::format("presses the outer button of {}, to clear it", plan.signal));
    await(plan.cleared, true, 5_s);
    pause_between(0.2_s, 0.6_s);
    set(plan.outer, false);
    set(plan.inner, false, "lets go");
    pause_between(0.5_s, 1.5_s);
}

void Signaller::cancel(Route route) {
    const Plan& plan = plan_of(route);
    set(plan.pull, true, fmt::format("pulls the button of {}, to cancel the route", plan.signal));
    await(plan.cleared, false, 3_s);
    pause_between(0.3_s, 0.8_s);
    set(plan.pull, false);
}

void Signaller::release_artificially() {
    set(BDA, true, "breaks the seal and presses the button for artificial release");
    pause_between(1_s, 2_s);
    set(BDA, false);
    await(Z1, true, 200_s);
    await(IBZ, true, 200_s);
    await(RT, false, 3_s);
}

void Signaller::run_train(Route route) {
    const std::array<Relay, 4>& sections = plan_of(route).sections;
    set(sections[0], false);
    pause_between(1.5_s, 3_s);
    for (std::size_t i = 1; i < sections.size(); ++i) {
        set(sections[i], false);
        pause_between(2_s, 3_s);
        set(sections[i - 1], true);
        pause_between(1.5_s, 2.5_s);
    }
    set(sections.back(), true);
}

void Signaller::await_release(Route route) {
    await(Z1, true, 5_s);
    await(IBZ, true, 5_s);
    await(plan_of(route).command, false, 5_s);
    pause_between(0.5_s, 1_s);
}

void Signaller::work(Route route, Ending ending) {
    throw_point(route);
    set_route(route);
    const Relay approach = plan_of(route).sections.front();
    if (ending == Ending::train) {
        run_train(route);
    } else if (ending == Ending::cancelled) {
        cancel(route);
    } else {
        set(approach, false);
        pause_between(1_s, 2_s);
        cancel(route);
        pause_between(1_s, 2_s);
        release_artificially();
        set(approach, true);
    }
    await_release(route);
}

void Signaller::fumble(Route route) {
    throw_point(route);
    set(plan_of(route).inner, true);
    pause_between(0.05_s, 3_s);
    set(plan_of(route).inner, false);
    pause(3_s);
    await_release(route);
}

std::string Signaller::step(Instant now, Rack& rack) {
    if (orders_.empty()) {
        return "";
    }
    Order& order = orders_.front();
    const bool holds = rack[order.relay] == order.up;
    std::ptrdiff_t done = 1;
    if (order.kind == Order::Kind::set) {
        rack.set(order.relay, order.up);
    } else if (order.kind == Order::Kind::unless_it_is_skip_two) {
        done = holds ? 1 : 3;
    } else if (order.kind == Order::Kind::pause || !holds) {
        waits_since_ = waits_since_.value_or(now);
        if (now - *waits_since_ < order.time) {
            return "";
        }
    }
    waits_since_.reset();
    std::string words = std::move(order.words);
    orders_.erase(orders_.begin(), orders_.begin() + done);
    return words;
}

}  // namespace railward::simulator::station_a
