#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "common/telegram/messages.hpp"

namespace railward::gateway {

enum class ConnectionId : std::uint64_t {};

/// A message to be sent. All its recipients share the bytes.
struct Parcel {
    ConnectionId to{};
    std::shared_ptr<const Bytes> bytes;
};

enum class Rejection : std::uint8_t {
    not_connected,
    malformed,
    impersonation,
    out_of_order,
    full,
    forbidden
};
constexpr auto names_of(Rejection /*tag*/) {
    return names("not_connected", "malformed", "impersonation", "out_of_order", "full", "forbidden");
}

/// What a connection's certificate says besides the unit's name.
struct Standing {
    std::optional<Role> role{};  ///< none limits nothing, for a link without certificates
    std::string serial{};
};

struct Routed {
    std::vector<Parcel> parcels{};
    /// The telegram, if its state or its epoch differs from its unit's last. See `peek` and
    /// `decode_telegram`.
    std::shared_ptr<const Bytes> to_archive{};
    std::optional<Rejection> rejection{};
};

/// Decides who gets which message. It checks no signature and needs no line data: the trains do that.
class Router {
public:
    /// Keeps one telegram each for at most `most_units`, and one subscription for each connection.
    explicit Router(std::size_t most_units = 100'000) : most_units_(most_units) {}

    /// `unit` is the name in the connection's certificate. A unit has one connection: if this one replaces
    /// another, that one is forgotten and returned, to be closed.
    std::optional<ConnectionId> connect(ConnectionId connection, std::string unit);
    std::optional<ConnectionId> connect(ConnectionId connection, std::string unit, Standing standing);
    /// The unit's newest telegram is kept: a train that has gone silent is still there.
    void disconnect(ConnectionId connection);

    /// Forgets the connections that these certificates hold, and the telegrams that came by them.
    void disown(const std::set<std::string>& serials);

    Routed receive(ConnectionId from, ByteView message);

    /// A telegram, a challenge or an answer that another gateway has accepted from the certificate `serial`.
    Routed relay(ByteView message, const std::string& serial);
    /// Drops the unit's newest telegram, when another gateway will no longer keep it up to date.
    void forget(std::string_view unit);

private:
    struct Client {
        std::string unit;
        Standing standing{};
        std::set<std::string> units{};
        std::set<telegram::Area> areas{};
    };
    struct Newest {
        std::shared_ptr<const Bytes> bytes;
        telegram::Envelope envelope;  ///< views `bytes`
        std::string serial{};
    };
    template <class Value>
    using ByUnit = std::map<std::string, Value, std::less<>>;

    Routed publish(std::optional<ConnectionId> from, const std::string& serial,
                   const telegram::Envelope& envelope, ByteView message);
    Routed pass_on(const telegram::Envelope& envelope, ByteView message) const;
    Routed subscribe(ConnectionId from, Client& client, ByteView message);
    void unsubscribe(ConnectionId connection, const Client& client);
    std::vector<Parcel> parcels_for(const Newest& newest, std::optional<ConnectionId> from) const;
    std::vector<Parcel> catch_up(ConnectionId to, const Client& before, const Client& after) const;

    std::size_t most_units_;
    std::unordered_map<ConnectionId, Client> clients_;
    ByUnit<ConnectionId> connections_;
    ByUnit<Newest> newest_;
    ByUnit<std::set<ConnectionId>> unit_subscribers_;
    std::map<telegram::Area, std::set<ConnectionId>> area_subscribers_;
    std::map<telegram::Area, std::set<std::string>> trains_in_;
};

}  // namespace railward::gateway
