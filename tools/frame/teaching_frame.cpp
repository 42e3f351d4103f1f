#include "tools/frame/teaching_frame.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <utility>

#include "common/base/embedded.hpp"
#include "trackside/frame/locking_file.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> frame_examples();
}

namespace railward::frame {
namespace {

using json::Field;

constexpr int file_version = 1;

MotorWiring read_motor(const Field& field, const TeachingPlan& plan) {
    field.allow_keys({"lever", "first_coil"});
    const MotorWiring motor{read_lever(field["lever"], plan.locking),
                            static_cast<std::uint16_t>(field["first_coil"].integer(0, UINT16_MAX - 1))};
    if (std::ranges::any_of(plan.motors, [&](const MotorWiring& other) {
            return std::abs(other.first_coil - motor.first_coil) < 2;
        })) {
        field["first_coil"].refuse("overlaps another motor's coils; each takes two");
    }
    return motor;
}

TeachingPlan read_plan(const Field& file, const std::function<Locking()>& locking) {
    file.format_version(file_version);
    file.allow_keys({"version", "name", "locking", "routes", "motors", "io"});
    TeachingPlan plan{file["name"].text(), locking()};
    for (const Field& route : file["routes"].items()) {
        route.allow_keys({"name", "when"});
        plan.routes.push_back({route["name"].text(), read_settings(route["when"], plan.locking)});
    }
    if (const std::optional<Field> motors = file.find("motors")) {
        for (const Field& motor : motors->items()) {
            plan.motors.push_back(read_motor(motor, plan));
        }
    }
    if (const std::optional<Field> module = file.find("io")) {
        plan.io = io::read_modbus_settings(*module);
    }
    return plan;
}

}  // namespace

TeachingPlan read_teaching_plan(const std::filesystem::path& file) {
    const Field root = Field::read(file);
    return read_plan(root, [&] { return read_locking(root["locking"].path()); });
}

TeachingPlan six_lever_frame() {
    const std::span<const EmbeddedFile> files = embedded::frame_examples();
    return read_plan(Field::parse(files[0].content, std::string{files[0].name}),
                     [&] { return parse_locking(files[1].content, std::string{files[1].name}); });
}

std::optional<Position> PointMotor::step(Instant now, Position wanted) {
    if (busy_until_ && now < *busy_until_) {
        return feeding_;
    }
    if (feeding_) {
        lies_ = std::exchange(feeding_, std::nullopt);
        busy_until_ = now + rest;
    } else if (lies_ != wanted) {
        lies_.reset();
        feeding_ = wanted;
        busy_until_ = now + pulse;
    }
    return feeding_;
}

void PointMotor::lose_track(Instant now) {
    lies_.reset();
    feeding_.reset();
    busy_until_ = now + rest;
}

std::vector<Lock> TeachingFrame::move(Setting setting) {
    if (stand_.has(setting) || plan_.locking.levers.at(setting.lever).kind == LeverKind::spare) {
        return {};
    }
    std::vector<Lock> holding = plan_.locking.holding(setting, stand_);
    if (holding.empty()) {
        stand_.put(setting.lever, setting.position);
    }
    return holding;
}

Position TeachingFrame::position(Lever lever) const {
    return stand_.has({lever, Position::reversed}) ? Position::reversed : Position::normal;
}

const Route* TeachingFrame::clear_route() const {
    for (std::size_t i = 0; i < motors_.size(); ++i) {
        if (motors_[i].lies() != position(plan_.motors[i].lever)) {
            return nullptr;
        }
    }
    const auto found =
        std::ranges::find_if(plan_.routes, [&](const Route& route) { return stand_.has_all(route.when); });
    return found == plan_.routes.end() ? nullptr : &*found;
}

}  // namespace railward::frame
