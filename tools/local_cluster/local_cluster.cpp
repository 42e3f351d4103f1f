#include "tools/local_cluster/local_cluster.hpp"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <ranges>
#include <sstream>
#include <thread>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"

namespace railward::demo {
namespace {

namespace fs = std::filesystem;
using json::Value;

constexpr Seconds start_patience = 60_s;
/// The name in the certificate of every node.
constexpr const char* node_name = "nats";

std::string address_at(std::uint16_t port) {
    return fmt::format("127.0.0.1:{}", port);
}

Value user_called(std::string_view name) {
    return Value::object().set("user", fmt::format("CN={},OU=gateway", name));
}

/// Admits a certificate of the authority only if its subject is listed as a user.
Value tls_with(const link::Credentials& files) {
    return Value::object()
        .set("ca_file", files.authority.string())
        .set("cert_file", files.certificate.string())
        .set("key_file", files.key.string())
        .set("verify_and_map", true);
}

bool comes_true(const std::function<bool()>& condition) {
    for (const Instant give_up = steady_now() + start_patience; steady_now() < give_up;) {
        if (condition()) {
            return true;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds{20});
    }
    return false;
}

}  // namespace

fs::path find_nats_server() {
    const char* const path = std::getenv("PATH");
    std::istringstream folders{fmt::format("{}:/usr/sbin:/usr/local/sbin", path ? path : "")};
    for (std::string folder; std::getline(folders, folder, ':');) {
        if (fs::path program = fs::path{folder} / "nats-server";
            program.is_absolute() && access(program.c_str(), X_OK) == 0) {
            return program;
        }
    }
    refuse("nats-server is neither on the path nor in /usr/sbin; install it with `apt install nats-server`");
}

LocalCluster::LocalCluster(const Plan& plan)
    : nats_server_(find_nats_server()), programs_(plan.programs), folder_(plan.folder) {
    const link::Credentials of_nodes = plan.certify(node_name, keys_folder());
    for (const Server node : nats_nodes) {
        set_up_node(node, of_nodes);
        start(node);
    }
    for (std::size_t i = 0; i < gateways.size(); ++i) {
        set_up_gateway(gateways.at(i), plan.first_nodes.at(i), plan);
        start(gateways.at(i));
    }
    if (!comes_true([this] { return is_whole(); })) {
        throw std::runtime_error{
            fmt::format("the gateways do not find each other; see the logs in {}", folder_.string())};
    }
}

LocalCluster::~LocalCluster() {
    for (Place& each : places_ | std::views::reverse) {
        each.child.reset();
    }
    std::error_code ignored;
    fs::remove_all(keys_folder(), ignored);
}

void LocalCluster::set_up_node(Server node, const link::Credentials& credentials) const {
    Value users = Value::list();
    for (const Server gateway : gateways) {
        users.add(user_called(name_of(gateway)));
    }
    Value routes = Value::list();
    for (const Server other : nats_nodes) {
        if (other != node) {
            routes.add("nats://" + address_at(side_port(other)));
        }
    }
    const Value settings = Value::object()
                               .set("server_name", name_of(node))
                               .set("listen", address_at(port(node)))
                               .set("tls", tls_with(credentials))
                               .set("authorization", Value::object().set("users", std::move(users)))
                               .set("cluster", Value::object()
                                                   .set("name", "railward")
                                                   .set("listen", address_at(side_port(node)))
                                                   .set("tls", tls_with(credentials))
                                                   .set("authorization", user_called(node_name))
                                                   .set("routes", std::move(routes)));
    write_file(file(node, "json"), settings.pretty() + "\n");
}

void LocalCluster::set_up_gateway(Server gateway, Server first_node, const Plan& plan) const {
    gateway::ProgramSettings settings{
        {.port = port(gateway), .credentials = plan.certify(std::string{name_of(gateway)}, keys_folder())},
        file(gateway, "sqlite").filename()};
    std::array nodes = nats_nodes;
    std::ranges::rotate(nodes, std::ranges::find(nodes, first_node));
    cluster::Settings& joining = settings.cluster.emplace();
    for (const Server node : nodes) {
        joining.nodes.push_back({.port = port(node)});
    }
    joining.depots.emplace("*", name_of(Server::gateway_1));
    settings.monitoring = web::Settings{.port = side_port(gateway)};
    if (plan.amend) {
        plan.amend(gateway, settings);
    }
    write_file(file(gateway, "json"), to_json(settings).pretty() + "\n");
}

void LocalCluster::kill(Server server) {
    (*this)[server].signal(SIGKILL);
    (*this)[server].wait(start_patience);
}

void LocalCluster::start(Server server) {
    Place& own = place(server);
    const std::string settings = file(server, "json").string();
    bool is_up = false;
    if (std::ranges::count(gateways, server) > 0) {
        own.child.emplace(programs_ / "railward-gateway", std::vector{settings}, file(server, "log"));
        is_up = own.child->announced("listening", start_patience).has_value();
    } else {
        own.child.emplace(nats_server_, std::vector<std::string>{"--config", settings}, file(server, "log"));
        is_up =
            comes_true([&] { return own.port.is_served() || !own.child->running(); }) && own.child->running();
    }
    if (!is_up) {
        throw std::runtime_error{
            fmt::format("{} does not start; see {}", name_of(server), file(server, "log").string())};
    }
}

fs::path LocalCluster::file(Server server, std::string_view ending) const {
    return folder_ / fmt::format("{}.{}", name_of(server), ending);
}

std::map<std::string, std::int64_t> LocalCluster::metrics(Server gateway) const {
    constexpr std::string_view prefix = "railward_";
    std::map<std::string, std::int64_t> values;
    std::istringstream lines{http_get(side_port(gateway), "/metrics").body};
    for (std::string line; std::getline(lines, line);) {
        if (const std::size_t space = line.rfind(' '); line.starts_with(prefix)) {
            values[line.substr(prefix.size(), space - prefix.size())] = std::stoll(line.substr(space));
        }
    }
    return values;
}

std::optional<Server> LocalCluster::node_of(Server gateway) const {
    auto values = metrics(gateway);
    const auto* const joined = std::ranges::find_if(nats_nodes, [&](Server node) {
        return values[fmt::format(R"(cluster_node_joined{{node="{}"}})", address_at(port(node)))] == 1;
    });
    return joined == nats_nodes.end() ? std::nullopt : std::optional{*joined};
}

bool LocalCluster::is_whole() const {
    return std::ranges::all_of(gateways, [this](Server gateway) {
        auto values = metrics(gateway);
        return values["cluster_joined"] == 1 && values["cluster_other_gateways"] == 1;
    });
}

}  // namespace railward::demo
