#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <thread>

#include "common/base/descriptor.hpp"
#include "common/json/field.hpp"
#include "trackside/relay_watch/mailbox.hpp"

// The ways by which sensor nodes report. Each has a thread that fills a mailbox, which must outlive it.
namespace railward::relays {

struct UdpSettings {
    std::string host;        ///< an address of this computer
    std::uint16_t port = 0;  ///< 0 takes a free one
};

class UdpListener {
public:
    /// Refuses an address on which it cannot listen.
    UdpListener(const UdpSettings& settings, Mailbox& mailbox);

    std::uint16_t port() const { return port_; }

private:
    void run(const std::stop_token& stop, Mailbox& mailbox) const;

    Descriptor socket_;
    std::uint16_t port_ = 0;
    std::jthread thread_;
};

struct MqttSettings {
    std::string host;
    std::uint16_t port = 1883;
    std::string topic;  ///< may hold wildcards
    std::string user{};
    std::string password{};
};

/// Keeps trying to reach the broker. A payload is a datagram, or just the numbers, if the last level of its
/// topic is the node's id.
class MqttListener {
public:
    MqttListener(MqttSettings settings, Mailbox& mailbox);

private:
    std::jthread thread_;
};

/// The `udp` and `mqtt` members of an interlocking's watch file.
struct NodeSettings {
    std::optional<UdpSettings> udp;
    std::optional<MqttSettings> mqtt;
};

NodeSettings read_node_settings(const json::Field& file);

/// A mailbox with the listeners that fill it.
struct Listeners {
    explicit Listeners(const NodeSettings& settings);

    Mailbox mailbox;
    std::optional<UdpListener> udp;
    std::optional<MqttListener> mqtt;
};

}  // namespace railward::relays
