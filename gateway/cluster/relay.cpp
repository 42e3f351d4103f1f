#include "gateway/cluster/relay.hpp"

#include <cmath>
#include <utility>

#include "gateway/cluster/subjects.hpp"

namespace railward::cluster {
namespace {

using Kind = Note::Kind;

/// Some decades. An age is cut to it, so that no arithmetic on it overflows.
constexpr std::uint64_t greatest_age_ms = std::uint64_t{1} << 40U;

}  // namespace

void Relay::opened(gateway::ConnectionId connection, const link::Certificate& certificate) {
    clients_.emplace(connection, Client{certificate});
    Unit& unit = units_[certificate.identity.name];
    ++unit.connections;
    unit.gateway.clear();
    review(certificate.identity.name);
}

void Relay::closed(gateway::ConnectionId connection) {
    auto gone = clients_.extract(connection);
    if (!gone) {
        return;
    }
    subscribe(gone.mapped(), {});
    const std::string& name = gone.mapped().certificate.identity.name;
    if (--units_.at(name).connections == 0) {
        bus_->publish(subject::from(name), {.kind = Kind::left, .unit = name});
    }
    review(name);
}

void Relay::received(gateway::ConnectionId connection, ByteView message, Instant now) {
    Client& client = clients_.at(connection);
    const telegram::Envelope envelope = telegram::peek(message).value();
    if (envelope.is_telegram()) {
        publish(client, envelope, message, now);
    } else if (envelope.kind == telegram::Kind::subscription) {
        subscribe(client, telegram::decode_subscription(message).value());
    } else {
        // Also if the addressee has a connection here, since that may be one that it has given up.
        bus_->publish(subject::to(envelope.to), {.kind = Kind::addressed, .payload = message});
    }
}

void Relay::publish(const Client& client, const telegram::Envelope& envelope, ByteView message, Instant now) {
    const auto& [name, role] = client.certificate.identity;
    const Note note{
        .kind = Kind::telegram, .role = role, .serial = client.certificate.serial, .payload = message};
    Unit& unit = units_.at(name);
    bus_->publish(subject::from(name), note);
    if (envelope.area) {
        bus_->publish(subject::in(*envelope.area), note);
    }
    if (unit.newest && unit.newest->area && unit.newest->area != envelope.area) {
        bus_->publish(subject::in(*unit.newest->area), note);
    }
    set_newest(name, unit,
               Newest{{message.begin(), message.end()},
                      role,
                      client.certificate.serial,
                      now,
                      envelope.epoch,
                      envelope.sequence,
                      envelope.area,
                      true});
}

// The new wishes are counted before the old ones are dropped, so that what is in both is never let go.
void Relay::subscribe(Client& client, telegram::Subscription wanted) {
    for (const std::string& name : wanted.units) {
        Unit& unit = units_[name];
        const bool was_named = unit.is_named();
        ++unit.subscribers;
        if (!was_named) {
            review(name);
            recall(name);
        }
    }
    for (const telegram::Area area : wanted.areas) {
        if (++areas_[area].subscribers == 1) {
            review(area);
            recall(area);
        }
    }
    const telegram::Subscription before = std::exchange(client.wanted, std::move(wanted));
    for (const std::string& name : before.units) {
        if (--units_.at(name).subscribers == 0) {
            review(name);
        }
    }
    for (const telegram::Area area : before.areas) {
        if (--areas_.at(area).subscribers == 0) {
            const std::set<std::string> trains = areas_.at(area).trains;
            for (const std::string& train : trains) {
                review(train);
            }
            review(area);
        }
    }
}

std::vector<gateway::Parcel> Relay::take(const Note& note, Instant now) {
    if (note.kind == Kind::telegram || note.kind == Kind::recalled) {
        return take_telegram(note, now);
    }
    if (note.kind == Kind::addressed) {
        const auto envelope = telegram::peek(note.payload);
        if (envelope && !envelope->is_telegram()) {
            return router_->relay(note.payload, {}).parcels;
        }
    } else if (note.kind == Kind::recall_unit || note.kind == Kind::recall_area) {
        answer_recall(note, now);
    } else if (note.kind == Kind::left) {
        const auto found = units_.find(std::string{note.unit});
        if (found != units_.end() && found->second.gateway == note.gateway) {
            see_off(found->first, found->second);
        }
    }
    return {};
}

std::vector<gateway::Parcel> Relay::take_telegram(const Note& note, Instant now) {
    const auto envelope = telegram::peek(note.payload);
    const std::string serial{note.serial};
    if (!envelope || !envelope->is_telegram() || revoked_.contains(serial)) {
        return {};
    }
    const std::string name{envelope->from};
    const Instant received =
        now - Seconds{static_cast<double>(std::min(note.number, greatest_age_ms)) / 1000};
    Unit& unit = units_[name];
    // Epochs have no order, so between two of them the time of arrival decides.
    if (const auto& last = unit.newest;
        last &&
        (last->epoch == envelope->epoch ? envelope->sequence <= last->sequence : received < last->received)) {
        return {};
    }
    gateway::Routed routed = router_->relay(note.payload, serial);
    const bool stays_as_it_was = unit.newest && !unit.is_kept() && unit.newest->area == envelope->area;
    if (!routed.rejection) {
        const std::optional<telegram::Area> kept_in = unit.is_kept() ? unit.newest->area : std::nullopt;
        set_newest(name, unit,
                   Newest{{note.payload.begin(), note.payload.end()},
                          note.role,
                          serial,
                          received,
                          envelope->epoch,
                          envelope->sequence,
                          envelope->area,
                          false});
        // The gateway that has taken over cannot know which area the train has left.
        if (kept_in && kept_in != envelope->area) {
            offer(subject::in(*kept_in), *unit.newest, now);
        }
        if (unit.is_watched && note.kind == Kind::telegram) {
            unit.gateway = note.gateway;
            watcher_->heard({name, note.role}, note.payload);
        }
    }
    if (!stays_as_it_was) {
        review(name);
    }
    return std::move(routed.parcels);
}

void Relay::answer_recall(const Note& note, Instant now) {
    const auto answer = [&](const std::string& name) {
        if (const auto found = units_.find(name); found != units_.end() && found->second.is_kept()) {
            offer(subject::gateway(note.gateway), *found->second.newest, now);
        }
    };
    if (note.kind == Kind::recall_unit) {
        answer(std::string{note.unit});
    } else if (const auto area = areas_.find(static_cast<telegram::Area>(note.number));
               area != areas_.end()) {
        for (const std::string& train : area->second.trains) {
            answer(train);
        }
    }
}

void Relay::offer(std::string subject, const Newest& newest, Instant now) {
    const auto age_ms = static_cast<std::uint64_t>(std::ceil((now - newest.received).si() * 1000));
    bus_->publish(std::move(subject), {.kind = Kind::recalled,
                                       .role = newest.role,
                                       .serial = newest.serial,
                                       .number = age_ms,
                                       .payload = newest.telegram});
}

void Relay::recall(const std::string& unit) {
    if (!units_.at(unit).speaks_here()) {
        bus_->publish(subject::to(unit), {.kind = Kind::recall_unit, .unit = unit});
    }
}

void Relay::recall(telegram::Area area) {
    bus_->publish(subject::keepers_of(area),
                  {.kind = Kind::recall_area, .number = static_cast<std::uint64_t>(area)});
}

void Relay::rejoined(Instant now) {
    for (const auto& [name, unit] : units_) {
        if (unit.is_kept()) {
            offer(subject::from(name), *unit.newest, now);
            if (unit.newest->area) {
                offer(subject::in(*unit.newest->area), *unit.newest, now);
            }
        }
        recall(name);
    }
    recall_areas();
}

void Relay::recall_areas() {
    for (const auto& [number, area] : areas_) {
        if (area.subscribers > 0) {
            recall(number);
        }
    }
}

void Relay::lose_touch(std::string_view gateway) {
    for (auto& [name, unit] : units_) {
        if (unit.gateway == gateway) {
            see_off(name, unit);
        }
    }
}

void Relay::see_off(const std::string& name, Unit& unit) {
    unit.gateway.clear();
    if (unit.connections == 0) {
        watcher_->gone(name);
    }
}

void Relay::watch(const std::string& unit) {
    if (!std::exchange(units_[unit].is_watched, true)) {
        review(unit);
        recall(unit);
    }
}

void Relay::disown(link::Serials revoked) {
    revoked_ = std::move(revoked);
    std::vector<std::string> disowned;
    for (const auto& [name, unit] : units_) {
        if (unit.newest && revoked_.contains(unit.newest->serial)) {
            disowned.push_back(name);
        }
    }
    for (const std::string& name : disowned) {
        set_newest(name, units_.at(name), std::nullopt);
        review(name);
    }
}

/// Keeps the areas, and the router's forgetting, in step with it.
void Relay::set_newest(const std::string& name, Unit& unit, std::optional<Newest> newest) {
    const std::optional<Newest> before = std::exchange(unit.newest, std::move(newest));
    const std::optional<Newest>& after = unit.newest;
    if (before && after && before->area == after->area && before->is_kept == after->is_kept) {
        return;
    }
    if (before && before->area) {
        Area& area = areas_.at(*before->area);
        area.trains.erase(name);
        area.kept -= before->is_kept ? 1 : 0;
        review(*before->area);
    }
    if (!after) {
        router_->forget(name);
    } else if (after->area) {
        Area& area = areas_[*after->area];
        area.trains.insert(name);
        area.kept += after->is_kept ? 1 : 0;
        review(*after->area);
    }
}

// A keeper listens to its unit, so that it learns when another gateway has taken over.
void Relay::review(const std::string& name) {
    Unit& unit = units_.at(name);
    const bool is_home = unit.connections > 0 || unit.is_kept();
    bus_->listen(subject::to(name), is_home);
    bus_->listen(subject::from(name), is_home || unit.is_named());
    const bool is_near = unit.newest && unit.newest->area && areas_.at(*unit.newest->area).subscribers > 0;
    if (!is_home && !unit.is_named() && !is_near) {
        set_newest(name, unit, std::nullopt);
        units_.erase(name);
    }
}

void Relay::review(telegram::Area number) {
    const Area& area = areas_[number];
    bus_->listen(subject::in(number), area.subscribers > 0);
    bus_->listen(subject::keepers_of(number), area.kept > 0);
    if (area.subscribers == 0 && area.trains.empty()) {
        areas_.erase(number);
    }
}

}  // namespace railward::cluster
