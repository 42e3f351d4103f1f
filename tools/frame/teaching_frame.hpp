#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/io/modbus_client.hpp"
#include "trackside/frame/locking.hpp"

namespace railward::frame {

struct Route {
    std::string name;
    std::vector<Setting> when;
};

/// A model's point motor has a winding for each way, on two neighbouring coils: normal, then reversed.
struct MotorWiring {
    Lever lever{};
    std::uint16_t first_coil = 0;
};

/// The file of `railward frame teach`, as docs/lever-frames.md gives it.
struct TeachingPlan {
    std::string name;
    Locking locking;
    std::vector<Route> routes{};
    std::vector<MotorWiring> motors{};
    std::optional<io::ModbusSettings> io{};
};

TeachingPlan read_teaching_plan(const std::filesystem::path& file);
/// That of examples/frame.
TeachingPlan six_lever_frame();

/// A solenoid burns out unless it gets one short pulse and then a rest.
class PointMotor {
public:
    static constexpr Seconds pulse = 0.05_s;
    static constexpr Seconds rest = 2_s;

    /// The winding to feed from now on, if any.
    std::optional<Position> step(Instant now, Position wanted);
    /// A pulse may not have got through, or not have ended: it is repeated after a rest.
    void lose_track(Instant now);

    /// None until a pulse has been given.
    std::optional<Position> lies() const { return lies_; }

private:
    std::optional<Position> lies_;
    std::optional<Position> feeding_;
    std::optional<Instant> busy_until_;
};

/// A frame whose levers are pulled on a page, with no clock or socket.
class TeachingFrame {
public:
    explicit TeachingFrame(TeachingPlan plan) : plan_(std::move(plan)), motors_(plan_.motors.size()) {}

    /// Makes the move, or returns the locks that bar it. A spare lever stays where it is.
    std::vector<Lock> move(Setting setting);

    const TeachingPlan& plan() const { return plan_; }
    const Stand& stand() const { return stand_; }
    Position position(Lever lever) const;
    /// In the order of the plan.
    std::vector<PointMotor>& motors() { return motors_; }
    const std::vector<PointMotor>& motors() const { return motors_; }

    /// The route whose levers are all set, once its points have followed them.
    const Route* clear_route() const;

private:
    TeachingPlan plan_;
    Stand stand_ = Stand::with_reversed({});
    std::vector<PointMotor> motors_;
};

}  // namespace railward::frame
