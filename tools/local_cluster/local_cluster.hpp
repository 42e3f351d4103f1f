#pragma once

#include <array>
#include <functional>
#include <map>

#include "gateway/program/settings.hpp"
#include "tools/local_cluster/loopback.hpp"
#include "tools/process/child.hpp"

namespace railward::demo {

enum class Server : std::uint8_t { nats_1, nats_2, nats_3, gateway_1, gateway_2 };
constexpr auto names_of(Server /*tag*/) {
    return names("nats-1", "nats-2", "nats-3", "gateway-1", "gateway-2");
}

inline constexpr std::array nats_nodes{Server::nats_1, Server::nats_2, Server::nats_3};
inline constexpr std::array gateways{Server::gateway_1, Server::gateway_2};

/// On the path or in /usr/sbin. Refuses with an `InputError` if it is not installed.
std::filesystem::path find_nats_server();

/// Three NATS nodes and two gateways on this computer, set up as docs/cluster.md describes. gateway-1 is
/// every unit's depot. They end with the cluster, or with the thread that started them.
class LocalCluster {
public:
    struct Plan {
        std::filesystem::path programs;
        std::filesystem::path folder;  ///< gets the settings, the messages and the archives
        /// Makes a gateway's certificate for 127.0.0.1, in a folder that is deleted with the cluster.
        std::function<link::Credentials(const std::string& name, const std::filesystem::path& into)> certify;
        std::array<Server, 2> first_nodes{Server::nats_1, Server::nats_2};  ///< of each gateway
        std::function<void(Server, gateway::ProgramSettings&)> amend{};
    };

    /// Returns once the gateways hear each other.
    explicit LocalCluster(const Plan& plan);
    LocalCluster(const LocalCluster&) = delete;
    LocalCluster& operator=(const LocalCluster&) = delete;
    ~LocalCluster();

    /// With SIGKILL.
    void kill(Server server);
    /// Returns once it listens again, on the same ports.
    void start(Server server);
    process::Child& operator[](Server server) { return *place(server).child; }

    /// For a node's gateways, or a gateway's units.
    std::uint16_t port(Server server) const { return place(server).port.number(); }
    /// For a node's routes, or a gateway's monitoring.
    std::uint16_t side_port(Server server) const { return place(server).side_port.number(); }
    /// Such as `file(gateway_1, "sqlite")`; the others are "json" and "log".
    std::filesystem::path file(Server server, std::string_view ending) const;

    /// By name with labels, less the prefix `railward_`. Empty while the gateway is down.
    std::map<std::string, std::int64_t> metrics(Server gateway) const;
    std::optional<Server> node_of(Server gateway) const;
    /// Each gateway has joined a node and hears the other.
    bool is_whole() const;

private:
    struct Place {
        ReservedPort port;
        ReservedPort side_port;
        std::optional<process::Child> child;
    };

    Place& place(Server server) { return places_.at(static_cast<std::size_t>(server)); }
    const Place& place(Server server) const { return places_.at(static_cast<std::size_t>(server)); }
    void set_up_node(Server node, const link::Credentials& credentials) const;
    void set_up_gateway(Server gateway, Server first_node, const Plan& plan) const;
    std::filesystem::path keys_folder() const { return folder_ / "cluster-keys"; }

    std::filesystem::path nats_server_;
    std::filesystem::path programs_;
    std::filesystem::path folder_;
    std::array<Place, names_of(Server{}).size()> places_;
};

}  // namespace railward::demo
