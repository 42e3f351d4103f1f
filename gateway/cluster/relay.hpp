#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>

#include "common/units/instant.hpp"
#include "gateway/cluster/bus.hpp"
#include "gateway/routing/router.hpp"

namespace railward::cluster {

/// Extends a router to the other gateways. It listens only for what a connection here has asked for, and
/// has no clock or thread.
///
/// The gateway that last received a unit's telegram *keeps* it, and hands it to whichever other asks. Those
/// have a copy for only as long as they listen, so that no subscriber is given one that has gone out of date.
class Relay {
public:
    /// Told of the units that are watched, while they are at other gateways.
    class Watcher {
    public:
        virtual ~Watcher() = default;
        virtual void heard(const link::Identity& unit, ByteView telegram) = 0;
        virtual void gone(const std::string& unit) = 0;
    };

    Relay(Bus& bus, gateway::Router& router, Watcher& watcher)
        : bus_(&bus), router_(&router), watcher_(&watcher) {}

    void opened(gateway::ConnectionId connection, const link::Certificate& certificate);
    /// Of a message that the router has accepted.
    void received(gateway::ConnectionId connection, ByteView message, Instant now);
    void closed(gateway::ConnectionId connection);

    /// Returns what is to be sent to the connections here. Notes that are not for a relay are passed over.
    std::vector<gateway::Parcel> take(const Note& note, Instant now);

    /// Makes up for what was missed in either direction while the bus was down.
    void rejoined(Instant now);
    /// Call it now and then. A silent train does not repeat its report, should that be lost on the way here.
    void recall_areas();
    /// Nothing is known any more of which units are connected to that gateway.
    void lose_touch(std::string_view gateway);
    /// For good.
    void watch(const std::string& unit);
    /// Forgets, and takes no more of, what has come by these certificates.
    void disown(link::Serials revoked);

private:
    struct Newest {
        Bytes telegram;
        link::Role role{};
        std::string serial;
        Instant received;
        telegram::Epoch epoch{};
        std::uint64_t sequence = 0;
        std::optional<telegram::Area> area;
        bool is_kept = false;
    };
    struct Unit {
        std::size_t connections = 0;
        std::size_t subscribers = 0;
        bool is_watched = false;
        std::string gateway{};  ///< the other one that it is connected to, if it is watched
        std::optional<Newest> newest{};

        bool is_kept() const { return newest && newest->is_kept; }
        bool is_named() const { return subscribers > 0 || is_watched; }
        bool speaks_here() const { return connections > 0 && is_kept(); }
    };
    struct Area {
        std::size_t subscribers = 0;
        std::size_t kept = 0;
        std::set<std::string> trains{};
    };
    struct Client {
        link::Certificate certificate;
        telegram::Subscription wanted{};
    };

    void publish(const Client& client, const telegram::Envelope& envelope, ByteView message, Instant now);
    void subscribe(Client& client, telegram::Subscription wanted);
    std::vector<gateway::Parcel> take_telegram(const Note& note, Instant now);
    void answer_recall(const Note& note, Instant now);
    void offer(std::string subject, const Newest& newest, Instant now);
    void recall(const std::string& unit);
    void recall(telegram::Area area);
    void see_off(const std::string& name, Unit& unit);

    void set_newest(const std::string& name, Unit& unit, std::optional<Newest> newest);
    void review(const std::string& name);
    void review(telegram::Area number);

    Bus* bus_;
    gateway::Router* router_;
    Watcher* watcher_;
    std::unordered_map<gateway::ConnectionId, Client> clients_;
    std::unordered_map<std::string, Unit> units_;
    std::map<telegram::Area, Area> areas_;
    link::Serials revoked_;
};

}  // namespace railward::cluster
