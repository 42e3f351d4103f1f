#include "tools/simulator/live/live_world.hpp"

#include "common/base/clock.hpp"
#include "locomotive/wiring/wiring.hpp"

namespace railward::simulator {
namespace {

/// The steps are made up just before each reply, so a wheel count is never older than one of them, however
/// late the world's own thread may be.
constexpr Seconds time_step = 0.001_s;
constexpr std::chrono::milliseconds tick{10};
constexpr Seconds button_press = 0.4_s;

}  // namespace

LiveWorld::LiveWorld(const Line& line, const TrainPlan& plan, Random random)
    : signalling_(line, steady_now(), random.fork()),
      train_(line, signalling_, plan, steady_now(), time_step, random.fork()),
      receiver_(from_unix_ms(wall_clock_ms()).date.value()) {
    for (std::size_t i = 0; i < line.data().units.size(); ++i) {
        const auto unit = static_cast<UnitIndex>(i);
        if (line[unit].role == Role::trackside) {
            cabinets_.try_emplace(unit);
        }
    }
    for (auto& [unit, module] : cabinets_) {
        module.before_each_reply([this, index = unit] { refresh_cabinet(index); });
    }
    locomotive_.before_each_reply([this] { refresh_locomotive(); });
    thread_ = std::jthread{[this](const std::stop_token& stop) { run(stop); }};
}

LiveWorld::~LiveWorld() {
    locomotive_.before_each_reply({});
    for (auto& [unit, module] : cabinets_) {
        module.before_each_reply({});
    }
}

Truth LiveWorld::truth() {
    const std::scoped_lock lock{mutex_};
    catch_up();
    return {train_.time(), train_.front(), train_.speed(), train_.handles(), taken_over_, epv_opened_at_};
}

SignalState LiveWorld::shown(SignalIndex signal) {
    const std::scoped_lock lock{mutex_};
    return signalling_[signal];
}

void LiveWorld::show(SignalIndex signal, const SignalState& state) {
    const std::scoped_lock lock{mutex_};
    signalling_.show(steady_now(), signal, state);
}

void LiveWorld::lay(PointIndex point, PointPosition position) {
    const std::scoped_lock lock{mutex_};
    signalling_.lay(steady_now(), point, position);
}

void LiveWorld::drive(const std::function<void(Handles&)>& move) {
    const std::scoped_lock lock{mutex_};
    taken_over_ = true;
    move(train_.take_over());
}

void LiveWorld::press_acknowledge() {
    const std::scoped_lock lock{mutex_};
    button_held_until_ = steady_now() + button_press;
}

void LiveWorld::set_epv_relay(RelayHealth health) {
    const std::scoped_lock lock{mutex_};
    train_.set_epv_relay(health);
}

void LiveWorld::run(const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(tick)) {
        const std::scoped_lock lock{mutex_};
        catch_up();
    }
}

void LiveWorld::refresh_locomotive() {
    const std::scoped_lock lock{mutex_};
    reached_ = reached_.value_or(steady_now() - time_step);
    catch_up();
    supervision::CabContacts contacts = train_.contacts();
    contacts.epv_held = closes(train_.epv_relay(), coils().hold_epv);
    contacts.acknowledge |= steady_now() < button_held_until_;
    const wiring::InputImage image = wiring::encode(wiring::Inputs{pulses_, contacts});
    locomotive_.set_inputs(0, std::vector<bool>(image.contacts.begin(), image.contacts.end()));
    locomotive_.set_input_registers(0, std::vector<std::uint16_t>(image.words.begin(), image.words.end()));
}

void LiveWorld::refresh_cabinet(UnitIndex unit) {
    const std::scoped_lock lock{mutex_};
    cabinets_.at(unit).set_inputs(0, signalling_.contacts(steady_now(), unit));
}

void LiveWorld::catch_up() {
    if (!reached_) {
        return;
    }
    const supervision::Coils acting = coils();
    while (*reached_ + time_step <= steady_now()) {
        reached_ = *reached_ + time_step;
        train_.advance(*reached_, acting, nullptr);
        const sensors::Readings readings = train_.read_sensors(*reached_);
        pulses_ = readings.wheel ? readings.wheel->pulses : pulses_;
        if (readings.fix) {
            receiver_.send(*readings.fix);
        }
    }
    const bool is_closed = closes(train_.epv_relay(), acting.hold_epv);
    epv_opened_at_ = is_closed ? std::nullopt : std::optional{epv_opened_at_.value_or(train_.time())};
}

supervision::Coils LiveWorld::coils() const {
    if (!locomotive_.has_been_written()) {
        return {.hold_epv = true};
    }
    wiring::CoilBits bits{};
    for (std::size_t i = 0; i < bits.size(); ++i) {
        bits[i] = locomotive_.coil(static_cast<std::uint16_t>(i));
    }
    return wiring::decode(bits);
}

}  // namespace railward::simulator
