#include "tools/campaign/hazards.hpp"

#include "tools/campaign/test_line.hpp"

namespace railward::campaign {
namespace {

using simulator::Happening;
using simulator::Mark;
using simulator::Scenario;
using telegram::OrderKind;

constexpr Mark on_open_line{{track::beyond}, open_line_hazard};
constexpr Stretch zone{open_line_hazard, open_line_hazard + 800_m};

Mark end_of(const Scenario& scenario, TrackIndex track) {
    return {{track}, length_of(scenario.line, track)};
}

Mark show(Scenario& scenario, Seconds at, SignalIndex signal, SignalState state) {
    scenario.happenings.push_back({at, Happening::Show{signal, state}});
    const Place place = scenario.line.signals[slot(signal)].place;
    return {{place.track}, place.offset};
}

Mark lay(Scenario& scenario, Seconds at, PointIndex point, PointPosition position) {
    scenario.happenings.push_back({at, Happening::Lay{point, position}});
    return end_of(scenario, point == point::facing ? track::approach : track::platform);
}

Mark issue(Scenario& scenario, OrderKind kind, std::optional<Speed> speed = std::nullopt) {
    scenario.happenings.push_back(
        {Happening::at_the_start, telegram::Order{1, kind, {{track::beyond, zone}}, speed}});
    return on_open_line;
}

}  // namespace

Mark place_hazard(simulator::Random& random, Approach& approach, Seconds arises) {
    Scenario& scenario = approach.scenario;
    for (const SignalIndex each : {signal::entry, signal::exit}) {
        show(scenario, Happening::at_the_start, each, {Aspect::clear});
    }
    const SignalIndex signal = random.chance(0.5) ? signal::entry : signal::exit;
    const PointIndex point = random.chance(0.5) ? point::facing : point::trailing;
    switch (approach.hazard) {
        case Hazard::signal_unheard:
            scenario.happenings.push_back({arises, Happening::Connect{signal_box, false}});
            return show(scenario, arises, signal::entry, {Aspect::stop});
        case Hazard::signal_at_stop:
            return show(scenario, arises, signal, {Aspect::stop});
        case Hazard::signal_dark:
            return show(scenario, arises, signal, {Aspect::dark});
        case Hazard::aspect_speed:
            return show(scenario, arises, signal, {Aspect::clear, approach.limit});
        case Hazard::call_on:
            return show(scenario, arises, signal, {Aspect::call_on});
        case Hazard::point_undetected:
            return lay(scenario, arises, point, PointPosition::no_end_position);
        case Hazard::point_trailed:
            return lay(scenario, arises, point, PointPosition::trailed);
        case Hazard::point_against:
            return lay(scenario, arises, point::trailing, PointPosition::left);
        case Hazard::diverging_route:
            scenario.line.points[slot(point::facing)].diverging_speed = approach.limit;
            return {{track::loop}, 0_m};
        case Hazard::buffer_stop:
            scenario.line.buffer_stops = {{"buffer", {track::beyond, open_line_hazard}}};
            return on_open_line;
        case Hazard::end_of_line:
            return end_of(scenario, track::beyond);
        case Hazard::permanent_limit:
            scenario.line.tracks[slot(track::beyond)].limits.push_back({zone, approach.limit});
            return on_open_line;
        case Hazard::temporary_limit:
            return issue(scenario, OrderKind::speed_limit, approach.limit);
        case Hazard::work_zone:
            return issue(scenario, OrderKind::work_zone);
        case Hazard::remote_stop_zone:
            return issue(scenario, OrderKind::remote_stop);
        case Hazard::train_ahead:
        case Hazard::oncoming_train:
            break;
    }
    return on_open_line;
}

}  // namespace railward::campaign
