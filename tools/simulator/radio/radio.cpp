#include "tools/simulator/radio/radio.hpp"

namespace railward::simulator {

Radio::Station Radio::join(std::string unit) {
    const auto station = static_cast<Station>(ends_.size());
    ends_.push_back({std::move(unit)});
    set_connected(station, true);
    return station;
}

void Radio::set_connected(Station station, bool connected) {
    End& end = ends_[slot(station)];
    if (connected == end.connected) {
        return;
    }
    end = {end.unit, connected};
    if (connected) {
        router_.connect(station, end.unit);
    } else {
        router_.disconnect(station);
    }
}

void Radio::send(Instant now, Station from, Bytes message) {
    if (is_connected(from)) {
        launch(now, std::make_shared<const Bytes>(std::move(message)), ends_[slot(from)].to_gateway);
    }
}

void Radio::advance_to(Instant now) {
    for (std::size_t i = 0; i < ends_.size(); ++i) {
        std::deque<InFlight>& hop = ends_[i].to_gateway;
        for (; !hop.empty() && hop.front().arrives <= now; hop.pop_front()) {
            for (auto& [to, bytes] : router_.receive(static_cast<Station>(i), *hop.front().bytes).parcels) {
                launch(hop.front().arrives, std::move(bytes), ends_[slot(to)].from_gateway);
            }
        }
    }
}

std::shared_ptr<const Bytes> Radio::receive(Instant now, Station station) {
    std::deque<InFlight>& hop = ends_[slot(station)].from_gateway;
    if (hop.empty() || hop.front().arrives > now) {
        return nullptr;
    }
    auto bytes = std::move(hop.front().bytes);
    hop.pop_front();
    return bytes;
}

/// A hop keeps its messages in order, so one that is late holds up those behind it.
void Radio::launch(Instant at, std::shared_ptr<const Bytes> bytes, std::deque<InFlight>& hop) {
    if (at < lossy_from_ || !random_.chance(plan_.loss)) {
        hop.push_back({at + plan_.delay + plan_.jitter * random_.share(), std::move(bytes)});
    }
}

}  // namespace railward::simulator
