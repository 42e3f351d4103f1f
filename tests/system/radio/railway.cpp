#include "tests/system/radio/railway.hpp"

#include <gtest/gtest.h>
#include <semaphore.h>
#include <sys/mman.h>

#include <algorithm>
#include <csignal>
#include <iostream>

#include "common/base/clock.hpp"
#include "common/trip/file.hpp"
#include "gateway/program/settings.hpp"
#include "locomotive/program/settings.hpp"
#include "locomotive/recorder/replay.hpp"
#include "locomotive/train/train_file.hpp"
#include "tests/support/rig/rig.hpp"
#include "tools/dispatch/settings.hpp"
#include "tools/simulator/relays/standard_wiring.hpp"
#include "trackside/program/settings_file.hpp"

namespace railward::test {
namespace {

using Path = std::filesystem::path;

constexpr Metres first_signal = 3000_m;
constexpr Metres block_length = 300_m;
/// Under the limit that holds until the position and the dispatcher's orders are known.
constexpr Speed train_speed = 35_kmh;

Path train_file() {
    return source_file("examples/trains/m62-light.json");
}

LineData line_for(const Railway::Plan& plan) {
    LineData line{.name = "Radio trial",
                  .assumed_limit = 100_kmh,
                  .tracks = {rig::straight_track("main", 0_m, 8000_m)},
                  .owner = plan.owner};
    for (std::uint32_t i = 0; i < plan.blocks; ++i) {
        const std::string name = std::to_string(i + 1);
        line.units.push_back({Railway::block(i)});
        line.signals.push_back({name,
                                name,
                                {TrackIndex{}, first_signal + block_length * static_cast<double>(i)},
                                Directions::forward,
                                UnitIndex{i}});
    }
    line.units.push_back({Railway::train, Role::train});
    line.units.push_back({Railway::dispatcher, Role::dispatcher});
    return line;
}

simulator::TrainPlan train_for(const Line& line, Metres before_first) {
    simulator::TrainPlan plan = simulator::plan_train(Railway::train, read_train_file(train_file()));
    plan.mark = simulator::mark_at(line, SignalIndex{});
    plan.before_mark = before_first;
    plan.speed = train_speed;
    plan.driver = {simulator::Habit::ignores_warning, train_speed};
    plan.unit.supervision.vigilance = false;
    // A desktop computer's timing is worse than a locomotive's.
    plan.unit.installation.wheel->timing_error = 0.002_s;
    plan.sensors.latency = 0.03_s;
    return plan;
}

/// A program that runs under libfaketime leaves its shared memory behind when it is killed.
void kill_outright(process::Child& program) {
    const std::string pid = std::to_string(program.pid());
    program.signal(SIGKILL);
    program.wait(30_s);
    shm_unlink(("/faketime_shm_" + pid).c_str());
    sem_unlink(("/faketime_sem_" + pid).c_str());
}

Moment moment_of(Instant at, const supervision::Status& status, const locomotive::LocomotiveUnit& unit,
                 std::size_t blocks) {
    Moment moment{at, status.alert != supervision::Alert::none};
    if (status.next_signal && status.next_signal->reporting == supervision::Reporting::fresh) {
        moment.aspect = status.next_signal->state.aspect;
    }
    Seconds oldest;
    for (std::uint32_t i = 0; i < blocks; ++i) {
        oldest = std::max(oldest, unit.report_age(UnitIndex{i}).value_or(Seconds::infinite()));
    }
    moment.oldest = is_finite(oldest) ? std::optional{oldest} : std::nullopt;
    moment.trusts_gnss = unit.estimate().gnss == position::GnssHealth::trusted;
    return moment;
}

}  // namespace

bool comes_true(const std::function<bool()>& condition) {
    for (const Instant deadline = steady_now() + 100_s; steady_now() < deadline;) {
        if (condition()) {
            return true;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds{20});
    }
    return false;
}

link::Route route_to(std::uint16_t port, Seconds age_limit, std::string bearer) {
    return {simulator::loopback, port, {.name = std::move(bearer), .age_limit = age_limit}};
}

Railway::Railway(Plan plan)
    : plan_(std::move(plan)),
      stage_(line_for(plan_), {program("railward").parent_path(), folder_ / ""}),
      train_plan_(train_for(stage_.line(), plan_.before_first)),
      world_(stage_.line(), train_plan_, simulator::Random{1}) {
    for (std::uint32_t i = 0; i < plan_.blocks; ++i) {
        world_.show(SignalIndex{i}, {Aspect::clear});
    }
    if (plan_.gnss_time_steps) {
        receiver_.emplace(world_.nmea_port());
    }
}

Railway::~Railway() {
    trip_.reset();
    stage_.stop_programs();
    if (testing::Test::HasFailure()) {
        for (const recorder::Event& event : events_) {
            std::cout << event.at.si() << " s  " << event.sentence << '\n';
        }
    }
}

Path Railway::archive_of(const std::string& gateway) const {
    return folder_ / (gateway + ".sqlite");
}

std::uint16_t Railway::start_gateway(const std::string& name) {
    const gateway::ProgramSettings settings{
        {.credentials = stage_.certify_gateway(name)}, archive_of(name), {stage_.line_file()}};
    write_file(stage_.settings_file(name), to_json(settings).pretty());
    return demo::port_of(start(name, "railward-gateway", {}, "listening"));
}

void Railway::start_block(std::size_t number, const Routes& routes, const Path& line_file) {
    const std::string id = block(number);
    const auto unit = static_cast<UnitIndex>(number);
    trackside::ProgramSettings settings{line_file.empty() ? stage_.line_file() : line_file,
                                        stage_.signing_key(id), world_.trackside_module(unit),
                                        link_of(id, routes), simulator::standard_wiring(stage_.line(), unit)};
    settings.unit.period = plan_.period;
    settings.records_folder = folder_ / (id + "-records");
    trackside::write_settings_file(stage_.settings_file(id), settings);
    start(id, "railward-trackside", {}, "unit");
}

void Railway::start_dispatcher(const Routes& routes) {
    dispatch::write_settings_file(stage_.settings_file(dispatcher),
                                  {dispatcher, stage_.line_file(), stage_.signing_key(dispatcher),
                                   "orders.json", link_of(dispatcher, routes)});
    start(dispatcher, "railward", {"restrict", "serve", "--settings"}, "dispatcher");
}

void Railway::start_lineside(const Routes& routes) {
    for (std::size_t i = 0; i < plan_.blocks; ++i) {
        start_block(i, routes);
    }
    start_dispatcher(routes);
}

void Railway::start_train(const Routes& routes) {
    const locomotive::ProgramSettings settings{
        .unit = train,
        .line = stage_.line_file(),
        .train = train_file(),
        .signing_key = stage_.signing_key(train),
        .gateway = link_of(train, routes),
        .gnss = gnss_port::TcpStream{simulator::loopback, receiver_ ? receiver_->port() : world_.nmea_port()},
        .io_module = world_.locomotive_module(),
        .cab_page = {.port = 0},
        .installation = train_plan_.unit.installation,
        .supervision = train_plan_.unit.supervision,
        .trip_folder = folder_ / "trips"};
    create_directories(settings.trip_folder);
    write_file(stage_.settings_file(train), to_json(settings).pretty());
    trip_.reset();
    events_.clear();
    trip_log_ = start(train, "railward-locomotive", {}, "trip log");
    trip_.emplace(trip_log_);
}

link::ClientSettings Railway::link_of(const std::string& unit, const Routes& routes) {
    if (!credentials_.contains(unit)) {
        credentials_[unit] = stage_.admit(unit).credentials;
    }
    return {.host = routes.front().host,
            .port = routes.front().port,
            .credentials = credentials_.at(unit),
            .bearer = routes.front().bearer,
            .fallbacks = {routes.begin() + 1, routes.end()}};
}

std::string Railway::start(const std::string& name, std::string_view program,
                           std::vector<std::string> arguments, std::string_view label) {
    if (running_.contains(name)) {
        kill_outright((*this)[name]);
    }
    arguments.insert(arguments.begin(), test::program(program).string());
    arguments.insert(arguments.begin(), plan_.environment.begin(), plan_.environment.end());
    arguments.push_back(stage_.settings_file(name).string());
    const std::string& player = running_[name] = name + "." + std::to_string(++starts_);
    stage_.start(player, "/usr/bin/env", arguments);
    return stage_.announced(player, label);
}

std::string Railway::log_of(const std::string& name) const {
    return read_file(folder_ / (running_.at(name) + ".log"), mebibyte);
}

Instant Railway::show(Aspect aspect) {
    world_.show(SignalIndex{}, {aspect});
    return steady_now();
}

bool Railway::records(recorder::EventKind kind, std::string_view state) {
    return comes_true([&] {
        std::ranges::move(trip_->new_events(), std::back_inserter(events_));
        const auto last = std::ranges::find(events_.rbegin(), events_.rend(), kind, &recorder::Event::kind);
        return last != events_.rend() && last->state == state;
    });
}

std::vector<Moment> Railway::end_trip() {
    std::ranges::move(trip_->new_events(), std::back_inserter(events_));
    trip_.reset();
    EXPECT_EQ((*this)[train].stop(30_s), 0);
    const trip::Verification found = trip::verify_file(trip_log_);
    EXPECT_EQ(found.integrity, trip::Integrity::whole);
    std::vector<Moment> moments;
    const recorder::Replay again = recorder::replay(
        found.blocks, "the trip", UINT64_MAX, [&](Instant at, const auto& status, const auto& unit) {
            moments.push_back(moment_of(at, status, unit, plan_.blocks));
        });
    EXPECT_EQ(again.difference.value_or(recorder::Difference{}).sentence, "");
    EXPECT_FALSE(again.gap_record);
    return moments;
}

}  // namespace railward::test
