#include "tools/doctor/broker.hpp"

#include <mosquitto.h>

#include <memory>

#include "common/base/clock.hpp"

namespace railward::doctor {
namespace {

constexpr Seconds patience = 5_s;
/// Nodes report several times in so long.
constexpr Seconds listening_time = 2_s;

struct Visit {
    const char* topic = nullptr;
    std::string refusal{};
    std::optional<Instant> subscribed{};
    bool has_heard = false;
};

Visit& visit_in(void* context) {
    return *static_cast<Visit*>(context);
}

void follow(mosquitto* client) {
    mosquitto_connect_callback_set(client, [](mosquitto* self, void* context, int answer) {
        if (answer == 0) {
            mosquitto_subscribe(self, nullptr, visit_in(context).topic, 0);
        } else {
            visit_in(context).refusal = mosquitto_connack_string(answer);
        }
    });
    mosquitto_subscribe_callback_set(client,
                                     [](mosquitto*, void* context, int, int count, const int* granted) {
                                         if (count == 1 && *granted <= 2) {
                                             visit_in(context).subscribed = steady_now();
                                         } else {
                                             visit_in(context).refusal = "it refuses the topic";
                                         }
                                     });
    mosquitto_message_callback_set(client, [](mosquitto*, void* context, const mosquitto_message* message) {
        visit_in(context).has_heard |= !message->retain;
    });
}

Visit pay_visit(const relays::MqttSettings& settings) {
    mosquitto_lib_init();
    Visit visit{settings.topic.c_str()};
    const std::unique_ptr<mosquitto, decltype(&mosquitto_destroy)> client{
        mosquitto_new(nullptr, true, &visit), mosquitto_destroy};
    if (!client) {
        throw std::bad_alloc{};
    }
    if (!settings.user.empty()) {
        mosquitto_username_pw_set(client.get(), settings.user.c_str(), settings.password.c_str());
    }
    follow(client.get());
    const Instant began = steady_now();
    int result = mosquitto_connect_async(client.get(), settings.host.c_str(), settings.port, 60);
    while (result == MOSQ_ERR_SUCCESS && visit.refusal.empty() && !visit.has_heard &&
           steady_now() < (visit.subscribed ? *visit.subscribed + listening_time : began + patience)) {
        result = mosquitto_loop(client.get(), 100, 1);
    }
    if (!visit.subscribed && visit.refusal.empty()) {
        visit.refusal = result == MOSQ_ERR_SUCCESS ? "it does not answer" : mosquitto_strerror(result);
    }
    mosquitto_disconnect(client.get());
    return visit;
}

}  // namespace

void check_broker(const Check& check, const relays::MqttSettings& settings) {
    const Visit visit = pay_visit(settings);
    const std::string place = fmt::format("{} port {}", settings.host, settings.port);
    if (!visit.subscribed) {
        check.say(Verdict::fault,
                  "{}: {}; check that the broker runs, and the host, port, user and password in mqtt", place,
                  visit.refusal.substr(0, visit.refusal.find_last_not_of('.') + 1));
    } else if (visit.has_heard) {
        check.say(Verdict::ok, "{} passes on messages of {}", place, settings.topic);
    } else {
        check.say(Verdict::warning,
                  "{} answers, but nothing came on {} in {:g} s; check the topic and the nodes", place,
                  settings.topic, listening_time.si());
    }
}

}  // namespace railward::doctor
