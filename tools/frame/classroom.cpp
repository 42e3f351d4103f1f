#include "tools/frame/classroom.hpp"

#include <fmt/core.h>

#include <chrono>
#include <mutex>
#include <thread>
#include <utility>

#include "common/base/clock.hpp"
#include "common/stop/stop_signal.hpp"
#include "common/web/server.hpp"
#include "trackside/frame/locking_file.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> frame_page();
}

namespace railward::frame {
namespace {

using json::Value;

constexpr int message_version = 1;
constexpr std::chrono::milliseconds tick{5};
constexpr Seconds view_period = 0.05_s;

Value message(std::string_view type) {
    return Value::object().set("version", message_version).set("type", type);
}

Value describe(std::optional<Position> position) {
    return position ? Value{name_of(*position)} : Value{};
}

/// The frame, between the page's thread and the motors'.
class Classroom {
public:
    explicit Classroom(TeachingPlan plan) : frame_(std::move(plan)), pulses_(frame_.motors().size()) {
        if (frame_.plan().io) {
            module_.emplace(*frame_.plan().io);
        }
    }

    std::string answer(std::string_view text) {
        const Locking& locking = frame_.plan().locking;
        const auto root = json::Field::parse(text, "the page's message");
        root.format_version(message_version);
        root.allow_keys({"version", "lever", "position"});
        const Setting move{read_lever(root["lever"], locking), root["position"].choice<Position>()};

        const std::scoped_lock lock{mutex_};
        const std::vector<Lock> holding = frame_.move(move);
        Value holders = Value::list();
        for (const Lock& held : holding) {
            holders.add(number(held.needs.lever));
        }
        const std::string words = holding.empty()
                                      ? ""
                                      : fmt::format("You cannot {} {}: {}.",
                                                    move.position == Position::reversed ? "pull" : "put back",
                                                    locking.title(move.lever), locking.explain(holding));
        return message("answer").set("held_by", std::move(holders)).set("sentence", words).compact();
    }

    /// Each coil is written at every tick, so that a module's watchdog can end a pulse if this program dies.
    void drive_motors() {
        for (std::size_t i = 0; i < pulses_.size(); ++i) {
            const MotorWiring& wiring = frame_.plan().motors[i];
            PointMotor& motor = frame_.motors()[i];
            const std::optional<Position> fed = motor.step(steady_now(), position(wiring.lever));
            if (!feed(wiring, fed)) {
                motor.lose_track(steady_now());
            } else if (std::exchange(pulses_[i].feeding, fed) != fed && fed) {
                ++pulses_[i].count;
            }
        }
    }

    void switch_off() {
        for (const MotorWiring& wiring : frame_.plan().motors) {
            feed(wiring, std::nullopt);
        }
    }

    std::string view() {
        const std::scoped_lock lock{mutex_};
        const Route* const route = frame_.clear_route();
        return message("view")
            .set("name", frame_.plan().name)
            .set("levers", levers())
            .set("routes", routes())
            .set("clear_route", route != nullptr ? Value{route->name} : Value{})
            .set("motors", motors())
            .set("has_module", module_.has_value())
            .set("module_fault", module_ ? module_->fault() : "")
            .compact();
    }

private:
    struct Pulses {
        std::optional<Position> feeding;
        std::size_t count = 0;
    };

    Position position(Lever lever) {
        const std::scoped_lock lock{mutex_};
        return frame_.position(lever);
    }

    bool feed(const MotorWiring& wiring, std::optional<Position> winding) {
        return !module_ || module_->write_coils(wiring.first_coil,
                                                {winding == Position::normal, winding == Position::reversed});
    }

    Value levers() const {
        Value list = Value::list();
        for (const auto& [lever, data] : frame_.plan().locking.levers) {
            list.add(Value::object()
                         .set("lever", number(lever))
                         .set("name", data.name)
                         .set("kind", name_of(data.kind))
                         .set("position", name_of(frame_.position(lever))));
        }
        return list;
    }

    Value routes() const {
        Value list = Value::list();
        for (const Route& route : frame_.plan().routes) {
            Value steps = Value::list();
            for (const Setting setting : route.when) {
                steps.add(Value::object()
                              .set("setting", to_text(setting))
                              .set("holds", frame_.stand().has(setting)));
            }
            list.add(Value::object().set("name", route.name).set("steps", std::move(steps)));
        }
        return list;
    }

    Value motors() const {
        Value list = Value::list();
        for (std::size_t i = 0; i < pulses_.size(); ++i) {
            list.add(Value::object()
                         .set("lever", number(frame_.plan().motors[i].lever))
                         .set("lies", describe(frame_.motors()[i].lies()))
                         .set("pulses", pulses_[i].count));
        }
        return list;
    }

    std::mutex mutex_;  ///< for the levers; the motors belong to the thread that drives them
    TeachingFrame frame_;
    std::vector<Pulses> pulses_;
    std::optional<io::ModbusClient> module_;
};

}  // namespace

void teach(TeachingPlan plan, std::uint16_t port, const std::function<void(const std::string&)>& on_ready) {
    stop::catch_signals();
    Classroom room{std::move(plan)};
    web::Server server{
        {.port = port}, embedded::frame_page(), [&](std::string_view text) { return room.answer(text); }};
    on_ready(server.url());
    for (Instant next_view = steady_now(); !stop::requested(); std::this_thread::sleep_for(tick)) {
        room.drive_motors();
        if (steady_now() >= next_view) {
            server.broadcast(room.view());
            next_view = steady_now() + view_period;
        }
    }
    room.switch_off();
}

}  // namespace railward::frame
