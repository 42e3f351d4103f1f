#include "trackside/relay_watch/listeners.hpp"

#include <mosquitto.h>
#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <cerrno>
#include <condition_variable>
#include <cstring>
#include <utility>

#include "common/base/error.hpp"
#include "common/log/log.hpp"
#include "common/text/text_file.hpp"

namespace railward::relays {
namespace {

using namespace std::chrono_literals;

constexpr int receive_buffer = 4 << 20;
constexpr std::size_t datagrams_at_once = 256;
/// Lets datagrams gather, which costs a tenth of a time stamp and spares most of the waking.
constexpr auto gathering_time = 1ms;
constexpr int stop_poll_ms = 100;
constexpr int keep_alive_s = 5;
constexpr auto retry_time = 1s;

Descriptor bind_udp(const UdpSettings& settings) {
    const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_PASSIVE, .ai_socktype = SOCK_DGRAM};
    addrinfo* found = nullptr;
    if (getaddrinfo(settings.host.c_str(), std::to_string(settings.port).c_str(), &hints, &found) != 0) {
        refuse("cannot listen for sensor nodes on \"{}\"; give an IP address of this computer",
               settings.host);
    }
    const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> address{found, freeaddrinfo};
    Descriptor socket{::socket(address->ai_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)};
    if (!socket.is_open() || bind(socket.number(), address->ai_addr, address->ai_addrlen) != 0) {
        refuse(
            "cannot listen for sensor nodes on {} port {} ({}); give an address of this computer and a port "
            "that nothing else uses",
            settings.host, settings.port, std::strerror(errno));
    }
    setsockopt(socket.number(), SOL_SOCKET, SO_RCVBUF, &receive_buffer, sizeof receive_buffer);
    return socket;
}

std::uint16_t port_of(const Descriptor& socket) {
    sockaddr_in6 address{};  // its port lies where IPv4's does
    socklen_t size = sizeof address;
    getsockname(socket.number(), reinterpret_cast<sockaddr*>(&address), &size);
    return ntohs(address.sin6_port);
}

/// Lives on the listener's thread.
class MqttSession {
public:
    MqttSession(MqttSettings settings, Mailbox& mailbox)
        : settings_(std::move(settings)), mailbox_(&mailbox) {}

    void run(const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            const std::string trouble = converse(stop);
            if (std::exchange(is_subscribed_, false)) {
                mailbox_->post_lost_connection();
            }
            if (!stop.stop_requested() && trouble != std::exchange(last_trouble_, trouble)) {
                log::error("MQTT broker {} port {}: {} Trying again.", settings_.host, settings_.port,
                           trouble);
            }
            std::mutex mutex;
            std::unique_lock lock{mutex};
            std::condition_variable_any{}.wait_for(lock, stop, retry_time, [] { return false; });
        }
    }

private:
    /// Returns why the connection ended.
    std::string converse(const std::stop_token& stop) {
        const std::unique_ptr<mosquitto, decltype(&mosquitto_destroy)> client{
            mosquitto_new(nullptr, true, this), mosquitto_destroy};
        if (!client) {
            return "No client could be made.";
        }
        if (!settings_.user.empty()) {
            mosquitto_username_pw_set(client.get(), settings_.user.c_str(), settings_.password.c_str());
        }
        mosquitto_connect_callback_set(client.get(), on_connect);
        mosquitto_subscribe_callback_set(client.get(), on_subscribe);
        mosquitto_message_callback_set(client.get(), on_message);
        refusal_.clear();
        int result =
            mosquitto_connect_async(client.get(), settings_.host.c_str(), settings_.port, keep_alive_s);
        while (result == MOSQ_ERR_SUCCESS && refusal_.empty() && !stop.stop_requested()) {
            result = mosquitto_loop(client.get(), stop_poll_ms, 1);
        }
        const std::string reason = refusal_.empty() ? mosquitto_strerror(result) : refusal_;
        return reason.ends_with('.') ? reason : reason + ".";
    }

    static void on_connect(mosquitto* client, void* self, int answer) {
        MqttSession& session = *static_cast<MqttSession*>(self);
        if (answer != 0) {
            session.refusal_ = mosquitto_connack_string(answer);
        } else {
            mosquitto_subscribe(client, nullptr, session.settings_.topic.c_str(), 1);
        }
    }

    static void on_subscribe(mosquitto* /*client*/, void* self, int /*id*/, int count, const int* granted) {
        MqttSession& session = *static_cast<MqttSession*>(self);
        if (count != 1 || *granted > 2) {
            session.refusal_ = "It refuses the topic.";
            return;
        }
        session.is_subscribed_ = true;
        session.last_trouble_.clear();
        log::info("listening for sensor nodes on MQTT topic {}", session.settings_.topic);
    }

