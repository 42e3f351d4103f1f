#include "gateway/routing/router.hpp"

#include <algorithm>

#include "gateway/routing/rights.hpp"

namespace railward::gateway {
namespace {

using telegram::Envelope;

/// Leaves no empty set behind, so that memory follows what is in use.
template <class Index, class Key, class Member>
void remove_from(Index& index, const Key& key, const Member& member) {
    const auto entry = index.find(key);
    entry->second.erase(member);
    if (entry->second.empty()) {
        index.erase(entry);
    }
}

std::shared_ptr<const Bytes> share(ByteView message) {
    return std::make_shared<const Bytes>(message.begin(), message.end());
}

}  // namespace

std::optional<ConnectionId> Router::connect(ConnectionId connection, std::string unit) {
    return connect(connection, std::move(unit), {});
}

std::optional<ConnectionId> Router::connect(ConnectionId connection, std::string unit, Standing standing) {
    disconnect(connection);
    std::optional<ConnectionId> replaced;
    if (const auto earlier = connections_.find(unit); earlier != connections_.end()) {
        replaced = earlier->second;
        disconnect(*replaced);
    }
    connections_.emplace(unit, connection);
    clients_.emplace(connection, Client{std::move(unit), std::move(standing)});
    return replaced;
}

void Router::disconnect(ConnectionId connection) {
    const auto client = clients_.find(connection);
    if (client != clients_.end()) {
        unsubscribe(connection, client->second);
        connections_.erase(client->second.unit);
        clients_.erase(client);
    }
}

void Router::disown(const std::set<std::string>& serials) {
    for (auto next = clients_.begin(); next != clients_.end();) {
        if (const auto& [connection, client] = *next++; serials.contains(client.standing.serial)) {
            disconnect(connection);
        }
    }
    for (auto next = newest_.begin(); next != newest_.end();) {
        if (const auto& [unit, newest] = *next++; serials.contains(newest.serial)) {
            forget(unit);
        }
    }
}

Routed Router::receive(ConnectionId from, ByteView message) {
    const auto client = clients_.find(from);
    if (client == clients_.end()) {
        return {.rejection = Rejection::not_connected};
    }
    const std::optional<Envelope> envelope = telegram::peek(message);
    if (!envelope) {
        return {.rejection = Rejection::malformed};
    }
    if (envelope->from != client->second.unit) {
        return {.rejection = Rejection::impersonation};
    }
    if (const auto role = client->second.standing.role; role && !may_send(*role, envelope->kind)) {
        return {.rejection = Rejection::forbidden};
    }
    if (envelope->kind == telegram::Kind::subscription) {
        return subscribe(from, client->second, message);
    }
    return envelope->is_telegram() ? publish(from, client->second.standing.serial, *envelope, message)
                                   : pass_on(*envelope, message);
}

Routed Router::relay(ByteView message, const std::string& serial) {
    const std::optional<Envelope> envelope = telegram::peek(message);
    if (!envelope || envelope->kind == telegram::Kind::subscription) {
        return {.rejection = Rejection::malformed};
    }
    if (!envelope->is_telegram()) {
        return pass_on(*envelope, message);
    }
    // A train that has just moved here must not be handed its own last report.
    const auto own = connections_.find(envelope->from);
    return publish(own == connections_.end() ? std::nullopt : std::optional{own->second}, serial, *envelope,
                   message);
}

void Router::forget(std::string_view unit) {
    if (const auto entry = newest_.find(unit); entry != newest_.end()) {
        if (const std::optional<telegram::Area> area = entry->second.envelope.area) {
            remove_from(trains_in_, *area, entry->first);
        }
        newest_.erase(entry);
    }
}

Routed Router::publish(std::optional<ConnectionId> from, const std::string& serial, const Envelope& envelope,
                       ByteView message) {
    auto entry = newest_.find(envelope.from);
    if (entry == newest_.end()) {
        if (newest_.size() >= most_units_) {
            return {.rejection = Rejection::full};
        }
        entry = newest_.emplace(envelope.from, Newest{}).first;
    }
    auto& [unit, newest] = *entry;
    const Envelope& last = newest.envelope;
    const bool is_same_epoch = newest.bytes && last.epoch == envelope.epoch;
    if (is_same_epoch && envelope.sequence <= last.sequence) {
        return {.rejection = Rejection::out_of_order};
    }
    const bool is_change = !is_same_epoch || !std::ranges::equal(last.body, envelope.body);
    if (last.area != envelope.area) {
        if (last.area) {
            remove_from(trains_in_, *last.area, unit);
        }
        if (envelope.area) {
            trains_in_[*envelope.area].insert(unit);
        }
    }
    newest.serial = serial;
    newest.bytes = share(message);
    newest.envelope = *telegram::peek(*newest.bytes);
    return {.parcels = parcels_for(newest, from), .to_archive = is_change ? newest.bytes : nullptr};
}

std::vector<Parcel> Router::parcels_for(const Newest& newest, std::optional<ConnectionId> from) const {
    static const std::set<ConnectionId> nobody;
    const auto named = unit_subscribers_.find(newest.envelope.from);
    const auto near =
        newest.envelope.area ? area_subscribers_.find(*newest.envelope.area) : area_subscribers_.end();
    const auto& by_name = named != unit_subscribers_.end() ? named->second : nobody;
    const auto& by_area = near != area_subscribers_.end() ? near->second : nobody;

    std::vector<Parcel> parcels;
    for (const ConnectionId to : by_name) {
        if (to != from) {
            parcels.push_back({to, newest.bytes});
        }
    }
    for (const ConnectionId to : by_area) {
        if (to != from && !by_name.contains(to)) {
            parcels.push_back({to, newest.bytes});
        }
    }
    return parcels;
}

// A challenge to an absent unit is dropped: the train asks again when it next hears the unit.
Routed Router::pass_on(const Envelope& envelope, ByteView message) const {
    const auto addressee = connections_.find(envelope.to);
    if (addressee == connections_.end()) {
        return {};
    }
    const std::optional<Role> role = clients_.at(addressee->second).standing.role;
    if (envelope.kind == telegram::Kind::answer && role && !may_read(*role)) {
        return {.rejection = Rejection::forbidden};
    }
    return {.parcels = {{addressee->second, share(message)}}};
}

Routed Router::subscribe(ConnectionId from, Client& client, ByteView message) {
    const std::optional<telegram::Subscription> wanted = telegram::decode_subscription(message);
    if (!wanted) {
        return {.rejection = Rejection::malformed};
    }
    Client renewed{client.unit,
                   client.standing,
                   {wanted->units.begin(), wanted->units.end()},
                   {wanted->areas.begin(), wanted->areas.end()}};
    Routed routed{.parcels = catch_up(from, client, renewed)};
    unsubscribe(from, client);
    client = std::move(renewed);
    for (const std::string& unit : client.units) {
        unit_subscribers_[unit].insert(from);
    }
    for (const telegram::Area area : client.areas) {
        area_subscribers_[area].insert(from);
    }
    return routed;
}

void Router::unsubscribe(ConnectionId connection, const Client& client) {
    for (const std::string& unit : client.units) {
        remove_from(unit_subscribers_, unit, connection);
    }
    for (const telegram::Area area : client.areas) {
        remove_from(area_subscribers_, area, connection);
    }
}

// Only what the subscriber has not had yet, because a repeat costs a quarter of a second on GSM-R.
std::vector<Parcel> Router::catch_up(ConnectionId to, const Client& before, const Client& after) const {
    std::set<std::string> units = after.units;
    for (const telegram::Area area : after.areas) {
        if (const auto trains = trains_in_.find(area); trains != trains_in_.end()) {
            units.insert(trains->second.begin(), trains->second.end());
        }
    }
    std::vector<Parcel> parcels;
    for (const std::string& unit : units) {
        const auto newest = newest_.find(unit);
        if (newest == newest_.end() || unit == after.unit || before.units.contains(unit)) {
            continue;
        }
        const std::optional<telegram::Area> area = newest->second.envelope.area;
        if (!area || !before.areas.contains(*area)) {
            parcels.push_back({to, newest->second.bytes});
        }
    }
    return parcels;
}

}  // namespace railward::gateway