    static void on_message(mosquitto* /*client*/, void* self, const mosquitto_message* message) {
        if (message->retain) {
            return;  // the broker kept it from who knows when
        }
        const auto size = static_cast<std::size_t>(message->payloadlen);
        std::string text = size == 0 || size > longest_datagram
                               ? ""
                               : std::string{static_cast<const char*>(message->payload), size};
        if (text.find(':') == std::string::npos) {
            const std::string_view topic = message->topic;
            text = fmt::format("{}:{}", topic.substr(topic.rfind('/') + 1, longest_node_id + 1), text);
        }
        const std::string_view datagram = text;
        static_cast<MqttSession*>(self)->mailbox_->post(
            {&datagram, 1}, message->qos > 0 ? Delivery::assured : Delivery::lossy);
    }

    MqttSettings settings_;
    Mailbox* mailbox_;
    bool is_subscribed_ = false;
    std::string refusal_;
    std::string last_trouble_;
};

MqttSettings read_mqtt(const json::Field& field) {
    field.allow_keys({"host", "port", "topic", "user", "password_file"});
    MqttSettings settings{.host = field["host"].text(), .topic = field["topic"].text()};
    if (const auto port = field.find("port")) {
        settings.port = static_cast<std::uint16_t>(port->integer(1, UINT16_MAX));
    }
    if (settings.host.empty()) {
        field["host"].refuse("is empty; name the broker");
    }
    if (settings.topic.empty() || mosquitto_sub_topic_check(settings.topic.c_str()) != MOSQ_ERR_SUCCESS) {
        field["topic"].refuse("is no MQTT topic; give one such as station-a/nodes/#");
    }
    if (field.find("user") || field.find("password_file")) {
        settings.user = field["user"].text();
        const std::string text = read_text_file(field["password_file"].path(), longest_datagram);
        settings.password = text.substr(0, text.find('\n'));
    }
    return settings;
}

}  // namespace

UdpListener::UdpListener(const UdpSettings& settings, Mailbox& mailbox)
    : socket_(bind_udp(settings)),
      port_(port_of(socket_)),
      thread_([this, &mailbox](const std::stop_token& stop) { run(stop, mailbox); }) {}

void UdpListener::run(const std::stop_token& stop, Mailbox& mailbox) const {
    std::vector<std::array<char, longest_datagram>> buffers(datagrams_at_once);
    std::vector<iovec> places(buffers.size());
    std::vector<mmsghdr> headers(buffers.size());
    for (std::size_t i = 0; i < buffers.size(); ++i) {
        places[i] = {buffers[i].data(), buffers[i].size()};
        headers[i].msg_hdr.msg_iov = &places[i];
        headers[i].msg_hdr.msg_iovlen = 1;
    }
    std::vector<std::string_view> datagrams;
    while (!stop.stop_requested()) {
        if (!socket_.wait_readable(Seconds{stop_poll_ms / 1000.0})) {
            continue;
        }
        const int count = recvmmsg(socket_.number(), headers.data(), datagrams_at_once, 0, nullptr);
        datagrams.clear();
        for (int i = 0; i < count; ++i) {
            // Half a number would be a wrong number, so one that was cut short becomes malformed.
            const bool is_whole = (headers[i].msg_hdr.msg_flags & MSG_TRUNC) == 0;
            datagrams.emplace_back(buffers[i].data(), is_whole ? headers[i].msg_len : 0);
        }
        mailbox.post(datagrams, Delivery::lossy);
        if (datagrams.size() < datagrams_at_once / 4) {
            std::this_thread::sleep_for(gathering_time);
        }
    }
}

MqttListener::MqttListener(MqttSettings settings, Mailbox& mailbox) {
    [[maybe_unused]] static const int once = mosquitto_lib_init();
    thread_ = std::jthread{[session = MqttSession{std::move(settings), mailbox}](
                               const std::stop_token& stop) mutable { session.run(stop); }};
}

NodeSettings read_node_settings(const json::Field& file) {
    NodeSettings settings;
    if (const auto udp = file.find("udp")) {
        udp->allow_keys({"host", "port"});
        settings.udp = {(*udp)["host"].text(),
                        static_cast<std::uint16_t>((*udp)["port"].integer(0, UINT16_MAX))};
    }
    if (const auto mqtt = file.find("mqtt")) {
        settings.mqtt = read_mqtt(*mqtt);
    }
    return settings;
}

Listeners::Listeners(const NodeSettings& settings) {
    if (settings.udp) {
        udp.emplace(*settings.udp, mailbox);
    }
    if (settings.mqtt) {
        mqtt.emplace(*settings.mqtt, mailbox);
    }
}

}  // namespace railward::relays
